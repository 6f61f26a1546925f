package e2e

import "testing"

func TestASignUpCheckKeepsToItsTMC(t *testing.T) {
	t.Parallel()
	b := start(t, `
world:
  tmcs: {closed: {}, open: {}}
  orgs:
    zenith: {tmc: open, domains: [zenith.example], selfSignUp: true}
`)
	b.passes("{flow: signup, tmc: open}")
	contains(t, b.control("GET mail").text("messages.0.to.0"), "@zenith.example")
	b.check("{flow: signup, tmc: closed}").has("outcome", "skipped")
}

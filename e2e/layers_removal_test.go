package e2e

import "testing"

func TestRemovingACompanyRemovesItsWebhooksAndPolicies(t *testing.T) {
	t.Parallel()
	b := start(t, `
world:
  webhooks:
    of-acme: {org: acme}
    of-northwind: {tmc: northwind}
    of-wayfare: {tmc: wayfare}
  policies:
    of-acme: {org: acme, maxFare: 100}
    of-globex: {org: globex, maxFare: 100}
`)
	b.control("POST layers", obj{"text": "world: {orgs: {acme: null}, tmcs: {northwind: null}}"})
	world := b.control("GET info").at("world")
	contains(t, world.at("webhooks").body, "of-wayfare")
	contains(t, world.at("policies").body, "of-globex")
	lacks(t, world.body, "of-acme", "of-northwind")
}

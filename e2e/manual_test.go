package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	sandbox "spotnana-sandbox"
)

func manual(page string) string { return string(must(os.ReadFile(filepath.Join("..", page)))) }

func blocks(page, language string) (found []string) {
	for _, match := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(manual(page), -1) {
		found = append(found, match[1])
	}
	return found
}

func TestTheManualsScenariosWork(t *testing.T) {
	t.Parallel()
	for _, scenario := range append(blocks("docs/scenarios.md", "yaml"), manual("examples/my-scenario.yaml")) {
		start(t, scenario).allPass()
	}
	// These name the reader's own servers, so they are only loaded.
	own := append(blocks("docs/own-systems.md", "yaml"), blocks("docs/identity-providers.md", "yaml")...)
	atLeast(t, "scenarios", len(own), 6)
	for _, scenario := range own {
		start(t, scenario, func(o *sandbox.Options) { o.LookupEnv = func(string) (string, bool) { return "x", true } })
	}
}

// shell runs commands from the manual or the console against this sandbox. A refused curl fails it.
func (b *box) shell(commands string) string {
	b.t.Helper()
	for i, role := range []string{console, server, idp, ui, portal, partner} {
		commands = strings.ReplaceAll(commands, "localhost:870"+strconv.Itoa(i), strings.TrimPrefix(b.urls[role], "http://"))
	}
	out, err := exec.Command("sh", "-ec", `curl() { command curl -sSf "$@"; }`+"\n"+commands).CombinedOutput()
	if err != nil {
		b.t.Fatalf("%s\n%v: %s", commands, err, out)
	}
	return string(out)
}

func needCurl(t *testing.T) {
	_, err := exec.LookPath("curl")
	need(t, err == nil, "curl")
}

func TestTheManualsCurlLinesWork(t *testing.T) {
	t.Parallel()
	needCurl(t)
	b := start(t, "")
	contains(t, b.shell(blocks("README.md", "sh")[2]), `"access_token"`, `"otp"`)
	contains(t, b.shell(blocks("docs/flows.md", "sh")[0]), b.id("users.acme-traveler"))
	contains(t, b.shell(blocks("docs/flows.md", "sh")[1]), `"refreshToken"`, `"authCode"`, `"expiresIn"`)
	// One of these lines is meant to be refused.
	scripted := `curl() { command curl -sS "$@"; }` + "\n" + blocks("docs/control-api.md", "sh")[0]
	contains(t, b.shell(scripted), `"id":"added-1"`, "TOO_MANY_REQUESTS", `"offset":"2h"`, `"reason":"scripted"`, `"status":"ok"`)
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	t.Parallel()
	link, punctuation := regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`), regexp.MustCompile(`[^\w -]`)
	anchors := func(file string) (all []string) {
		for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)`).FindAllStringSubmatch(string(must(os.ReadFile(file))), -1) {
			all = append(all, strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(heading[1]), ""), " ", "-"))
		}
		return all
	}
	for _, page := range append(must(filepath.Glob("../docs/*.md")), "../README.md") {
		for _, match := range link.FindAllStringSubmatch(string(must(os.ReadFile(page))), -1) {
			target := page
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(page), match[1])
			}
			if _, err := os.Stat(target); err != nil || match[2] != "" && !slices.Contains(anchors(target), match[2]) {
				t.Errorf("%s: %s leads nowhere", page, match[0])
			}
		}
	}
}

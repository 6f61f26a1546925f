package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	sandbox "spotnana-sandbox"
)

// manualPages returns the README, the guides and the reference.
func manualPages() []string {
	guides, reference := must(filepath.Glob("../docs/*.md")), must(filepath.Glob("../docs/reference/*.md"))
	return slices.Concat([]string{"../README.md"}, guides, reference)
}

type codeBlock struct{ language, code string }

func codeBlocks(text string) (found []codeBlock) {
	for _, match := range regexp.MustCompile("(?sm)^```([\\w ]*)\n(.*?)^```").FindAllStringSubmatch(text, -1) {
		found = append(found, codeBlock{match[1], match[2]})
	}
	return found
}

func TestTheManualsScenariosLoad(t *testing.T) {
	t.Parallel()
	start(t, readFile("../examples/my-scenario.yaml")).passesAll()
	secret := regexp.MustCompile(`(SECRET|TOKEN|PASSWORD)$`)
	withSecrets := func(o *sandbox.Options) {
		o.LookupEnv = func(name string) (string, bool) {
			if secret.MatchString(name) {
				return hookSecret, true
			}
			return "", false
		}
	}
	loaded := 0
	for _, page := range manualPages() {
		for _, block := range codeBlocks(readFile(page)) {
			if isCompose := strings.HasPrefix(block.code, "services:"); block.language == "yaml" && !isCompose {
				t.Run(strings.TrimPrefix(page, "../"), func(t *testing.T) { start(t, block.code, withSecrets) })
				loaded++
			}
		}
	}
	atLeast(t, "scenarios", loaded, 8)
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	t.Parallel()
	link, punctuation := regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`), regexp.MustCompile(`[^\w -]`)
	anchors := func(file string) (all []string) {
		for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)`).FindAllStringSubmatch(readFile(file), -1) {
			all = append(all, strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(heading[1]), ""), " ", "-"))
		}
		return all
	}
	for _, page := range manualPages() {
		for _, match := range link.FindAllStringSubmatch(readFile(page), -1) {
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

func TestComposeBuildsTheImageRatherThanPullIt(t *testing.T) {
	t.Parallel()
	contains(t, readFile("../compose.yaml"), "pull_policy: build")
}

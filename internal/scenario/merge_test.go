package scenario

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1") // -rapid.seed on the command line still wins
	os.Exit(m.Run())
}

func ruleNames(s *Scenario) (names []string) {
	for _, rule := range s.SpotnanaUI.Rules {
		names = append(names, rule.Name)
	}
	return names
}

func TestABaseIsAppliedOnce(t *testing.T) {
	layer := func(name, extends string) string {
		return fmt.Sprintf("extends: %s\nspotnana-ui: {rules: [{name: %s, respond: {bodyFile: %[2]s.yaml}}]}", extends, name)
	}
	s := mustLoad(t, "top.yaml", layer("top", "[sub/left.yaml, right.yaml]"), "sub/left.yaml", layer("left", "../base.yaml"),
		"right.yaml", layer("right", "./base.yaml"), "base.yaml", layer("base", "default"))
	if got := strings.Join(ruleNames(s), " "); got != "top right left base" || len(s.Checks) != 10 {
		t.Errorf("got the rules %s, and %d checks", got, len(s.Checks))
	}
}

func TestNullRemovesWhatDependsOnAnEntry(t *testing.T) {
	s := mustLoad(t, "s.yaml", "extends: jwt-subject\nworld: {orgs: {acme: null}, apiUsers: {portal: ~}, users: {acme-former: {org: globex}}, tmcs: {northwind: null}}")
	w := s.World
	got := fmt.Sprint(slices.Sorted(maps.Keys(w.Users)), len(w.Trips), len(w.APIUsers), len(s.PartnerServer.Rules), len(s.Checks), w.TMCs["wayfare"].Partner.APIUser)
	if want := fmt.Sprint([]string{"acme-former", "globex-traveler", "initech-traveler"}, 4, 2, 0, 1, "backend"); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if _, err := loadFiles(t, "s.yaml", "world: {orgs: {acme: null}, users: {new: {org: acme, email: a@b.c}}}"); !strings.Contains(fmt.Sprint(err), `no org "acme"`) {
		t.Errorf("a file's own entry must not vanish with its org: %v", err)
	}
}

// Any chain of files gives what a plain model of the merging rules gives.
func TestMergingAgreesWithAModel(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		model, files := map[string]object{}, []string{}
		var rules []string
		layers := rapid.IntRange(1, 4).Draw(r, "layers")
		for i := range layers {
			orgs := object{}
			for _, key := range []string{"a", "b", "c"} {
				switch rapid.SampledFrom([]string{"leave", "remove", "set"}).Draw(r, key) {
				case "remove":
					orgs[key] = nil
					delete(model, key)
				case "set":
					entry := object{"tmc": "wayfare"}
					for field, values := range []*rapid.Generator[any]{rapid.SampledFrom([]any{nil, "x", "007"}), rapid.SampledFrom([]any{nil, []string{}, []string{"p.example"}, []string{"q.example", "r.example"}})} {
						if rapid.Bool().Draw(r, "given") {
							entry[[]string{"externalId", "domains"}[field]] = values.Draw(r, "value")
						}
					}
					if orgs[key] = entry; model[key] == nil {
						model[key] = object{}
					}
					maps.Copy(model[key], entry)
				}
			}
			own := rapid.SliceOfN(rapid.StringMatching(`[a-z]{1,3}`), 0, 2).Draw(r, "rules")
			rules = slices.Concat(own, rules)
			file := object{"extends": fmt.Sprintf("%d.json", i-1), "world": object{"orgs": orgs}}
			if i == 0 {
				file["extends"] = "default"
			}
			var scripted []object
			for _, name := range own {
				scripted = append(scripted, object{"name": name, "delay": "1s"})
			}
			file["spotnana-ui"] = object{"rules": scripted}
			text, _ := json.Marshal(file)
			files = append([]string{fmt.Sprintf("%d.json", i), string(text)}, files...)
		}
		s := mustLoad(t, files...)
		if !slices.Equal(ruleNames(s), rules) || len(s.World.Orgs) != 4+len(model) {
			r.Fatalf("got the rules %v and %d orgs; want %v and %v", ruleNames(s), len(s.World.Orgs), rules, model)
		}
		for key, want := range model {
			externalID, _ := want["externalId"].(string)
			domains, _ := want["domains"].([]string)
			if got := s.World.Orgs[key]; got.ExternalID != externalID || !slices.Equal(got.Domains, domains) {
				r.Fatalf("%s is %+v, want %v", key, got, want)
			}
		}
		if again, err := Parse([]byte(printed(s))); err != nil || printed(again) != printed(s) {
			r.Fatalf("the printed scenario does not read back the same: %v", err)
		}
	})
}

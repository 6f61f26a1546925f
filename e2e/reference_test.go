package e2e

import (
	"cmp"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/mocks/spotnanaserver/api/storeonly"
)

var updateReference = flag.Bool("update", false, "write the generated pages of docs/reference")

const generatedNotice = "<!-- Generated from the code: go test ./e2e -run TheReferenceIsCurrent -update -->\n"

func TestTheReferenceIsCurrent(t *testing.T) {
	t.Parallel()
	for name, generate := range map[string]func(*testing.T) string{
		"routes":        routesPage,
		"reasons":       reasonsPage,
		"commands":      commandsPage,
		"scenario-keys": scenarioKeysPage,
	} {
		t.Run(name, func(t *testing.T) {
			file, want := "../docs/reference/"+name+".md", generatedNotice+generate(t)
			if *updateReference {
				write(file, want)
			}
			t.Log("If this fails, run the test again with -update.")
			sameText(t, readFile(file), want)
		})
	}
}

func routesPage(t *testing.T) string {
	b := start(t, "")
	page := `# Routes

A route of the Spotnana server is in the shape that Spotnana publishes, unless it is marked *described* (Spotnana names
the step, but not its shape) or *our own* (nothing is public). See [what Spotnana publishes](fidelity.md).
` + "`GET /control/openapi/{role}` gives a role's routes with their parameters and bodies, as an OpenAPI file.\n"
	for _, role := range []string{server, idp, ui, portal, partner, console} {
		page += "\n## " + role + "\n\n"
		paths := b.control("GET openapi/" + role).value("paths")
		for _, path := range sortedKeys(paths) {
			for _, method := range sortedKeys(dig(paths, path)) {
				page += fmt.Sprintf("- `%s %s` %s", strings.ToUpper(method), path, dig(paths, path, method, "summary"))
				playsSpotnana := strings.HasPrefix(role, "spotnana")
				if mark := dig(paths, path, method, "x-mark"); playsSpotnana && (mark != "published" || role != server) {
					page += fmt.Sprintf(" (*%s*)", mark)
				}
				page += "\n"
			}
		}
		if role == server {
			page += "\nThese have state too, but are served only with `--openapi`:\n\n"
			for _, resource := range storeonly.NeedingFiles() {
				page += fmt.Sprintf("- `%s` %s\n", resource.On, resource.Summary)
			}
		}
	}
	return page
}

func reasonsPage(*testing.T) string {
	page := "# Reasons\n\nEvery refusal has the headers `Sandbox-Reason`, one of the words below, and `Sandbox-Hint`, " +
		"which says what was wrong\nand how to mend it. A warning is a `Sandbox-Warning` header of the form " +
		"`reason: hint`.\n\nThe reasons are our own. The status and `errorCode` are the Spotnana server's; " +
		"see [which of them Spotnana publishes](fidelity.md).\nThe other roles answer with the OAuth error, " +
		"and 400 for `invalid_grant` or 401 for `invalid_client`.\n\n" +
		"|Reason|Status and errorCode|OAuth error|Message|\n|---|---|---|---|\n"
	for _, name := range refusal.Names() {
		r := refusal.Reason(name).Hint("")
		page += fmt.Sprintf("|`%s`|%d `%s`|`%s`|%s|\n", name, r.Status, r.Code, r.OAuth, r.Message)
	}
	return page
}

// commandsPage has the help of each command, less the flags that an earlier one has explained in the same words.
func commandsPage(*testing.T) string {
	help := func(args ...string) string {
		return string(must(exec.Command(binary(), append(args, "--help")...).Output()))
	}
	names := []string{"serve"}
	for _, listed := range regexp.MustCompile(`(?m)^  ([a-z]+)  +[A-Z]`).FindAllStringSubmatch(help(), -1) {
		if !slices.Contains([]string{"serve", "help", "completion"}, listed[1]) {
			names = append(names, listed[1])
		}
	}
	page := "# Commands and flags\n\nEvery flag of `serve` is also a variable: `--ready-file` is `SANDBOX_READY_FILE`.\n"
	flagLine, explained := regexp.MustCompile(`(?m)^ +(?:-\w, )?((--[\w-]+)(?: \S+)?)  +(.*)$`), map[string]bool{}
	for _, name := range names {
		about, flags, _ := strings.Cut(help(name), "\nFlags:\n")
		page += fmt.Sprintf("\n## sandbox %s\n\n```text\n%s\n```\n\n", name, strings.TrimSpace(about))
		var asAbove []string
		for _, match := range flagLine.FindAllStringSubmatch(flags, -1) {
			switch usage, flagName, text := match[1], match[2], match[3]; {
			case flagName == "--help":
			case explained[flagName+text]:
				asAbove = append(asAbove, "`"+flagName+"`")
			default:
				explained[flagName+text] = true
				page += fmt.Sprintf("- `%s` %s\n", usage, text)
			}
		}
		if asAbove != nil {
			page += "- As above: " + strings.Join(asAbove, ", ") + "\n"
		}
		page = strings.TrimRight(page, "\n") + "\n"
	}
	return page
}

// scenarioKeysPage has a section for each kind of object, under the first path that leads to it.
func scenarioKeysPage(*testing.T) string {
	var root obj
	must(0, json.Unmarshal(must(os.ReadFile("../scenarios/schema.json")), &root))
	page := "# Scenario keys\n\n`KEY` stands for a name of your choice, and `[]` for each item of a list. " +
		"`GET /control/schema.json` gives the same as a\nJSON Schema, for your editor.\n"
	type section struct {
		path   string
		object any
	}
	pathOf := map[string]string{} // by the name of the object's definition
	for queue := []section{{"", root}}; len(queue) > 0; queue = queue[1:] {
		path, properties := queue[0].path, dig(queue[0].object, "properties")
		page += "\n## " + cmp.Or(path, "Top level") + "\n\n"
		for _, key := range sortedKeys(properties) {
			property := dig(properties, key)
			page += fmt.Sprintf("- `%s` %s%s", key, dig(property, "description"), choicesOf(property))
			if name, within := objectIn(root, property); pathOf[name] != "" {
				page += " As `" + pathOf[name] + "`."
			} else if name != "" {
				pathOf[name] = strings.TrimPrefix(path+"."+key+within, ".")
				queue = append(queue, section{pathOf[name], dig(root, "$defs", name)})
			}
			page += "\n"
		}
	}
	return page
}

// choicesOf says which values a key takes, and which it has if it is left out.
func choicesOf(property any) (text string) {
	for _, form := range append(asList(dig(property, "anyOf")), asList(dig(property, "items", "anyOf"))...) {
		if choices := asList(dig(form, "enum")); len(choices) > 1 {
			text += " One of `" + strings.ReplaceAll(strings.Trim(fmt.Sprint(choices), "[]"), " ", "`, `") + "`."
		}
	}
	if value := dig(property, "default"); value != nil {
		text += fmt.Sprintf(" Default `%v`.", value)
	}
	return text
}

// objectIn finds the definition of the object that a key holds, and the way to it through a map or a list.
func objectIn(root obj, property any) (name, within string) {
	if property, isObject := property.(obj); isObject {
		if ref, ok := property["$ref"].(string); ok && dig(root, "$defs", path.Base(ref), "properties") != nil {
			return path.Base(ref), ""
		}
		for keyword, step := range map[string]string{"items": "[]", "additionalProperties": ".KEY"} {
			if name, within := objectIn(root, property[keyword]); name != "" {
				return name, step + within
			}
		}
		for _, form := range asList(property["anyOf"]) {
			if name, within := objectIn(root, form); name != "" {
				return name, within
			}
		}
	}
	return "", ""
}

package scenario

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"spotnana-sandbox/internal/refusal/suggest"

	"github.com/theory/jsonpath"
)

var placeholder = regexp.MustCompile(`\{\{([^{}]*)\}\}`)

// Fill replaces each {{source.name}} in a template. A value such as {{now}} has no name.
func Fill(template string, value func(source, name string) string) string {
	return placeholder.ReplaceAllStringFunc(template, func(match string) string {
		source, name, _ := strings.Cut(strings.TrimSpace(match[2:len(match)-2]), ".")
		return value(source, name)
	})
}

// checkTemplate reports the values that a rule's reply names and no request has.
func (v *validator) checkTemplate(rule *Rule, at place) {
	var texts []string
	if body := rule.Respond.Content(); body != nil {
		texts = append(texts, string(body.Data))
	}
	for _, values := range rule.Respond.Headers {
		texts = append(texts, values...)
	}
	Fill(strings.Join(texts, "\n"), func(source, name string) string {
		written := "{{" + strings.TrimSuffix(source+"."+name, ".") + "}}"
		switch why := rule.unfillable(source, name); {
		case rule.Respond.Template && why != "":
			v.fault(at, "the template has %s, but %s", written, why)
		case !rule.Respond.Template && why == "" && !at.in("template").given():
			v.warn(at.position, "%s goes out as it is written. To fill it in, add template: true.", written)
		case rule.Respond.Template && source == "body" && name != "":
			if rule.Respond.BodyPaths == nil {
				rule.Respond.BodyPaths = map[string]*jsonpath.Path{}
			}
			rule.Respond.BodyPaths[name], _ = parsePath(name)
		}
		return ""
	})
}

// unfillable says why a template's value can never be had, or returns "".
func (r *Rule) unfillable(source, name string) string {
	plain, named := []string{"method", "user", "client", "now", "uuid"}, []string{"path", "query", "header", "body"}
	switch {
	case !slices.Contains(plain, source) && !slices.Contains(named, source):
		return fmt.Sprintf("there is no value %q. %s", source, suggest.Choice(source, append(named, plain...)))
	case slices.Contains(plain, source) && name != "":
		return source + " has no parts. Write {{" + source + "}}"
	case name == "" && (source == "query" || source == "header"):
		return "it does not say which. Write {{" + source + ".NAME}}"
	case name != "" && source == "path" && !strings.Contains(r.When.Path, "{"+name+"}"):
		return "when.path has no {" + name + "}"
	case name != "" && source == "body":
		if _, err := parsePath(name); err != nil {
			return fmt.Sprintf("%q is no field or JSON path", name)
		}
	}
	return ""
}

package check

import (
	"cmp"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"spotnana-sandbox/internal/sliceutil"

	"golang.org/x/net/html"
)

func elements(within *html.Node, tags ...string) (found []*html.Node) {
	for node := range within.Descendants() {
		if node.Type == html.ElementNode && slices.Contains(tags, node.Data) {
			found = append(found, node)
		}
	}
	return found
}

func attribute(element *html.Node, name string) string {
	found, _ := sliceutil.Find(element.Attr, func(attribute html.Attribute) bool { return attribute.Key == name })
	return found.Val
}

func hasAttribute(element *html.Node, name string) bool {
	return slices.ContainsFunc(element.Attr, func(attribute html.Attribute) bool { return attribute.Key == name })
}

func textOf(element *html.Node) string {
	var text strings.Builder
	for node := range element.Descendants() {
		if node.Type == html.TextNode {
			text.WriteString(node.Data)
		}
	}
	return strings.TrimSpace(text.String())
}

// typeOf returns the type of a form's control, with the default of its tag.
func typeOf(control *html.Node) string {
	usual := map[string]string{"input": "text", "button": "submit"}[control.Data]
	return cmp.Or(strings.ToLower(attribute(control, "type")), usual, control.Data)
}

func hiddenFields(form *html.Node) url.Values {
	fields := url.Values{}
	for _, input := range elements(form, "input") {
		if typeOf(input) == "hidden" {
			fields.Set(attribute(input, "name"), attribute(input, "value"))
		}
	}
	return fields
}

// A filledForm is an HTML form as a person would send it.
type filledForm struct {
	action, method string
	values         url.Values
	filled         []string // the names of the given values that it took
	typeable       []string // the names of the fields to type into
	blank          []string // those of them that are still empty
	needsMore      bool     // one of those is a password, or is marked as required
	declines       bool     // it has buttons, and they all say no
}

// saysNo matches the buttons that leave a sign-in, or refuse consent.
var saysNo = regexp.MustCompile(`(?i)\b(no|cancel|deny|decline|reject|abort|back|forgot|don.t|log ?out|sign ?out)\b`)

// fill puts values into the controls that have their names, and presses the first button that goes on.
func fill(form *html.Node, given map[string]string) filledForm {
	f := filledForm{action: attribute(form, "action"), method: attribute(form, "method"), values: url.Values{}}
	var buttons []*html.Node
	for _, control := range elements(form, "input", "select", "textarea", "button") {
		name := attribute(control, "name")
		value := attribute(control, "value")
		kind := typeOf(control)
		wanted, isGiven := given[name]
		switch {
		case hasAttribute(control, "disabled"), kind == "button", kind == "reset":
		case kind == "submit" || kind == "image":
			buttons = append(buttons, control)
		case name == "":
		case isGiven:
			f.values.Set(name, wanted)
			f.filled = append(f.filled, name)
		case kind == "checkbox" || kind == "radio":
			if hasAttribute(control, "checked") {
				f.values.Add(name, cmp.Or(value, "on"))
			}
		case kind == "select":
			f.values.Add(name, chosenOption(control))
		default:
			f.values.Add(name, cmp.Or(value, textOf(control)))
			if kind == "hidden" {
				continue
			}
			f.typeable = append(f.typeable, name)
			if value == "" {
				f.blank = append(f.blank, name)
				f.needsMore = f.needsMore || kind == "password" || hasAttribute(control, "required")
			}
		}
	}
	f.press(buttons, given)
	return f
}

// press takes the button that a given value names, or else the first that does not say no.
func (f *filledForm) press(buttons []*html.Node, given map[string]string) {
	button, found := sliceutil.Find(buttons, func(button *html.Node) bool {
		wanted, isGiven := given[attribute(button, "name")]
		return isGiven && wanted == attribute(button, "value")
	})
	if found {
		f.filled = append(f.filled, attribute(button, "name"))
	} else {
		button, found = sliceutil.Find(buttons, func(button *html.Node) bool {
			words := attribute(button, "name") + " " + attribute(button, "value") + " " + textOf(button)
			return !saysNo.MatchString(words)
		})
	}
	if !found {
		f.declines = len(buttons) > 0
		return
	}
	if name := attribute(button, "name"); name != "" {
		f.values.Add(name, attribute(button, "value"))
	}
	f.action = cmp.Or(attribute(button, "formaction"), f.action)
}

func chosenOption(list *html.Node) string {
	options := elements(list, "option")
	if options == nil {
		return ""
	}
	selected, _ := sliceutil.Find(options, func(option *html.Node) bool { return hasAttribute(option, "selected") })
	option := cmp.Or(selected, options[0])
	if hasAttribute(option, "value") {
		return attribute(option, "value")
	}
	return textOf(option)
}

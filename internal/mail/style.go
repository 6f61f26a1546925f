package mail

import (
	"maps"
	"strconv"
	"strings"
)

// A style has the CSS declarations that decide whether text is seen, and whether it stands out.
type style map[string]string

func (s style) read(declarations string) {
	for declaration := range strings.SplitSeq(strings.ToLower(declarations), ";") {
		name, value, _ := strings.Cut(declaration, ":")
		value, _, _ = strings.Cut(value, "!")
		name = strings.TrimSpace(name)
		switch name {
		case "display", "visibility", "opacity", "overflow", "height", "max-height", "font-size", "font-weight",
			"vertical-align":
			s[name] = strings.TrimSpace(value)
		}
	}
}

// hides reports whether nothing within the element can be seen, whatever the elements in it say.
func (s style) hides() bool {
	isZero := func(name string) bool {
		size, known := pixels(s[name], usualSize)
		return known && size == 0
	}
	isClipped := s["overflow"] == "hidden" && (isZero("height") || isZero("max-height"))
	return s["display"] == "none" || isZero("opacity") || isClipped
}

// Sizes of text, in pixels.
const (
	tinySize  = 2
	usualSize = 16
	largeSize = 20
)

// pixels converts a CSS length or font size. inherited is the font size of the parent element.
func pixels(length string, inherited float64) (size float64, known bool) {
	if strings.HasSuffix(length, "-large") {
		return largeSize, true
	}
	number := strings.TrimRight(length, "abcdefghijklmnopqrstuvwxyz%")
	if number == "" {
		return usualSize, length == "small" || length == "medium" || length == "large"
	}
	size, err := strconv.ParseFloat(number, 64)
	switch length[len(number):] {
	case "pt":
		size *= 4.0 / 3
	case "em":
		size *= inherited
	case "rem":
		size *= usualSize
	case "%":
		size *= inherited / 100
	}
	return size, err == nil
}

// A styleSheet has the rules whose selector is a class or an id, with or without an element's name before it.
type styleSheet map[string]style

// read takes in the rules of some CSS. It passes over @media and the like,
// since those rules hold only for some readers.
func (s styleSheet) read(css string) {
	css = withoutComments(css)
	depth, begin, selectors := 0, 0, ""
	for i := range len(css) {
		switch {
		case css[i] == '{':
			depth++
			if depth == 1 {
				selectors, begin = strings.TrimSpace(css[begin:i]), i+1
			}
		case css[i] == '}' && depth > 0:
			depth--
			if depth == 0 {
				s.add(selectors, css[begin:i])
				begin = i + 1
			}
		case css[i] == ';' && depth == 0:
			begin = i + 1
		}
	}
}

func (s styleSheet) add(selectors, declarations string) {
	declared := style{}
	declared.read(declarations)
	if len(declared) == 0 || strings.HasPrefix(selectors, "@") {
		return
	}
	for selector := range strings.SplitSeq(selectors, ",") {
		selector = strings.TrimSpace(selector)
		if s[selector] == nil {
			s[selector] = style{}
		}
		maps.Copy(s[selector], declared)
	}
}

func withoutComments(css string) string {
	var kept strings.Builder
	for css != "" {
		before, comment, _ := strings.Cut(css, "/*")
		kept.WriteString(before)
		_, css, _ = strings.Cut(comment, "*/")
	}
	return strings.NewReplacer("<!--", "", "-->", "").Replace(kept.String())
}

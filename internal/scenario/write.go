package scenario

import (
	"bytes"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"spotnana-sandbox/internal/sliceutil"

	"go.yaml.in/yaml/v4"
)

// ErrTooLarge says that a draft is past the limits of a scenario file.
var ErrTooLarge = errors.New("it is too large to be a scenario")

// YAML writes a value that has the JSON form of a scenario, or of a part of one.
func YAML(value any) ([]byte, error) {
	return (&writer{}).write("", nodeOfJSON(position{}, compactJSON(value)))
}

// File returns the draft's text under some lines of comment, once it has made sure that the text can be read again.
func (d *Draft) File(comment string) ([]byte, error) {
	const (
		shortLine = 160
		readable  = 256 << 10 // bytes of documents; beyond that, nobody reads them field by field
	)
	d.arrange()
	size := d.root.rawSize()
	if size > MaxExportSize {
		return nil, fmt.Errorf("%w: its documents have %d MiB, and a file may have %d",
			ErrTooLarge, size>>20, MaxExportSize>>20)
	}
	// Long documents are written out as YAML, unless that takes the file past the limits of the parser.
	longestLines := []int{shortLine, MaxExportSize}
	if size > readable {
		longestLines = longestLines[1:]
	}
	var faults []Fault
	for _, longest := range longestLines {
		text, err := (&writer{longestLine: longest}).write(comment, d.root)
		if err != nil {
			return nil, err
		}
		l := newLoader(inputs{})
		l.parse(&source{name: "the export"}, text)
		if l.faults == nil {
			return text, nil
		}
		faults = l.faults
	}
	why, _, _ := strings.Cut(faults[0].Message, ". ") // its cure is for a file that somebody wrote
	return nil, fmt.Errorf("%w: %s", ErrTooLarge, why)
}

// arrange puts the keys in the order of the format, the bulky ones last, and drops the sections that are empty.
func (d *Draft) arrange() {
	world := d.root.ensureMap("world")
	world.drop(func(_ string, section *node) bool { return len(section.pairs) == 0 })
	d.root.drop(func(_ string, value *node) bool { return value.kind == mapping && len(value.pairs) == 0 })
	order := map[string]int{"tmcs": -3, "orgs": -2, "users": -1, "world": 1, "trips": 1, "records": 2}
	for _, n := range []*node{d.root, world} {
		slices.SortStableFunc(n.pairs, func(a, b pair) int { return order[a.key.text] - order[b.key.text] })
		n.index = nil
	}
}

func (n *node) rawSize() int { return n.sum(func(n *node) int { return len(n.raw) }) }

// A writer has the YAML library write all but the documents that become lines of JSON (see extractJSONLines).
// The library writes a placeholder for each of those.
type writer struct {
	longestLine int
	placeholder string
	lines       [][]byte
}

func (w *writer) write(head string, root *node) ([]byte, error) {
	w.placeholder = "line" + rand.Text()
	text, err := yaml.Dump(w.convert(root), yaml.WithIndent(2), yaml.WithCompactSeqIndent(false),
		yaml.WithLineWidth(-1))
	if err != nil {
		return nil, err
	}
	out := append(make([]byte, 0, len(head)+len(text)+root.rawSize()), head...)
	for _, line := range w.lines {
		var before []byte
		before, text, _ = bytes.Cut(text, []byte(w.placeholder))
		out = append(append(out, before...), line...)
	}
	return append(out, text...), nil
}

func (w *writer) convert(n *node) *yaml.Node {
	if n.raw != nil && len(n.raw) <= w.longestLine && isYAML(n.raw) {
		w.lines = append(w.lines, n.raw)
		return &yaml.Node{Kind: yaml.ScalarNode, Value: w.placeholder}
	}
	if n.raw != nil {
		n = nodeOfJSON(n.position, n.raw)
	}
	switch n.kind {
	case null:
		return &yaml.Node{Kind: yaml.ScalarNode, Value: "null"}
	case empty:
		return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!null"}
	case scalar:
		return scalarOf(n)
	case list:
		return &yaml.Node{Kind: yaml.SequenceNode, Content: sliceutil.Map(n.items, w.convert)}
	}
	y := &yaml.Node{Kind: yaml.MappingNode}
	for _, p := range n.pairs {
		y.Content = append(y.Content, scalarOf(p.key), w.convert(p.value))
	}
	return y
}

// otherThanText matches what some reader of YAML takes for a value of another type, unless it is quoted.
var otherThanText = regexp.MustCompile(`(?i)^([-+.\d][-+.\d:_ etz]*|y|n|yes|no|on|off|true|false|null|~|<<|=|)$`)

func scalarOf(n *node) *yaml.Node {
	if _, err := strconv.ParseBool(n.text); !n.quoted && (err == nil || jsonNumber.MatchString(n.text)) {
		return &yaml.Node{Kind: yaml.ScalarNode, Value: n.text}
	}
	y := &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: n.text}
	if strings.Contains(n.text, "${") {
		y.Value = variable.ReplaceAllString(n.text, "$$$0")
	}
	if otherThanText.MatchString(n.text) || strings.ContainsFunc(n.text, isUnprintable) {
		y.Style = yaml.DoubleQuotedStyle
	}
	return y
}

func isUnprintable(r rune) bool { return !unicode.IsPrint(r) }

// isYAML reports whether every reader of YAML takes a line of JSON for what it is.
func isYAML(line []byte) bool {
	for _, risky := range []string{"${", `\ud`, `\uD`} { // a variable, or half of a surrogate pair
		if bytes.Contains(line, []byte(risky)) {
			return false
		}
	}
	breaksYAML := func(r rune) bool {
		return r < ' ' || r >= 0x7f && (r < 0xa0 || strings.ContainsRune("\u2028\u2029\ufeff\ufffe\uffff", r))
	}
	return utf8.Valid(line) && !bytes.ContainsFunc(line, breaksYAML)
}

// compactJSON writes a value as JSON, leaving <, > and & as they are.
func compactJSON(value any) []byte {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value) // texts and the parts of a scenario always encode
	return bytes.TrimSuffix(out.Bytes(), []byte("\n"))
}

package scenario

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v4"
)

// Limits on one file.
const (
	MaxSize = 16 << 20
	// MaxExportSize also counts the documents that are written as lines of JSON.
	MaxExportSize = 256 << 20
	maxDepth      = 64
	maxNodes      = 1_000_000 // after aliases are expanded
	maxText       = 4 * MaxSize
)

// JSON writes a character outside the basic plane as two escapes, which YAML lacks.
var surrogatePair = regexp.MustCompile(`\\\\|\\u[dD][89abAB]\w\w\\u[dD][c-fC-F]\w\w`)

func joinSurrogates(text []byte) []byte {
	if !bytes.Contains(text, []byte(`\u`)) || !json.Valid(text) {
		return text
	}
	return surrogatePair.ReplaceAllFunc(text, func(escapes []byte) []byte {
		var joined string
		if len(escapes) == 2 || json.Unmarshal([]byte(`"`+string(escapes)+`"`), &joined) != nil {
			return escapes
		}
		return []byte(joined)
	})
}

// A parser turns one source into nodes.
type parser struct {
	*loader
	source      *source
	nodes, text int
	overLimit   bool
	extracted   map[int][]byte // see extractJSONLines
	restored    map[int]bool   // the extracted lines that were put into nodes
}

// parse returns the source's top-level map, or nil after reporting why not.
func (l *loader) parse(src *source, data []byte) *node {
	start := position{src, 1, 1}
	text, guessed := decodeText(data)
	if guessed {
		l.warn(start, "this file is not UTF-8, so it was read as Windows-1252. Save it as UTF-8.")
	}
	if len(text) > MaxExportSize {
		l.addFault(start, "this file is larger than %d MiB. Split it", MaxExportSize>>20)
		return nil
	}
	faults := len(l.faults)
	rest, extracted := extractJSONLines(text)
	p := &parser{loader: l, source: src, extracted: extracted, restored: map[int]bool{}}
	if root := p.parse(start, rest); root == nil || len(p.restored) == len(extracted) {
		return root
	}
	// Some of those lines were no documents, but part of a text.
	l.faults = l.faults[:faults]
	return (&parser{loader: l, source: src}).parse(start, text)
}

func (p *parser) parse(start position, text []byte) *node {
	if !p.withinBudget(start, text) {
		return nil
	}
	root := &node{position: start, kind: mapping}
	decoder := yaml.NewDecoder(bytes.NewReader(joinSurrogates(text)))
	seen := false
	for {
		var document yaml.Node
		err := decoder.Decode(&document)
		if errors.Is(err, io.EOF) {
			return root
		}
		if err != nil {
			p.syntaxFault(text, err)
			return nil
		}
		if len(document.Content) == 0 {
			continue
		}
		switch n := p.convert(document.Content[0], 1); {
		case p.overLimit:
			return nil
		case n.absent():
		case seen:
			p.addFault(n.position, "a second document starts here. Put it in a file of its own, and extend this one")
		case n.kind != mapping:
			p.addFault(n.position, "this is no %s: %v", cmp.Or(p.source.holds, "scenario"),
				n.isNot("YAML or JSON with keys, such as name"))
			return nil
		default:
			root, seen = n, true
		}
	}
}

// parseOnce keeps a large source's tree in the inputs, since parsing is most of what adding a layer would cost.
func (l *loader) parseOnce(src *source, data []byte) *node {
	const large = 64 << 10
	if kept := l.trees[*src]; kept != nil {
		return kept.clone()
	}
	warnings := len(l.warnings)
	root := l.parse(src, data)
	if root != nil && len(data) >= large && len(l.warnings) == warnings {
		l.trees[*src] = root.clone()
	}
	return root
}

// withinBudget refuses a text that would take the YAML library gigabytes to hold.
// Every value follows one of a few marks, so counting them bounds the values.
func (l *loader) withinBudget(start position, text []byte) bool {
	if len(text) > MaxSize {
		l.addFault(start, "this file is larger than %d MiB. Split it", MaxSize>>20)
		return false
	}
	marks := 0
	for _, mark := range []string{",", ":", "- ", "-\n", "-\r", "? ", "?\n", "?\r", "[", "{"} {
		marks += bytes.Count(text, []byte(mark))
	}
	if marks > maxNodes/2 {
		l.addFault(start, "this file has more than %d values. Split it, or move long bodies to a bodyFile", maxNodes/2)
	}
	return marks <= maxNodes/2
}

func (p *parser) syntaxFault(text []byte, err error) {
	at, message := position{p.source, 1, 1}, err.Error()
	if syntax, ok := errors.AsType[*yaml.LoadError](err); ok {
		at.line = max(1, syntax.Mark.Line)
		at.column = max(1, syntax.Mark.Column)
		message = syntax.Message
	}
	lines := strings.Split(string(text), "\n")
	if at.line <= len(lines) && indentingTab(lines[at.line-1]) >= 0 {
		for i := at.line - 1; i < len(lines); i++ {
			if tab := indentingTab(lines[i]); tab >= 0 {
				p.addFault(position{p.source, i + 1, tab + 1},
					"this line is indented with a tab, which YAML forbids. Use spaces")
			}
		}
		return
	}
	advice := "Check the indentation, and put quotes around a value that has a colon or starts with * { [ @ or %"
	upTo := lines[:min(at.line, len(lines))]
	switch line := upTo[len(upTo)-1]; {
	case strings.Contains(message, "depth"):
		advice = "A scenario may be nested 64 levels deep"
	case strings.HasPrefix(line, "```"):
		advice = "Remove the Markdown fence around the scenario"
	case strings.Contains(upTo[max(0, len(upTo)-2)]+line, "\u00a0"):
		advice = "This line or the one before has a no-break space, as text copied from a web page may. " +
			"Type a plain space"
	case strings.HasSuffix(p.source.name, ".json"):
		advice = "In JSON, look for a missing comma, quote or bracket just before this"
	case strings.Contains(line, "{n}"):
		advice = `Put quotes around a value with {n}, like "user{n}@acme.example"`
	case strings.Contains(line, "{") && strings.ContainsAny(line, "$/"):
		advice = `Inside { } or [ ], put quotes around a value with braces, like "${NAME}" or "/v2/users/{id}"`
	}
	p.addFault(at, "this is not valid YAML: %s. %s", message, advice)
}

// indentingTab returns the index of the first tab in a line's indentation, or -1. A blank line has none.
func indentingTab(line string) int {
	rest := strings.TrimLeft(line, " ")
	if !strings.HasPrefix(rest, "\t") || strings.TrimSpace(rest) == "" {
		return -1
	}
	return len(line) - len(rest)
}

func (p *parser) convert(y *yaml.Node, depth int) *node {
	n := &node{position: position{p.source, y.Line, y.Column}}
	p.nodes, p.text = p.nodes+1, p.text+len(y.Value)
	switch {
	case p.overLimit:
	case depth > maxDepth:
		p.overLimit = true
		p.addFault(n.position, "this is nested more than %d levels deep, or an alias contains itself. Flatten it",
			maxDepth)
	case p.nodes > maxNodes || p.text > maxText:
		p.overLimit = true
		p.addFault(n.position, "the aliases here expand to more than %d values or %d MiB. "+
			"Use fewer aliases within aliases", maxNodes, maxText>>20)
	case y.Kind == yaml.AliasNode:
		return p.convert(y.Alias, depth)
	case y.Kind == yaml.SequenceNode:
		n.kind = list
		for _, item := range y.Content {
			n.items = append(n.items, p.convert(item, depth+1))
		}
	case y.Kind == yaml.MappingNode && len(y.Content) == 0 && p.extracted[y.Line] != nil:
		n.kind, n.raw, p.restored[y.Line] = mapping, p.extracted[y.Line], true
	case y.Kind == yaml.MappingNode:
		n.kind = mapping
		p.convertPairs(n, y.Content, depth+1)
	default:
		p.convertScalar(n, y)
	}
	return n
}

func (p *parser) convertPairs(n *node, content []*yaml.Node, depth int) {
	var shared []*node // the maps that << merges in
	for i := 0; i+1 < len(content) && !p.overLimit; i += 2 {
		key, value := p.convert(content[i], depth), p.convert(content[i+1], depth)
		switch earlier := n.find(key.text); {
		case key.kind == mapping || key.kind == list:
			p.addFault(key.position, "a key must be plain text. If this is a value with braces, put quotes around it")
		case key.text == "<<" && !key.quoted && value.kind == list:
			shared = append(shared, value.items...)
		case key.text == "<<" && !key.quoted:
			shared = append(shared, value)
		case earlier >= 0:
			p.addFault(key.position, "the key %q is already given on line %d. Keep one, or join them",
				key.text, n.pairs[earlier].key.line)
		default:
			n.put(pair{key, value})
		}
	}
	for _, other := range shared {
		if other.kind != mapping && !p.overLimit {
			p.addFault(other.position, "%v", other.isNot("a map to merge with <<"))
		}
		for _, inherited := range other.pairs {
			if n.find(inherited.key.text) < 0 {
				n.put(inherited)
			}
		}
	}
}

// variable matches ${NAME} and ${NAME:-default}, with the second $ that escapes one.
var variable = regexp.MustCompile(`\$?\$\{([A-Za-z_]\w*)(:-[^}]*)?\}`)

func (p *parser) convertScalar(n *node, y *yaml.Node) {
	n.kind, n.text, n.quoted = scalar, y.Value, y.Style != 0
	switch {
	case y.Style&yaml.TaggedStyle != 0 && !strings.HasPrefix(y.Tag, "!!"):
		p.addFault(n.position, "YAML reads %s as a tag, and drops it. Put quotes around the value", y.Tag)
		n.broken = true
	case !n.quoted && n.text == "":
		n.kind = empty
	case !n.quoted && (n.text == "null" || n.text == "~"):
		n.kind = null
	case strings.Contains(n.text, "${"):
		n.text = variable.ReplaceAllStringFunc(n.text, func(match string) string { return p.expand(n, match) })
	}
}

// expand returns what a variable in the text of n stands for.
func (p *parser) expand(n *node, match string) string {
	if strings.HasPrefix(match, "$$") {
		return match[1:]
	}
	name, fallback, hasFallback := strings.Cut(match[2:len(match)-1], ":-")
	if p.source.path == "" {
		p.addFault(n.position, "%s reads the environment, which only a file on disk may. Write the value itself, "+
			"or $%[1]s for this very text", match)
		n.broken = true
		return match
	}
	value, set := p.env(name)
	if (!set || value == "") && hasFallback {
		return fallback
	}
	if !set {
		p.addFault(n.position, "the variable %s is not set. Set it, or give a default like ${%[1]s:-value}", name)
		n.broken = true
	}
	return value
}

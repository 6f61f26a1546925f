package mail

import (
	"bytes"
	"cmp"
	"maps"
	"slices"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"spotnana-sandbox/internal/mail/otp"
)

// Limits on the reading of HTML. An element that is nested more deeply is read as part of its parent.
const (
	maxHTML    = 4 << 20
	maxNesting = 256
)

// A page is what a person sees of HTML.
type page struct {
	text   string
	large  []string // runs of text that are large or bold
	tables []otp.Table
	hrefs  []string
	base   string
}

// An element is an open HTML element, with how its text looks.
type element struct {
	name              atom.Atom
	hidden, invisible bool // an element within an invisible one may be visible again
	block, bold, pre  bool
	raised, quoted    bool
	size              float64
}

// A pageReader follows the tokens of x/net/html. That package's tree would be simpler to read, but it refuses deep
// pages, and a few kilobytes of unclosed tags can make it grow to gigabytes.
type pageReader struct {
	page
	open        []element
	tableReader tableReader
	sheet       styleSheet
	style       style // of the tag at hand
	words       []byte
	largeRun    int // where in words the run of large text began, or -1
}

func readPage(source string) page {
	if source == "" {
		return page{}
	}
	r := pageReader{open: []element{{size: usualSize}}, sheet: styleSheet{}, style: style{}, largeRun: -1}
	tokens := html.NewTokenizer(strings.NewReader(cutAtWord(source, maxHTML)))
	for {
		switch tokens.Next() {
		case html.ErrorToken:
			r.endLargeRun()
			r.tableReader.endRowOrTable(atom.Table, r.words)
			r.tables = r.tableReader.tables
			r.text = strings.TrimSpace(string(r.words))
			return r.page
		case html.TextToken:
			r.write(tokens.Text(), r.innermost())
		case html.StartTagToken, html.SelfClosingTagToken:
			tag := tokens.Token()
			r.startTag(tag)
			if tag.DataAtom == atom.Noscript {
				tokens.NextIsNotRawText() // mail programs run no scripts
			}
		case html.EndTagToken:
			name, _ := tokens.TagName()
			r.endTag(atom.Lookup(name))
		}
	}
}

func (r *pageReader) innermost() element { return r.open[len(r.open)-1] }

func (r *pageReader) startTag(tag html.Token) {
	r.closeImplied(tag.DataAtom)
	if href, found := attribute(tag, "href"); found {
		r.noteLink(tag.DataAtom, cleanURL(href))
	}
	e := r.elementOf(tag)
	if e.block && !e.hidden {
		r.separate('\n')
	}
	if !e.hidden {
		r.tableReader.startTag(e.name, r.words)
	}
	if value := shownValue(tag); value != "" {
		e.size = max(e.size, tinySize) // a cell around an image often has a font size of 0
		r.write([]byte(" "+value+" "), e)
	}
	// What is not shown must open at any depth, or its source would be taken for words.
	hasRoom := len(r.open) < maxNesting || len(r.open) == maxNesting && isUnseen(e.name)
	if hasRoom && !isVoid(e.name) {
		r.open = append(r.open, e)
	}
}

func (r *pageReader) noteLink(name atom.Atom, href string) {
	switch {
	case name == atom.Base:
		r.base = cmp.Or(r.base, href)
	case (name == atom.A || name == atom.Area) && len(r.hrefs) < 10*maxLinks:
		r.hrefs = append(r.hrefs, href)
	}
}

// elementOf returns how the text within a tag looks.
func (r *pageReader) elementOf(tag html.Token) element {
	e := r.innermost()
	e.name, e.block = tag.DataAtom, isBlock(tag.DataAtom)
	switch e.name {
	case atom.B, atom.Strong, atom.H1, atom.H2, atom.H3:
		e.bold = true
	case atom.Pre:
		e.pre = true
	case atom.Sup, atom.Sub:
		e.raised = true
	}
	r.readStyle(tag)
	e.raised = e.raised || r.style["vertical-align"] == "super"
	e.quoted = e.quoted || isCitation(tag)
	_, hidden := attribute(tag, "hidden")
	e.hidden = e.hidden || hidden || isUnseen(e.name) || r.style.hides()
	if display := r.style["display"]; display == "block" || display == "flex" || strings.HasPrefix(display, "table") {
		e.block = true
	}
	if visibility := r.style["visibility"]; visibility != "" {
		e.invisible = visibility == "hidden" || visibility == "collapse"
	}
	if size, known := pixels(r.style["font-size"], e.size); known {
		e.size = size
	}
	if weight := r.style["font-weight"]; weight != "" {
		e.bold = slices.Contains([]string{"bold", "bolder", "600", "700", "800", "900"}, weight)
	}
	return e
}

func (r *pageReader) readStyle(tag html.Token) {
	clear(r.style)
	if len(r.sheet) > 0 {
		classes, _ := attribute(tag, "class")
		for class := range strings.FieldsSeq(classes) {
			maps.Copy(r.style, r.sheet["."+class])
			maps.Copy(r.style, r.sheet[cutAtWord(tag.Data, 16)+"."+class])
		}
		id, _ := attribute(tag, "id")
		maps.Copy(r.style, r.sheet["#"+id])
	}
	inline, _ := attribute(tag, "style")
	r.style.read(inline)
}

// closeImplied ends the elements whose end tag may be left out before this start tag.
func (r *pageReader) closeImplied(name atom.Atom) {
	switch name {
	case atom.Td, atom.Th:
		r.close(atom.Td)
		r.close(atom.Th)
	case atom.Tr, atom.A:
		r.close(name)
	case atom.Li, atom.Dd, atom.Dt, atom.Option:
		if r.innermost().name == name {
			r.close(name)
		}
	}
	if isBlock(name) && name != atom.Br {
		r.close(atom.P)
	}
}

func (r *pageReader) endTag(name atom.Atom) {
	r.tableReader.endRowOrTable(name, r.words)
	if !r.close(name) && (name == atom.P || name == atom.Br) {
		r.separate('\n')
	}
}

// close ends the innermost element of this name and all within it. As in a browser, it does not reach out of a table.
func (r *pageReader) close(name atom.Atom) (found bool) {
	for i := len(r.open) - 1; i > 0; i-- {
		if r.open[i].name == name {
			if slices.ContainsFunc(r.open[i:], func(e element) bool { return e.block && !e.hidden }) {
				r.separate('\n')
			}
			r.open = r.open[:i]
			return true
		}
		if r.open[i].name == atom.Table {
			break
		}
	}
	return false
}

func (r *pageReader) write(text []byte, e element) {
	if e.name == atom.Style && len(text) <= maxScanned {
		r.sheet.read(string(text))
	}
	if e.hidden || e.invisible {
		return
	}
	if len(bytes.TrimSpace(text)) > 0 {
		isLarge := e.bold || e.size >= largeSize
		switch {
		case e.size < tinySize:
			return
		case !isLarge:
			r.endLargeRun()
		case r.largeRun < 0:
			r.largeRun = len(r.words)
		}
	}
	if e.raised {
		text = superscript(text)
	}
	for _, b := range text {
		switch {
		case b == '\n' && e.pre:
			r.separate('\n')
		case b <= ' ':
			r.separate(' ')
		case e.quoted && (len(r.words) == 0 || r.words[len(r.words)-1] == '\n'):
			r.words = append(r.words, '>', ' ', b)
		default:
			r.words = append(r.words, b)
		}
	}
}

// separate ends a word or a line. White space never repeats, and a line's end outweighs a space.
func (r *pageReader) separate(with byte) {
	switch last := len(r.words) - 1; {
	case last < 0 || r.words[last] == '\n':
	case r.words[last] == ' ':
		r.words[last] = with
	default:
		r.words = append(r.words, with)
	}
}

func (r *pageReader) endLargeRun() {
	if r.largeRun >= 0 && r.largeRun < maxScanned {
		r.large = append(r.large, cutAtWord(string(r.words[r.largeRun:]), maxScanned))
	}
	r.largeRun = -1
}

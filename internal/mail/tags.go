package mail

import (
	"bytes"
	"slices"
	"strings"

	"spotnana-sandbox/internal/sliceutil"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// shownValue returns the words that a tag itself shows: a field's value, or what stands in for an image.
func shownValue(tag html.Token) (value string) {
	switch tag.DataAtom {
	case atom.Img:
		value, _ = attribute(tag, "alt")
	case atom.Input:
		kind, _ := attribute(tag, "type")
		unshown := []string{"hidden", "password", "checkbox", "radio", "range", "color", "file", "image"}
		if !slices.Contains(unshown, strings.ToLower(kind)) {
			value, _ = attribute(tag, "value")
		}
	}
	return value
}

// isCitation reports whether a tag holds an earlier mail, as mail programs mark it in a reply.
func isCitation(tag html.Token) bool {
	if tag.DataAtom != atom.Blockquote {
		return false
	}
	kind, _ := attribute(tag, "type")
	classes, _ := attribute(tag, "class")
	return strings.EqualFold(kind, "cite") || strings.Contains(classes, "quote")
}

// superscript writes raised or lowered text so that a footnote's mark is no part of the word or number before it.
func superscript(text []byte) []byte {
	isOrdinalEnding := len(text) > 1 && !bytes.ContainsFunc(text, func(r rune) bool { return r < 'a' || r > 'z' })
	if len(text) > 0 && !isDigit(text[0]) && isAlphanumeric(text[0]) && !isOrdinalEnding {
		text = append([]byte{' '}, text...)
	}
	raised := []rune("⁰¹²³⁴⁵⁶⁷⁸⁹")
	return bytes.Map(func(r rune) rune {
		if '0' <= r && r <= '9' {
			return raised[r-'0']
		}
		return r
	}, text)
}

func attribute(tag html.Token, name string) (value string, found bool) {
	match, found := sliceutil.Find(tag.Attr, func(a html.Attribute) bool { return a.Key == name })
	return match.Val, found
}

// isUnseen reports whether a browser shows nothing of an element. That is not so of head, since a browser shows
// whatever else strays into it.
func isUnseen(name atom.Atom) bool {
	switch name {
	case atom.Style, atom.Script, atom.Title, atom.Template, atom.Iframe, atom.Noembed, atom.Noframes:
		return true
	}
	return false
}

func isVoid(name atom.Atom) bool {
	switch name {
	case atom.Area, atom.Base, atom.Br, atom.Col, atom.Embed, atom.Hr, atom.Img, atom.Input, atom.Link, atom.Meta,
		atom.Source, atom.Track, atom.Wbr:
		return true
	}
	return false
}

func isBlock(name atom.Atom) bool {
	switch name {
	case atom.Address, atom.Article, atom.Aside, atom.Blockquote, atom.Body, atom.Br, atom.Caption, atom.Center,
		atom.Dd, atom.Details, atom.Div, atom.Dl, atom.Dt, atom.Fieldset, atom.Figcaption, atom.Figure, atom.Footer,
		atom.Form, atom.H1, atom.H2, atom.H3, atom.H4, atom.H5, atom.H6, atom.Header, atom.Hr, atom.Li, atom.Main,
		atom.Nav, atom.Ol, atom.Option, atom.P, atom.Pre, atom.Section, atom.Summary, atom.Table, atom.Td, atom.Th,
		atom.Tr, atom.Ul:
		return true
	}
	return false
}

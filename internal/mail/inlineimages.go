package mail

import (
	"encoding/base64"
	"regexp"
	"slices"
	"strings"

	"spotnana-sandbox/internal/sliceutil"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// inlineLast marks the files that are only there for the HTML to show, and puts them after the attachments.
func inlineLast(files []Part, page string) []Part {
	ids := byContentID(files)
	if len(ids) == 0 {
		return files
	}
	replaceCIDs(page, func(id string) string {
		if i, found := ids.find(id); found {
			files[i].Inline = !files[i].attached
		}
		return ""
	})
	attachments := sliceutil.Filter(files, func(file Part) bool { return !file.Inline })
	inline := sliceutil.Filter(files, func(file Part) bool { return file.Inline })
	return append(attachments, inline...)
}

// HTMLWithImages returns the HTML with the mail's own images put into it.
func (m Message) HTMLWithImages() string {
	room := 64 << 20 // one image may be used many times
	ids := byContentID(m.Parts)
	return replaceCIDs(m.HTML, func(id string) string {
		i, found := ids.find(id)
		if !found {
			return ""
		}
		image := m.Parts[i]
		room -= base64.StdEncoding.EncodedLen(len(image.Content)) + len("data:image/svg+xml;base64,")
		if room < 0 {
			return ""
		}
		return "data:" + imageType(image.Type) + ";base64," + base64.StdEncoding.EncodeToString(image.Content)
	})
}

// imageType returns a media type that is safe within a URL in CSS. A browser knows most images by their content.
func imageType(declared string) string {
	if len(declared) > 64 || strings.Trim(declared, "abcdefghijklmnopqrstuvwxyz0123456789/+.-") != "" {
		return "application/octet-stream"
	}
	return declared
}

// contentIDs maps a Content-ID, as it is written and in lower case, to the index of the first part that has it.
type contentIDs map[string]int

func byContentID(parts []Part) contentIDs {
	ids := contentIDs{}
	for i, part := range slices.Backward(parts) {
		ids[strings.ToLower(part.ContentID)] = i
	}
	for i, part := range slices.Backward(parts) {
		ids[part.ContentID] = i
	}
	delete(ids, "")
	return ids
}

func (ids contentIDs) find(reference string) (index int, found bool) {
	plain := strings.Trim(unescape(reference), "<>")
	for _, id := range []string{reference, plain, strings.ToLower(plain)} {
		if i, ok := ids[id]; ok {
			return i, true
		}
	}
	return 0, false
}

// These find a reference, as their first group, in an attribute that is one URL, in a srcset, and in CSS.
var (
	cidInURL    = lazyRegexp(`(?is)^\s*(cid:.*?)\s*$`)
	cidInSrcset = lazyRegexp(`(?i)(?:^|[\s,])(cid:[^\s,]+)`)
	cidInCSS    = lazyRegexp(`(?i)url\(\s*["']?(cid:[^\s"')]+)`)
)

// replaceCIDs replaces each cid: URL that a browser would load as an image with what urlOf returns, unless that is "".
// All else stays byte for byte.
func replaceCIDs(page string, urlOf func(id string) string) string {
	var out strings.Builder
	tokens := html.NewTokenizer(strings.NewReader(page))
	inStyle := false
	for {
		kind := tokens.Next()
		source := string(tokens.Raw())
		switch kind {
		case html.ErrorToken:
			return out.String() + source
		case html.TextToken:
			if inStyle {
				source = replaceIn(source, cidInCSS(), urlOf)
			}
		case html.StartTagToken, html.SelfClosingTagToken:
			tag := tokens.Token()
			inStyle = tag.DataAtom == atom.Style
			if tag.DataAtom == atom.Noscript {
				tokens.NextIsNotRawText()
			}
			if replaceInTag(tag, urlOf) {
				source = tag.String()
			}
		default:
			inStyle = false
		}
		out.WriteString(source)
	}
}

func replaceInTag(tag html.Token, urlOf func(id string) string) (changed bool) {
	for i, attribute := range tag.Attr {
		var finder *regexp.Regexp
		switch key := attribute.Key; {
		case key == "style":
			finder = cidInCSS()
		case key == "srcset":
			finder = cidInSrcset()
		case key == "background" || key == "poster",
			key == "src" && (tag.DataAtom == atom.Img || tag.DataAtom == atom.Image || tag.DataAtom == atom.Input),
			strings.HasSuffix(key, "href") && tag.DataAtom == atom.Image:
			finder = cidInURL()
		default:
			continue
		}
		tag.Attr[i].Val = replaceIn(attribute.Val, finder, urlOf)
		changed = changed || tag.Attr[i].Val != attribute.Val
	}
	return changed
}

func replaceIn(text string, finder *regexp.Regexp, urlOf func(id string) string) string {
	if !strings.Contains(strings.ToLower(text), "cid:") {
		return text
	}
	var out strings.Builder
	done := 0
	for _, match := range finder.FindAllStringSubmatchIndex(text, maxParts) {
		begin, end := match[2], match[3]
		if url := urlOf(text[begin+len("cid:") : end]); url != "" {
			out.WriteString(text[done:begin] + url)
			done = end
		}
	}
	return out.String() + text[done:]
}

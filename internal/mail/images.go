package mail

import (
	"encoding/base64"
	"regexp"
	"slices"
	"strings"
	"sync"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// sortParts marks the files that are only there for the HTML to show, and puts them after the attachments.
func sortParts(files []Part, page string) []Part {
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
	attachments := slices.DeleteFunc(slices.Clone(files), func(file Part) bool { return file.Inline })
	return append(attachments, slices.DeleteFunc(files, func(file Part) bool { return !file.Inline })...)
}

// Page returns the HTML with the mail's own images put into it.
func (m Message) Page() string {
	room := 64 << 20 // one image may be used many times
	images := m.Parts
	ids := byContentID(images)
	return replaceCIDs(m.HTML, func(id string) string {
		i, found := ids.find(id)
		if !found {
			return ""
		}
		if room -= base64.StdEncoding.EncodedLen(len(images[i].Content)) + len("data:image/svg+xml;base64,"); room < 0 {
			return ""
		}
		return "data:" + imageType(images[i].Type) + ";base64," + base64.StdEncoding.EncodeToString(images[i].Content)
	})
}

// imageType returns a media type that is safe within a URL in CSS. A browser knows most images by their content.
func imageType(declared string) string {
	if len(declared) > 64 || strings.Trim(declared, "abcdefghijklmnopqrstuvwxyz0123456789/+.-") != "" {
		return "application/octet-stream"
	}
	return declared
}

// contentIDs gives the index of the first part with an id, as it is written and in lower case.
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
		if index, found = ids[id]; found {
			break
		}
	}
	return index, found
}

// These find a reference, as their first group, in an attribute that is one URL, in a srcset, and in CSS.
var (
	cidInURL    = lazily(`(?is)^\s*(cid:.*?)\s*$`)
	cidInSrcset = lazily(`(?i)(?:^|[\s,])(cid:[^\s,]+)`)
	cidInCSS    = lazily(`(?i)url\(\s*["']?(cid:[^\s"')]+)`)
)

// lazily keeps the compiling of an expression out of start-up.
func lazily(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

// replaceCIDs puts what urlOf gives, unless that is "", for each cid: URL that a browser would load as an image.
// All else stays byte for byte.
func replaceCIDs(page string, urlOf func(id string) string) string {
	var out strings.Builder
	tokens := html.NewTokenizer(strings.NewReader(page))
	for inStyle := false; ; {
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
			if inStyle = tag.DataAtom == atom.Style; tag.DataAtom == atom.Noscript {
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
	for _, match := range finder.FindAllStringSubmatchIndex(text, mostParts) {
		begin, end := match[2], match[3]
		if url := urlOf(text[begin+len("cid:") : end]); url != "" {
			out.WriteString(text[done:begin] + url)
			done = end
		}
	}
	return out.String() + text[done:]
}

package mail

import (
	"net/url"
	"slices"
	"strings"
)

const maxLinks = 200

var linkInText = lazyRegexp(`(?i)https?://[^\s\p{Z}<>"“”«»、。，（）「」]+`)

// Links returns the web links in the message, each once: those of the HTML, and then those of the text.
func (m Message) Links() []string {
	links := []string{}
	add := func(link string) {
		if isWebLink(link) && len(links) < 2*maxLinks && !slices.Contains(links, link) {
			links = append(links, link)
		}
	}
	for _, href := range m.page.hrefs {
		add(resolveLink(m.page.base, href))
	}
	if text := cutAtWord(m.Text, maxScanned); strings.Contains(text, "://") {
		for _, link := range linkInText().FindAllString(text, maxLinks) {
			add(trimLink(link))
		}
	}
	return links
}

func isWebLink(link string) bool {
	scheme, rest, _ := strings.Cut(link, "://")
	return rest != "" && slices.Contains([]string{"http", "https"}, strings.ToLower(scheme))
}

// cleanURL drops the white space that a browser drops from a URL.
func cleanURL(href string) string {
	return strings.Map(func(r rune) rune {
		if r == '\t' || r == '\r' || r == '\n' {
			return -1
		}
		return r
	}, strings.TrimFunc(href, func(r rune) bool { return r <= ' ' }))
}

// resolveLink returns a relative link against the page's base, and any other as it is written.
func resolveLink(base, href string) string {
	const maxBase = 8 << 10 // it is repeated in every link
	if isWebLink(href) || base == "" || len(base) > maxBase {
		return href
	}
	from, err := url.Parse(base)
	if err != nil {
		return href
	}
	to, err := from.Parse(href)
	if err != nil {
		return href
	}
	return to.String()
}

// trimLink drops the punctuation of the sentence around a link, but not a bracket that the link opened.
func trimLink(link string) string {
	link, _, _ = strings.Cut(link, "](") // Markdown
	extraRound := strings.Count(link, ")") - strings.Count(link, "(")
	extraSquare := strings.Count(link, "]") - strings.Count(link, "[")
	for {
		link = strings.TrimRight(link, ".,;:!?'*")
		switch {
		case extraRound > 0 && strings.HasSuffix(link, ")"):
			extraRound--
		case extraSquare > 0 && strings.HasSuffix(link, "]"):
			extraSquare--
		default:
			return link
		}
		link = link[:len(link)-1]
	}
}

package mask

import (
	"regexp"
	"strings"
)

// This file has the secrets that come with a subscription: in its URL, and among its own headers.

const (
	credentialName = `(?:key|token|secret|auth)`
	userAndSecret  = `[^/?#\s"<>\\:]*:)((?:[^/?#\s"<>\\]|\\u)+)@`
)

var (
	// Each begins with fixed text, which makes the search of a long body quick. Some write JSON with slashes escaped.
	inUserinfo        = regexp.MustCompile(`(://` + userAndSecret)
	inEscapedUserinfo = regexp.MustCompile(`(:\\/\\/` + userAndSecret)
	// portAndMore is no password, but the end of a URL in a list or query that goes on to an email address.
	portAndMore = regexp.MustCompile(`^\d+(?:[&,;']|\\u0026)`)

	headerMap        = regexp.MustCompile(`"customHeaders"\s*:\s*\{(?:` + quotedText + `|[^"}])*`)
	credentialInMap  = regexp.MustCompile(`(?i)(` + credentialName + `[\w-]*"\s*:\s*)` + quotedText)
	credentialHeader = regexp.MustCompile(`(?i)` + credentialName)

	urlInJSON         = regexp.MustCompile(`"url"\s*:\s*` + quotedText)
	credentialInQuery = regexp.MustCompile(`(?i)((?:[?&]|\\u0026)(?:sig|[\w.%-]*` + credentialName + `[\w.%-]*)=)` +
		`(?:[^&#"\s\\]|\\/|\\u00(?:3d|2b|27))+`)
)

// NamesCredential reports whether the name of a subscription's own header says that its value lets the sender in.
func NamesCredential(header string) bool { return credentialHeader.MatchString(header) }

// URL hides the secrets in the URL of a partner's server, or in a text that quotes one. Besides what Text
// hides, that is each query parameter whose name would be a credential's in a header, and the sig of a signed URL.
func URL(text string) string { return Text(Query(text)) }

// Query hides those query parameters alone.
func Query(text string) string { return credentialInQuery.ReplaceAllString(text, "${1}"+Mark) }

func subscriptionURLs(text string) string {
	if !strings.Contains(text, `"url"`) {
		return text
	}
	return urlInJSON.ReplaceAllStringFunc(text, Query)
}

func passwordsInURLs(text string) string {
	hasURL := strings.Contains(text, "//") || strings.Contains(text, `\/\/`)
	if !hasURL || !strings.Contains(text, "@") {
		return text
	}
	for _, form := range [...]*regexp.Regexp{inUserinfo, inEscapedUserinfo} {
		text = form.ReplaceAllStringFunc(text, func(found string) string {
			parts := form.FindStringSubmatch(found)
			if portAndMore.MatchString(parts[2]) {
				return found
			}
			return parts[1] + Mark + "@"
		})
	}
	return text
}

func customHeaders(text string) string {
	if !strings.Contains(text, "Headers") { // quicker to look for than the whole name
		return text
	}
	return headerMap.ReplaceAllStringFunc(text, func(headers string) string {
		return credentialInMap.ReplaceAllString(headers, `${1}"`+Mark+`"`)
	})
}

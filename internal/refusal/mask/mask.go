// Package mask hides the passwords, secrets and cards in what is journalled, logged or quoted in a hint.
package mask

import (
	"encoding/json"
	"regexp"
	"slices"
	"strings"
)

// Mark stands in for a secret.
const Mark = "***"

const (
	secretName = `(?:secret|password|passwd)`
	quotedText = `"(?:[^"\\]|\\.)*"?`
)

// The forms in which a secret travels. All but the first two also take a body that
// is cut short or malformed, since those are the ones that people look at.
var (
	underJSONKey = regexp.MustCompile(`(?i)(` + secretName + `"\s*:\s*)(?:` + quotedText + `|-?\d[\d.eE+-]*)`)
	inJSONText   = regexp.MustCompile(`(?i)((?:[?&]|\\u0026|\\n)[\w-]*` + secretName + `=)(?:[^&"\\]|\\["\\/])*`)
	underKey     = regexp.MustCompile(`(?im)((?:` + secretName + `["']|(?:^|[{,&])\s*[\w-]*` + secretName + `)\s*:\s*)` +
		`(?:` + quotedText + `|'[^']*'?|[^\s,}{\[]+)`)
	inJSONTwice = regexp.MustCompile(`(?i)(` + secretName + `\\+"(?:\s|\\+[nt])*:\s*\\+")(?:[^"\\]|\\\\\\"|\\+[^"\\])*`)
	inForm      = regexp.MustCompile(`(?i)(` + secretName + ` *(?:=|%3D))[^&\r\n]*`)
	inXML       = regexp.MustCompile(`(?i)(<[\w:-]*` + secretName + `>)[^<]+`)
	inMultipart = regexp.MustCompile(`(?i)(` + secretName + `"\r?\n(?:.+\n)*?\r?\n)[^\r\n]*`)
)

// signingSecret is a webhook's, which is known by its start wherever it stands.
var signingSecret = regexp.MustCompile(`whsec_[A-Za-z0-9+/=%]{8,}`)

// NamesSecret reports whether text has a word that a secret's name would.
func NamesSecret(text string) bool {
	for _, part := range [...]string{"ecret", "ECRET", "assw", "ASSW"} {
		if strings.Contains(text, part) {
			return true
		}
	}
	return false
}

// Text hides the secrets in a body, a URL or a piece of either. JSON stays JSON.
func Text(text string) string {
	const keep, quoted = "${1}" + Mark, `${1}"` + Mark + `"`
	if strings.Contains(text, "whsec_") {
		text = signingSecret.ReplaceAllString(text, Mark)
	}
	text = customHeaders(subscriptionURLs(passwordsInURLs(CardsInText(text))))
	if !NamesSecret(text) {
		return text
	}
	text = inJSONTwice.ReplaceAllString(text, keep)
	switch {
	case strings.HasPrefix(text, "--"):
		return inMultipart.ReplaceAllString(text, keep)
	case json.Valid([]byte(text)) && !strings.HasPrefix(text, `"`):
		return inJSONText.ReplaceAllString(underJSONKey.ReplaceAllString(text, quoted), keep)
	}
	text = inXML.ReplaceAllString(underKey.ReplaceAllString(text, quoted), keep)
	return inForm.ReplaceAllString(text, keep)
}

// Each returns values with Text applied to those that are text.
func Each(values []any) []any {
	masked := slices.Clone(values)
	for i, value := range values {
		if text, isText := value.(string); isText {
			masked[i] = Text(text)
		}
	}
	return masked
}

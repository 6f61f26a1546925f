package mail

import (
	"cmp"
	"net/url"
	"strconv"
	"strings"
)

// A contentHeader is the value of a Content-Type or Content-Disposition. mime.ParseMediaType would give up on all of it
// at a repeated name or an unquoted space, and drops a file's name that is not in UTF-8.
type contentHeader struct {
	value  string // in lower case
	params map[string]string
}

func parseContentHeader(text string) contentHeader {
	value, rest, _ := strings.Cut(text, ";")
	if end := strings.IndexAny(value, " \t"); end > 0 && strings.Contains(value[end:], "=") {
		value, rest = text[:end], text[end:] // the semicolon was forgotten
	}
	h := contentHeader{value: bareWord(value), params: map[string]string{}}
	for rest != "" {
		name, after, _ := strings.Cut(rest, "=")
		name = strings.ToLower(strings.TrimSpace(name[strings.LastIndexByte(name, ';')+1:]))
		value, rest = paramValue(strings.TrimSpace(after))
		h.params[name] = cmp.Or(h.params[name], value)
	}
	return h
}

// bareWord returns a token in lower case, without quotes or a comment after it.
func bareWord(text string) string {
	text, _, _ = strings.Cut(text, "(")
	return strings.ToLower(strings.Trim(text, " \t\"';"))
}

func paramValue(text string) (value, rest string) {
	if !strings.HasPrefix(text, `"`) {
		value, rest, _ = strings.Cut(text, ";")
		return strings.TrimSpace(value), rest
	}
	var unquoted []byte
	for i := 1; i < len(text); i++ {
		if text[i] == '"' {
			return string(unquoted), text[i+1:]
		}
		// Any other backslash is more likely part of a Windows path than an escape.
		if strings.HasPrefix(text[i:], `\"`) || strings.HasPrefix(text[i:], `\\`) {
			i++
		}
		unquoted = append(unquoted, text[i])
	}
	return string(unquoted), ""
}

// param returns a parameter, with the sections and charset of RFC 2231 undone.
func (h contentHeader) param(name string) string {
	var joined []byte
	var label string
	for i := 0; ; i++ {
		section := name + "*" + strconv.Itoa(i)
		value, escaped := h.params[section+"*"]
		if !escaped && i == 0 {
			value, escaped = h.params[name+"*"]
		}
		if !escaped {
			plain, found := h.params[section]
			if !found {
				break
			}
			joined = append(joined, plain...)
			continue
		}
		if pieces := strings.SplitN(value, "'", 3); i == 0 && len(pieces) == 3 {
			label, value = pieces[0], pieces[2]
		}
		joined = append(joined, unescape(value)...)
	}
	if len(joined) == 0 {
		return h.params[name]
	}
	text, _ := toUTF8(joined, label)
	return text
}

// unescape undoes percent-encoding, unless it is malformed.
func unescape(text string) string {
	if plain, err := url.PathUnescape(text); err == nil {
		return plain
	}
	return text
}

// FileName returns the name that a part's Content-Type and Content-Disposition give it, or "".
func FileName(contentType, disposition string) string {
	return fileName(parseContentHeader(repairUTF8(contentType)), parseContentHeader(repairUTF8(disposition)))
}

func fileName(contentType, disposition contentHeader) string {
	return decodeWords(cmp.Or(disposition.param("filename"), contentType.param("name")))
}

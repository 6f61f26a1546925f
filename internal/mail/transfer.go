package mail

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"unicode/utf8"
)

// decodeTransfer undoes a Content-Transfer-Encoding. What it cannot undo it returns as it is, and says why.
func decodeTransfer(body []byte, encoding string, isText bool) (content []byte, problem string) {
	switch encoding {
	case "", "7bit", "8bit", "7-bit", "8-bit", "binary":
		return body, ""
	case "quoted-printable":
		return fromQuotedPrintable(body), ""
	case "base64":
		if content, err := base64.StdEncoding.AppendDecode(nil, body); err == nil {
			return content, ""
		}
		content, ok := fromLooseBase64(body)
		// Plain words under this label decode too, into noise.
		if !ok || isText && !utf8.Valid(content) {
			return body, "is not the base64 that it claims to be, so it is shown as its source"
		}
		return content, "has stray characters or wrong padding in its base64, which were passed over"
	}
	return body, "has an unknown Content-Transfer-Encoding, so it is shown as its source"
}

// fromLooseBase64 passes over stray characters (RFC 2045 6.8), and takes padding that is missing or in the middle.
func fromLooseBase64(body []byte) (content []byte, ok bool) {
	strays := 0
	letters := make([]byte, 0, len(body))
	for _, b := range body {
		switch {
		case isAlphanumeric(b) || b == '+' || b == '/' || b == '=':
			letters = append(letters, b)
		case b > ' ':
			strays++
		}
	}
	for run := range bytes.SplitSeq(letters, []byte("=")) {
		var err error
		if content, err = base64.RawStdEncoding.AppendDecode(content, run); err != nil {
			return nil, false
		}
	}
	return content, strays <= 1+len(letters)/20
}

// fromQuotedPrintable leaves what is malformed as it is (RFC 2045 6.7). The standard library's reader stops at
// a long line or a control character.
func fromQuotedPrintable(body []byte) []byte {
	content := make([]byte, 0, len(body))
	for line := range bytes.Lines(body) {
		ending := line[len(bytes.TrimRight(line, "\r\n")):]
		line, soft := bytes.CutSuffix(bytes.TrimRight(line, " \t\r\n"), []byte("="))
		for i := 0; i < len(line); i++ {
			content = append(content, line[i])
			if line[i] != '=' || i+2 >= len(line) {
				continue
			}
			if _, err := hex.Decode(content[len(content)-1:], line[i+1:i+3]); err == nil {
				i += 2
			}
		}
		if !soft {
			content = append(content, ending...)
		}
	}
	return content
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

func isAlphanumeric(b byte) bool { return isDigit(b) || 'a' <= b && b <= 'z' || 'A' <= b && b <= 'Z' }

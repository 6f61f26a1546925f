package mail

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"github.com/cention-sany/utf7"
	"golang.org/x/net/html/charset"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const byteOrderMark = "\ufeff"

// toUTF8 reads text in the charset that a label names. If that fails, it falls back on repairUTF8.
func toUTF8(content []byte, label string) (text string, known bool) {
	var err error
	decoded := content
	label = bareWord(label)
	switch label {
	case "", "us-ascii", "ascii", "ansi_x3.4-1968", "utf-8", "utf8":
		// Senders that say nothing, or ASCII, mostly mean UTF-8.
	case "utf-7", "unicode-1-1-utf-7":
		decoded, err = utf7.UTF7DecodeBytes(content)
	default:
		named := encodingNamed(label)
		if named == nil {
			return repairUTF8(string(content)), false
		}
		decoded, _, err = transform.Bytes(unicode.BOMOverride(named.NewDecoder()), content)
	}
	if err != nil {
		return repairUTF8(string(content)), false
	}
	return strings.TrimPrefix(repairUTF8(string(decoded)), byteOrderMark), true
}

func encodingNamed(label string) encoding.Encoding {
	// Java and Python write Windows' code pages in ways that no registry has.
	switch strings.TrimLeft(label, "abcdefghijklmnopqrstuvwxyz-") {
	case "932":
		label = "shift_jis"
	case "936":
		label = "gbk"
	case "949":
		label = "euc-kr"
	case "950":
		label = "big5"
	}
	for _, spelling := range []string{label, strings.ReplaceAll(label, "_", "-"), strings.ReplaceAll(label, "-", "")} {
		// The web's index maps the charsets that browsers refuse to one that erases the text.
		if named, err := htmlindex.Get(spelling); err == nil && named != encoding.Replacement {
			return named
		}
		if named, _ := ianaindex.MIME.Encoding(spelling); named != nil {
			return named
		}
	}
	// Some mailers wrap a well-known name in more, as in eucgb2312_cn.
	for _, name := range []string{"gb2312", "gb18030", "gbk", "big5", "sjis"} {
		if strings.Contains(label, name) {
			named, _ := htmlindex.Get(name) // the index has each of these
			return named
		}
	}
	return nil
}

// pageCharset returns the charset of HTML whose header names none: UTF-8 if it can be, or else what its meta says.
func pageCharset(content []byte) string {
	const escape = 0x1b // ISO 2022 has seven bits, so it would pass for UTF-8
	if utf8.Valid(content) && bytes.IndexByte(content, escape) < 0 {
		return ""
	}
	_, name, _ := charset.DetermineEncoding(content, "text/html")
	return name
}

// repairUTF8 reads each byte that is not UTF-8 as Windows-1252.
func repairUTF8(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	var mended strings.Builder
	for i, r := range text {
		if r == utf8.RuneError && !strings.HasPrefix(text[i:], "\ufffd") {
			r = charmap.Windows1252.DecodeByte(text[i])
		}
		mended.WriteRune(r)
	}
	return mended.String()
}

package mail

import (
	"bytes"
	"fmt"
	"strings"
)

// A walker goes through a MIME tree once, and makes each leaf a piece of the body or a file.
type walker struct {
	texts, htmls []string
	files        []Part
	problems     []string

	parts, leaves int
	exceeded      string // the limit that the message is past, if any
}

// A place is where in the tree a part stands.
type place struct {
	parent string // the media type of the multipart around it
	depth  int
}

func (w *walker) walk(headers []Header, body []byte, at place) {
	if w.exceeded != "" {
		return
	}
	contentType := parseContentHeader(firstHeader(headers, "Content-Type").Raw)
	switch {
	case contentType.value == "" && at.parent == "multipart/digest":
		contentType.value = "message/rfc822"
	case strings.Count(contentType.value, "/") != 1:
		contentType.value = "text/plain" // RFC 2045 5.2
	case strings.HasPrefix(contentType.value, "multipart/"):
		hasParts := w.walkMultipart(headers, contentType, body, at)
		if hasParts || len(bytes.TrimSpace(body)) == 0 {
			return
		}
		w.noteProblem("is a multipart whose boundary is missing, so it is shown as its source")
		contentType.value = "text/plain"
	}
	w.addLeaf(headers, contentType, body, at)
}

// walkMultipart walks the parts of a multipart, and reports whether it has any.
func (w *walker) walkMultipart(headers []Header, contentType contentHeader, body []byte, at place) bool {
	if at.depth == maxDepth {
		w.exceeded = fmt.Sprintf("%d levels of parts", maxDepth)
		return true
	}
	boundary := strings.TrimSpace(contentType.param("boundary"))
	parts := splitParts(body, boundary)
	if parts == nil {
		// RFC 2045 6.4 forbids encoding a multipart, and some senders do.
		plain, _ := decodeTransfer(body, transferEncoding(headers), false)
		parts = splitParts(plain, boundary)
	}
	for _, part := range parts {
		head, content := Split(part)
		w.parts++
		switch {
		case w.parts > maxParts:
			w.exceeded = fmt.Sprintf("%d parts", maxParts)
		case len(head) > MaxHeader:
			w.exceeded = fmt.Sprintf("%d KiB of headers in a part", MaxHeader>>10)
		default:
			w.walk(Headers(head), content, place{parent: contentType.value, depth: at.depth + 1})
		}
	}
	return parts != nil
}

// splitParts returns what stands between a boundary's lines. Unlike mime/multipart, it takes mixed line endings,
// a missing last boundary, and parts after the last one, as when an inner multipart has the same boundary.
func splitParts(body []byte, boundary string) (parts [][]byte) {
	if boundary == "" {
		return nil
	}
	delimiter := []byte("--" + boundary)
	at, begin := 0, -1 // begin is where the open part began
	for line := range bytes.Lines(body) {
		rest, found := bytes.CutPrefix(line, delimiter)
		rest, closes := bytes.CutPrefix(rest, []byte("--"))
		if found && len(bytes.TrimSpace(rest)) == 0 {
			if begin >= 0 && begin < at {
				// The line break before a boundary belongs to the boundary.
				part := bytes.TrimSuffix(body[begin:at], []byte("\n"))
				parts = append(parts, bytes.TrimSuffix(part, []byte("\r")))
			}
			begin = at + len(line)
			if closes {
				begin = -1
			}
		}
		at += len(line)
		if len(parts) > maxParts {
			return parts
		}
	}
	if begin >= 0 && begin < len(body) {
		parts = append(parts, body[begin:])
	}
	return parts
}

func transferEncoding(headers []Header) string {
	return bareWord(firstHeader(headers, "Content-Transfer-Encoding").Raw)
}

func (w *walker) addLeaf(headers []Header, contentType contentHeader, body []byte, at place) {
	disposition := parseContentHeader(firstHeader(headers, "Content-Disposition").Raw)
	name, attached := fileName(contentType, disposition), disposition.value == "attachment"
	charset := bareWord(contentType.param("charset"))
	// Some programs name the body too, so a name makes a file only where the body would not stand.
	isFile := attached || name != "" && w.leaves > 0 && at.parent != "multipart/alternative"
	isBody := !isFile && (contentType.value == "text/plain" || contentType.value == "text/html")

	content, problem := decodeTransfer(body, transferEncoding(headers), isBody)
	if problem != "" {
		w.noteProblem(problem)
	}
	if isBody {
		w.addBody(content, contentType, charset)
	} else {
		id := strings.Trim(firstHeader(headers, "Content-ID").Raw, "<> \t")
		w.files = append(w.files, Part{
			Name: name, ContentID: id, Type: contentType.value, Charset: charset, Content: content, attached: attached,
		})
	}
	w.leaves++
}

func (w *walker) addBody(content []byte, contentType contentHeader, charset string) {
	isHTML := contentType.value == "text/html"
	if isHTML && charset == "" {
		charset = pageCharset(content)
	}
	text, known := toUTF8(content, charset)
	if !known {
		const problem = "cannot be read in the charset %.40q, so it is read as UTF-8 or Windows-1252"
		w.noteProblem(fmt.Sprintf(problem, charset))
	}
	switch {
	case text == "":
	case isHTML:
		w.htmls = append(w.htmls, text)
	case bareWord(contentType.param("format")) == "flowed":
		w.texts = append(w.texts, unflow(text, bareWord(contentType.param("delsp")) == "yes"))
	default:
		w.texts = append(w.texts, text)
	}
}

// noteProblem records a problem of the leaf at hand.
func (w *walker) noteProblem(problem string) {
	w.problems = append(w.problems, fmt.Sprintf("Part %d %s.", w.leaves+1, problem))
}

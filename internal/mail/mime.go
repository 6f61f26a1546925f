package mail

import (
	"bytes"
	"fmt"
	"strings"
)

// A walker goes through a MIME tree once, and makes each leaf a piece of the body or a file.
type walker struct {
	texts, pages []string
	files        []Part
	problems     []string

	seen, leaves int
	limit        string // the one that the message is past, if any
}

// A place is where in the tree a part stands.
type place struct {
	parent string // its media type
	depth  int
}

func (w *walker) walk(fields []Header, body []byte, at place) {
	if w.limit != "" {
		return
	}
	kind := parseField(first(fields, "Content-Type").Raw)
	switch {
	case kind.value == "" && at.parent == "multipart/digest":
		kind.value = "message/rfc822"
	case strings.Count(kind.value, "/") != 1:
		kind.value = "text/plain" // RFC 2045 5.2
	case strings.HasPrefix(kind.value, "multipart/"):
		if w.branch(fields, kind, body, at) {
			return
		}
		if len(bytes.TrimSpace(body)) == 0 {
			return
		}
		w.note("is a multipart whose boundary is missing, so it is shown as its source")
		kind.value = "text/plain"
	}
	w.leaf(fields, kind, body, at)
}

// branch walks the parts of a multipart, and reports whether it has any.
func (w *walker) branch(fields []Header, kind field, body []byte, at place) bool {
	if at.depth == mostDepth {
		w.limit = fmt.Sprintf("%d levels of parts", mostDepth)
		return true
	}
	boundary := strings.TrimSpace(kind.param("boundary"))
	parts := splitParts(body, boundary)
	if parts == nil {
		// RFC 2045 6.4 forbids encoding a multipart, and some senders do.
		plain, _ := undoTransfer(body, transferEncoding(fields), false)
		parts = splitParts(plain, boundary)
	}
	for _, part := range parts {
		head, content := Split(part)
		switch w.seen++; {
		case w.seen > mostParts:
			w.limit = fmt.Sprintf("%d parts", mostParts)
		case len(head) > MostHeader:
			w.limit = fmt.Sprintf("%d KiB of headers in a part", MostHeader>>10)
		default:
			w.walk(Headers(head), content, place{parent: kind.value, depth: at.depth + 1})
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
			if begin = at + len(line); closes {
				begin = -1
			}
		}
		if at += len(line); len(parts) > mostParts {
			return parts
		}
	}
	if begin >= 0 && begin < len(body) {
		parts = append(parts, body[begin:])
	}
	return parts
}

func transferEncoding(fields []Header) string {
	return bareWord(first(fields, "Content-Transfer-Encoding").Raw)
}

func (w *walker) leaf(fields []Header, kind field, body []byte, at place) {
	disposition := parseField(first(fields, "Content-Disposition").Raw)
	name := fileName(kind, disposition)
	label := bareWord(kind.param("charset"))
	// Some programs name the body too, so a name makes a file only where the body would not stand.
	isFile := disposition.value == "attachment" || name != "" && w.leaves > 0 && at.parent != "multipart/alternative"
	isBody := !isFile && (kind.value == "text/plain" || kind.value == "text/html")

	content, problem := undoTransfer(body, transferEncoding(fields), isBody)
	if problem != "" {
		w.note(problem)
	}
	if isBody {
		w.addBody(content, kind, label)
	} else {
		id := strings.Trim(first(fields, "Content-ID").Raw, "<> \t")
		w.files = append(w.files, Part{
			Name: name, ContentID: id, Type: kind.value, Charset: label, Content: content,
			attached: disposition.value == "attachment",
		})
	}
	w.leaves++
}

func (w *walker) addBody(content []byte, kind field, label string) {
	isHTML := kind.value == "text/html"
	if isHTML && label == "" {
		label = pageCharset(content)
	}
	text, known := toUTF8(content, label)
	if !known {
		w.note(fmt.Sprintf("cannot be read in the charset %.40q, so it is read as UTF-8 or Windows-1252", label))
	}
	switch {
	case text == "":
	case isHTML:
		w.pages = append(w.pages, text)
	case bareWord(kind.param("format")) == "flowed":
		w.texts = append(w.texts, unflow(text, bareWord(kind.param("delsp")) == "yes"))
	default:
		w.texts = append(w.texts, text)
	}
}

// note records a problem of the leaf at hand.
func (w *walker) note(problem string) {
	w.problems = append(w.problems, fmt.Sprintf("Part %d %s.", w.leaves+1, problem))
}

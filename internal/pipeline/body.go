package pipeline

import (
	"bytes"
	"errors"
	"io"
	"net/http"
	"os"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/go-json-experiment/json/jsontext"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
)

// Limits on a request's body.
const (
	authLimit    = 1 << 20
	usualLimit   = 10 << 20
	maxDepth     = 100    // of JSON's objects and lists
	maxListItems = 10_000 // in any one JSON list
)

// ReadTimeout is how long a client may take to send a request.
const ReadTimeout = 30 * time.Second

func (c *Call) bodyLimit() int64 {
	switch {
	case c.route != nil && c.route.Limit != 0:
		return c.route.Limit
	case c.route != nil && !c.route.Gated:
		return authLimit
	}
	return usualLimit
}

func (s *server) readBody(c *Call) (err error) {
	r, limit := c.Request, c.bodyLimit()
	if r.ContentLength == 0 {
		return nil
	}
	if r.ContentLength <= limit {
		err = s.large.read(c, http.MaxBytesReader(c.writer, r.Body, limit))
	}
	_, tooLarge := errors.AsType[*http.MaxBytesError](err)
	switch {
	case tooLarge || r.ContentLength > limit:
		c.Header().Set("Connection", "close")
		c.bodyUnread = true
		return refusal.TooLarge.Hint("The body is larger than the %d MiB that this route takes. Send less.", limit>>20)
	case errors.Is(err, os.ErrDeadlineExceeded):
		return refusal.InvalidRequest.Hint("The body stopped coming after %d bytes. "+
			"Check that Content-Length is right.", len(c.Body))
	case err != nil:
		return refusal.InvalidRequest.Hint("The body could not be read: %v.", err)
	case limit <= usualLimit:
		return checkJSONSize(c.Body)
	}
	return nil
}

// discardBody reads on for a while after the refusal of a body that is too large. Many clients, such as Python's,
// read no reply until they have sent everything, and would otherwise see only a broken connection.
func (c *Call) discardBody() {
	const maxBytes, longest = 256 << 20, 5 * time.Second
	control := http.NewResponseController(c.writer)
	if control.Flush() == nil && control.SetReadDeadline(time.Now().Add(longest)) == nil {
		_, _ = io.CopyN(io.Discard, c.Request.Body, maxBytes) // the connection closes either way
	}
}

// checkNotCompressed names the encoding of a body that is compressed. Text is let through, however it is labelled.
func (c *Call) checkNotCompressed() error {
	encoding := strings.ToLower(strings.Join(c.Request.Header.Values("Content-Encoding"), ", "))
	isGzip := bytes.HasPrefix(c.Body, []byte("\x1f\x8b"))
	compressions := []string{"gzip", "deflate", "br", "zstd", "compress"}
	labelled := slices.ContainsFunc(compressions, func(name string) bool { return strings.Contains(encoding, name) })
	isText := func() bool { return utf8.Valid(c.Body) && !bytes.ContainsAny(c.Body, "\x00\x01\x02\x03") }
	if !isGzip && (!labelled || isText()) {
		return nil
	}
	if !labelled {
		encoding = "gzip"
	}
	return refusal.InvalidRequest.Hint("The body is compressed with %s. Spotnana does not say that it takes that, "+
		"so send the body uncompressed, with no Content-Encoding.", encoding).On("Content-Encoding")
}

// checkJSONSize refuses a body that begins as JSON and is past a limit. Whether it is valid is for its route to say.
func checkJSONSize(body []byte) error {
	count := func(mark string) int { return bytes.Count(body, []byte(mark)) }
	if count(",") < maxListItems && count("{")+count("[") <= maxDepth {
		return nil
	}
	decoder := jsontext.NewDecoder(bytes.NewBuffer(body),
		jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
	var longList error
	for range schema.MaxTokens + 1 {
		_, err := decoder.ReadToken()
		depth := decoder.StackDepth()
		switch kind, items := decoder.StackIndex(depth); {
		case err != nil, depth == 0:
			return longList
		case depth > maxDepth:
			return refusal.InvalidRequest.Hint("The body's objects and lists are nested more than %d deep, at %.100s. "+
				"Make it flatter.", maxDepth, decoder.StackPointer())
		case kind == '[' && items > maxListItems && longList == nil:
			longList = refusal.TooLarge.Hint("The body has a list of more than %d items, at %.100s. "+
				"Send fewer at a time.", maxListItems, decoder.StackPointer().Parent())
		}
	}
	return refusal.TooLarge.Hint("The body has more than %d keys, values and brackets. Send less.", schema.MaxTokens)
}

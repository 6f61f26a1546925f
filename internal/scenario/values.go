package scenario

import (
	"bytes"
	"crypto/rsa"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"spotnana-sandbox/internal/clock"
)

// A selfDecoder is a type that reads itself from a node.
type selfDecoder interface {
	decode(d *decoder, n *node) error
}

// A Duration is written 90s, 1h30m or 2d.
type Duration time.Duration

// ParseDuration is time.ParseDuration with days, spaces and any case.
func ParseDuration(text string) (time.Duration, error) {
	const century = 100 * 365 * 24 * time.Hour
	plain := strings.ToLower(strings.ReplaceAll(text, " ", ""))
	if _, err := strconv.ParseFloat(plain, 64); err == nil && plain != "0" {
		return 0, fmt.Errorf("the duration %s has no unit. Write %[1]ss for seconds or %[1]sms for milliseconds", text)
	}
	plain, negative := strings.CutPrefix(plain, "-")
	var days time.Duration
	var dayErr error
	if count, rest, found := strings.Cut(plain, "d"); found {
		days, dayErr = time.ParseDuration(count + "h")
		plain = "0s" + rest
	}
	d, err := time.ParseDuration(plain)
	if err != nil || dayErr != nil || d < 0 || days < 0 {
		return 0, fmt.Errorf("%q is not a duration. Write it like 500ms, 90s, 1h30m or 2d", text)
	}
	if days > century/24 || d > century {
		return 0, fmt.Errorf("%s is more than a hundred years. Use a shorter duration", text)
	}
	d += 24 * days // the days were parsed as hours
	if negative {
		d = -d
	}
	return d, nil
}

// D returns the duration as the standard type.
func (d Duration) D() time.Duration { return time.Duration(d) }

func (d Duration) String() string { return clock.Exact(d.D()) }

// MarshalText writes the duration as a scenario does.
func (d Duration) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

func (d *Duration) decode(_ *decoder, n *node) error {
	if n.kind != scalar {
		return n.isNot("a duration like 90s")
	}
	parsed, err := ParseDuration(n.text)
	*d = Duration(parsed)
	return err
}

// A Delay is a duration, or a range to draw one from.
type Delay struct{ Min, Max Duration }

// MarshalText writes the delay as a scenario does.
func (d Delay) MarshalText() ([]byte, error) {
	if d.Min == d.Max {
		return d.Min.MarshalText()
	}
	return []byte(d.Min.String() + ".." + d.Max.String()), nil
}

func (d *Delay) decode(_ *decoder, n *node) error {
	if n.kind != scalar {
		return n.isNot("a duration like 2s, or a range like 100ms..1s")
	}
	from, to, isRange := strings.Cut(n.text, "..")
	if !isRange {
		to = from
	}
	least, err := ParseDuration(from)
	if err != nil {
		return err
	}
	most, err := ParseDuration(to)
	if err == nil && (least < 0 || most < least) {
		err = fmt.Errorf("the delay %s runs backwards. Write it like 2s or 100ms..1s", n.text)
	}
	d.Min, d.Max = Duration(least), Duration(most)
	return err
}

// rateLimit is RateLimit without its methods.
type rateLimit RateLimit

// MarshalJSON writes the limit as a scenario does.
func (r RateLimit) MarshalJSON() ([]byte, error) {
	if r.Off {
		return compactJSON("off"), nil
	}
	return json.Marshal(rateLimit(r))
}

func (r *RateLimit) decode(d *decoder, n *node) error {
	if n.kind != scalar {
		d.decode(n, (*rateLimit)(r))
		return nil
	}
	if on, err := parseBool(n.text); err != nil || on {
		return n.isNot("off, or a limit like {requests: 100, per: 5m}")
	}
	r.Off = true
	return nil
}

// States maps the names of states to values. A lone value is the state named "state".
type States map[string]string

// InitialState is the value of a state that no rule has set.
const InitialState = "start"

func (s *States) decode(d *decoder, n *node) error {
	if n.kind == scalar {
		*s = States{"state": n.text}
		return nil
	}
	d.decode(n, (*map[string]string)(s))
	return nil
}

// JSON is any value, with its keys in order and its numbers as they were typed.
type JSON []byte

// MarshalJSON returns the value.
func (j JSON) MarshalJSON() ([]byte, error) { return j, nil }

// UnmarshalJSON keeps the value.
func (j *JSON) UnmarshalJSON(value []byte) error {
	*j = slices.Clone(value)
	return nil
}

func (j *JSON) decode(_ *decoder, n *node) error {
	*j = n.raw
	if n.raw == nil {
		*j = n.appendJSON(nil)
	}
	return nil
}

// A Body is the bytes to send.
type Body struct {
	Data []byte
}

// MarshalText returns the body as text.
func (b Body) MarshalText() ([]byte, error) { return b.Data, nil }

// ContentType tells JSON, XML and HTML from plain text.
func (b Body) ContentType() string {
	start := bytes.ToLower(bytes.TrimSpace(b.Data[:min(len(b.Data), 64)]))
	switch {
	case bytes.HasPrefix(start, []byte("{")), bytes.HasPrefix(start, []byte("[")):
		return "application/json"
	case bytes.HasPrefix(start, []byte("<?xml")):
		return "application/xml"
	case bytes.HasPrefix(start, []byte("<")):
		return "text/html; charset=utf-8"
	}
	return "text/plain; charset=utf-8"
}

func (b *Body) decode(_ *decoder, n *node) error {
	if n.kind == scalar {
		b.Data = []byte(n.text)
	} else {
		b.Data = n.appendJSON(nil)
	}
	return nil
}

// A File is named relative to the scenario file, and is read when the scenario is loaded.
// A text with a line break is no name, but the content itself.
type File struct {
	Path string
	Data []byte
}

// MarshalText returns the file's path.
func (f File) MarshalText() ([]byte, error) { return []byte(f.Path), nil }

func (f *File) decode(d *decoder, n *node) (err error) {
	if n.kind != scalar {
		return n.isNot("a file's name")
	}
	if strings.Contains(n.text, "\n") {
		f.Path, f.Data = "the text in "+n.source.name, []byte(n.text)
		return nil
	}
	f.Path, f.Data, err = d.readBeside(n.source, n.text)
	n.file = f
	return err
}

// A KeyFile holds an RSA private key.
type KeyFile struct {
	File
	Key *rsa.PrivateKey
}

func (k *KeyFile) decode(d *decoder, n *node) error {
	if err := k.File.decode(d, n); err != nil {
		return err
	}
	text := DecodeText(k.Data)
	for block, rest := pem.Decode(text); block != nil && k.Key == nil; block, rest = pem.Decode(rest) {
		k.Key, _ = x509.ParsePKCS1PrivateKey(block.Bytes)
		if k.Key == nil {
			parsed, _ := x509.ParsePKCS8PrivateKey(block.Bytes)
			k.Key, _ = parsed.(*rsa.PrivateKey)
		}
	}
	if k.Key == nil || k.Key.N.BitLen() < 2048 {
		return errors.New(n.text + " holds no unencrypted RSA private key of 2048 bits or more. " +
			"Make one with: openssl genrsa 2048")
	}
	return nil
}

func parseBool(text string) (bool, error) {
	switch strings.ToLower(text) {
	case "true", "yes", "on":
		return true, nil
	case "false", "no", "off":
		return false, nil
	}
	return false, fmt.Errorf("expected true or false, but found %q", text)
}

var jsonNumber = regexp.MustCompile(`^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$`)

// appendJSON writes a node as JSON. Only what JSON itself would read as a number
// or a boolean becomes one, so 007, no and 2027-03-15 stay text.
func (n *node) appendJSON(out []byte) []byte {
	switch n.kind {
	case null, empty:
		return append(out, "null"...)
	case scalar:
		if !n.quoted && (n.text == "true" || n.text == "false" || jsonNumber.MatchString(n.text)) {
			return append(out, n.text...)
		}
		return append(out, compactJSON(n.text)...)
	case list:
		out = append(out, '[')
		for i, item := range n.items {
			if i > 0 {
				out = append(out, ',')
			}
			out = item.appendJSON(out)
		}
		return append(out, ']')
	}
	if n.raw != nil {
		return append(out, n.raw...)
	}
	out = append(out, '{')
	for i, p := range n.pairs {
		if i > 0 {
			out = append(out, ',')
		}
		out = append(out, compactJSON(p.key.text)...)
		out = p.value.appendJSON(append(out, ':'))
	}
	return append(out, '}')
}

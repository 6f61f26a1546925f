package journal

import (
	"encoding/json"
	"net/url"
	"strconv"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"spotnana-sandbox/internal/refusal/mask"
)

func TestTheOldestEntriesGoAndAreCounted(t *testing.T) {
	const sent = 100_000
	for _, size := range []int{0, 10 << 10} {
		j, message := New(nil), NewMessage(nil, make([]byte, size))
		for range sent {
			e := j.Begin(time.Time{})
			e.Request = message
			j.Offer(e, strconv.Itoa(e.ID))
			j.Add(e)
		}
		entries, dropped := j.Entries()
		if len(entries)+dropped != sent || len(entries) > MaxEntries || len(entries)*size > maxBytes || entries[len(entries)-1].ID != sent {
			t.Errorf("bodies of %d: kept %d, dropped %d", size, len(entries), dropped)
		}
		if values := len(j.flowByValue.young) + len(j.flowByValue.old); values > 4*MaxEntries {
			t.Errorf("%d offered values are remembered", values)
		}
	}
}

// Whatever a secret and the text around it are, the masked body is the same as for any other secret.
func FuzzMask(f *testing.F) {
	f.Add(`a"b\`, "x")
	f.Add("a&b=c: d", `password=`)
	f.Fuzz(func(t *testing.T, secret, other string) {
		if !utf8.ValidString(other) {
			t.Skip()
		}
		for _, encode := range []func(string) string{
			func(secret string) string {
				return url.Values{"a": {other}, "client_secret": {secret}, "z": {other}}.Encode()
			},
			func(secret string) string {
				body, _ := json.Marshal(map[string]string{"a": other, "password": secret, "z": other})
				return string(body)
			},
		} {
			if got, want := mask.Text(encode(secret)), mask.Text(encode("another")); got != want {
				t.Errorf("got %s, want %s", got, want)
			}
		}
		if line := Printable(secret); strings.ContainsAny(line, "\r\n\x1b") {
			t.Errorf("%q is not one plain line", line)
		}
	})
}

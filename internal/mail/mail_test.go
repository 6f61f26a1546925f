package mail

import (
	"strings"
	"testing"
	"unicode/utf8"
)

func TestCharsetsAndEncodings(t *testing.T) {
	for header, body := range map[string]string{
		"Content-Type: text/plain; charset=shift_jis":                                    "\x93\x8c\x8b\x9e",
		"Content-Type: text/plain; charset=\"UTF-8\"\nContent-Transfer-Encoding: BASE64": "5p2x5Lqs",
		"Content-Type: text/plain; charset=iso-2022-jp":                                  "\x1b$BEl5~\x1b(B",
		"Content-Type: multipart/mixed; boundary=missing":                                "東京",
	} {
		m := Decode([]byte("Subject: =?gb2312?B?tqu+qQ==?=\n =?utf-8?Q?_trip?=\n" + header + "\n\n" + body))
		if strings.TrimSpace(m.Text) != "東京" || m.Subject != "东京 trip" {
			t.Errorf("%s: got %q and %q", header, m.Subject, m.Text)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte("Subject: =?utf-8?Q?a?=\r\nTo: <a@b>\r\n\r\ncode 123456 https://x.example"))
	f.Add([]byte("Content-Type: multipart/mixed; boundary=b\n\n--b\nContent-Type: text/html\n\n<a href='http://x'>1234 pin</a>\n--b--"))
	f.Fuzz(func(t *testing.T, raw []byte) {
		m := Decode(raw)
		if !utf8.ValidString(m.Subject + m.Text + m.HTML) {
			t.Errorf("not UTF-8: %+v", m)
		}
		if m.OTP() != m.ReadOTP().Code {
			t.Errorf("the quick way gives %q, and the full one %+v", m.OTP(), m.ReadOTP())
		}
		if len(m.Parts) == 0 && m.HTMLWithImages() != m.HTML {
			t.Errorf("the page %q is not the HTML %q", m.HTMLWithImages(), m.HTML)
		}
		for _, link := range m.Links() {
			if !strings.HasPrefix(strings.ToLower(link), "http") {
				t.Errorf("the link %q is not to the web", link)
			}
		}
	})
}

// BenchmarkArrival is the reading that each mail gets as it arrives.
func BenchmarkArrival(b *testing.B) {
	words := strings.Repeat("Your trip is booked, and the itinerary is in the portal.\r\n", 6)
	for name, text := range map[string]string{"plain": words, "code": "Your login code is 482913.\r\n" + words} {
		raw := []byte("Subject: Your trip\n" + mixed("\n"+text, "Content-Type: text/html\n\n<p>"+text))
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				Decode(raw).Summary()
			}
		})
	}
}

package mail

import (
	"strings"
	"testing"
	"unicode/utf8"
)

func TestOTP(t *testing.T) {
	for text, want := range map[string]string{
		"Your verification code is 012345":                      "012345",
		"123456 is your Acme verification code.\n\n© 2026 Acme": "123456",
		"zip code 10018. Your one-time code is 998877.":         "998877",
		"Order 555123 has shipped. Your PIN: 4821":              "4821",
		"Enter this code:\n\n123 456\n":                         "123456",
		"Your code is 2024":                                     "2024",
		"Order 123456 has shipped":                              "",
		"The code costs 1234.50 today":                          "",
	} {
		if got := Decode([]byte("Subject: Hello\n\n" + text)).OTP(); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
	html := "Content-Type: text/html\n\n<style>.code {width: 1000 }</style><p>Your code</p><b>775533</b>"
	if got := Decode([]byte(html)).OTP(); got != "775533" {
		t.Errorf("in HTML: got %q", got)
	}
}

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
			t.Errorf("not UTF-8: %q", m)
		}
		if otp := m.OTP(); strings.Trim(otp, "0123456789") != "" {
			t.Errorf("the OTP is %q", otp)
		}
		for _, link := range m.Links() {
			if !strings.HasPrefix(strings.ToLower(link), "http") {
				t.Errorf("the link %q is not to the web", link)
			}
		}
	})
}

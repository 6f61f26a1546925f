package mail

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"mime/multipart"
	"mime/quotedprintable"
	"net/textproto"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func mixed(parts ...string) string {
	return "Content-Type: multipart/mixed; boundary=b\n\n--b\n" + strings.Join(parts, "\n--b\n") + "\n--b--\n"
}

func TestEachPartIsShownOnce(t *testing.T) {
	const inline, png = "Content-Disposition: inline\n", "Content-Type: image/png\nContent-ID: "
	const html = "Content-Type: text/html\n"
	for name, c := range map[string]struct{ source, subject, text, html, files, problem string }{
		"no Content-Type": {source: "Subject: a\n\nGrüße", subject: "a", text: "Grüße"},
		"labelled ASCII":  {source: "Content-Type: text/plain; charset=us-ascii\n\nGrüße", text: "Grüße"},
		"mbox":            {source: "From a@b Mon Sep 13 09:00:00 2027\nSubject: a\n\nb", subject: "a", text: "b"},
		"BOM and CRLF":    {source: "\ufeffSubject: a\r\n\r\nb", subject: "a", text: "b"},
		"no headers":      {source: "From here on, text", text: "From here on, text"},
		"inline bodies":   {source: mixed(inline+"\none", inline+html+"\n<p>two"), text: "one", html: "<p>two"},
		"bare parts":      {source: mixed("\none", "\ntwo"), text: "one\ntwo"},
		"no blank line":   {source: "Content-Type: multipart/mixed; boundary=b\nhello\n--b\n" + html + "\none", html: "one"},
		"meta charset":    {source: html + "\n<meta charset=koi8-r>\xc4\xc1", html: "<meta charset=koi8-r>да"},
		"named text":      {source: mixed("\none", "Content-Type: text/plain; name=a b.txt\n\ntwo"), text: "one", files: "a b.txt=two"},
		"forwarded":       {source: mixed("Content-Type: message/rfc822\n\nSubject: a\n\nb"), files: "=Subject: a\n\nb"},
		"name in sections": {
			source: mixed("Content-Disposition: attachment; filename*0*=iso-8859-1''%E9; filename*1=.txt\n\n\xe9"),
			files:  "é.txt=\xe9",
		},
		"images": {
			source: mixed(html+"\n<img src='CID:a%40b'>cid:c", png+"<a@b>\n\nshown", png+"<c>\n\nunused"),
			html:   "<img src='CID:a%40b'>cid:c", files: "=unused inline=shown",
		},
		"false base64":    {source: "Content-Transfer-Encoding: base64\n\nHi, all!", text: "Hi, all!", problem: "base64"},
		"unknown charset": {source: "Content-Type: text/plain; charset=x-own\n\na", text: "a", problem: "x-own"},
		"lost boundary":   {source: "Content-Type: multipart/mixed; boundary=b\n\na", text: "a", problem: "boundary"},
	} {
		m := Decode([]byte(c.source))
		var files []string
		for _, part := range m.Parts {
			if part.Inline {
				part.Name = "inline"
			}
			files = append(files, part.Name+"="+string(part.Content))
		}
		got := []string{m.Subject, m.Text, m.HTML, strings.Join(files, " ")}
		if want := []string{c.subject, c.text, c.html, c.files}; !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
		if problems := strings.Join(m.Problems, " "); !strings.Contains(problems, c.problem) || c.problem == "" && problems != "" {
			t.Errorf("%s: the problems are %q", name, problems)
		}
	}
}

func TestPastALimitTheSourceIsShown(t *testing.T) {
	deep := "\ncore"
	for i := range maxDepth + 1 {
		deep = fmt.Sprintf("Content-Type: multipart/mixed; boundary=b%d\n\n--b%[1]d\n%s\n--b%[1]d--", i, deep)
	}
	wide := mixed(slices.Repeat([]string{"\nx"}, maxParts+1)...)
	for _, source := range []string{deep, wide, "X: " + strings.Repeat("x", MaxHeader) + "\n\nbody"} {
		_, body, _ := strings.Cut(source, "\n\n")
		if m := Decode([]byte(source)); m.Text != body || len(m.Problems) != 1 {
			t.Errorf("%.50q: got %.50q and %q", source, m.Text, m.Problems)
		}
	}
}

// The standard library writes the mail.
func TestAnAttachmentIsTheBytesThatWereSent(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		content := rapid.SliceOf(rapid.Byte()).Draw(t, "content")
		encoding := rapid.SampledFrom([]string{"base64", "quoted-printable", "binary"}).Draw(t, "encoding")
		var source bytes.Buffer
		parts := multipart.NewWriter(&source)
		fmt.Fprintf(&source, "Content-Type: multipart/mixed; boundary=%s\r\n\r\n", parts.Boundary())
		part, _ := parts.CreatePart(textproto.MIMEHeader{
			"Content-Type":              {"text/csv; charset=windows-1252"},
			"Content-Transfer-Encoding": {encoding},
		})
		switch encoding {
		case "base64":
			_, _ = part.Write(base64.StdEncoding.AppendEncode(nil, content))
		case "quoted-printable":
			encoder := quotedprintable.NewWriter(part)
			encoder.Binary = true
			_, _ = encoder.Write(content)
			_ = encoder.Close()
		default:
			_, _ = part.Write(content)
		}
		_ = parts.Close()
		if files := Decode(source.Bytes()).Attachments(); len(files) != 1 || !bytes.Equal(files[0].Content, content) {
			t.Fatalf("got %+v", files)
		}
	})
}

func TestHTMLIsReadAsInABrowser(t *testing.T) {
	for page, want := range map[string]struct{ text, links string }{
		`<a href="https://x/?b=1&region=eu&timestamp=5&amp;c">a</a>`:  {"a", "https://x/?b=1&region=eu&timestamp=5&c"},
		"<A HREF=https://x/a>a</A> <a href=' https://x/\nb '>b</a>":   {"a b", "https://x/a https://x/b"},
		`<base href="https://x/a/"><a href=b></a><a href=mailto:a@b>`: {"", "https://x/a/b"},
		`<!-- <a href="https://x">a</a> --><link href="https://x">b`:  {"b", ""},
		`<p title="a>b">1 < 2 &amp; <b>48</b>29<p>next<br>line`:       {"1 < 2 & 4829\nnext\nline", ""},
		`<title>a</title><style>.h{display:none}</style><p class=h>b`: {"", ""},
		`<div hidden><p>a</div><div style="font-size:0">b</div><td>c`: {"c", ""},
	} {
		m := Decode([]byte("Content-Type: text/html\n\n" + page))
		if links := strings.Join(m.Links(), " "); m.HTMLText() != want.text || links != want.links {
			t.Errorf("%s: got %q and %q", page, m.HTMLText(), links)
		}
	}
}

func TestOnlyImagesAreFilledIn(t *testing.T) {
	const image = "Content-Type: image/png\nContent-ID: "
	page := `<img src="cid:a"><img src="cid:ab"><p style="background:url(cid:a)">cid:a`
	m := Decode([]byte(mixed("Content-Type: text/html\n\n"+page, image+"<a>\n\n1", image+"<ab>\n\n2")))
	const one, two = "data:image/png;base64,MQ==", "data:image/png;base64,Mg=="
	if want := `<img src="` + one + `"><img src="` + two + `"><p style="background:url(` + one + `)">cid:a`; m.HTMLWithImages() != want {
		t.Errorf("got %s", m.HTMLWithImages())
	}
}

func TestAnAttachmentThatTheHTMLShowsIsBoth(t *testing.T) {
	m := Decode([]byte("Content-Type: multipart/mixed; boundary=b\n\n--b\nContent-Type: text/html\n\n<img src=\"cid:a\">\n" +
		"--b\nContent-Type: image/png\nContent-ID: <a>\nContent-Disposition: attachment; filename=a.png\n\nx\n--b--\n"))
	if len(m.Attachments()) != 1 || !strings.Contains(m.HTMLWithImages(), "data:image/png") {
		t.Errorf("the attachments are %v, and the page is %q", m.Attachments(), m.HTMLWithImages())
	}
}

package e2e

import (
	"bufio"
	"encoding/base64"
	"fmt"
	"net/smtp"
	"net/textproto"
	"net/url"
	"os/exec"
	"strings"
	"testing"

	"golang.org/x/net/websocket"
)

func (b *box) smtp() string { return strings.TrimPrefix(b.urls["mailbox"], "smtp://") }

func (b *box) trySend(message string, to ...string) error {
	return smtp.SendMail(b.smtp(), nil, "app@partner.example", to, []byte(message))
}

func (b *box) send(message string, to ...string) {
	b.t.Helper()
	if err := b.trySend(message, to...); err != nil {
		b.t.Fatal(err)
	}
}

const pixel = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg=="

// richMail is mixed(alternative(text, related(html, png)), pdf).
func richMail(subject, html string) string {
	return "From: Trips <trips@partner.example>\nTo: Ann <ann@x.example>\nsubject: " + subject + `
Content-Type: multipart/mixed; boundary=mixed

--mixed
Content-Type: multipart/alternative; boundary=alt

--alt
Content-Type: text/plain; charset=iso-8859-1
Content-Transfer-Encoding: quoted-printable

Your itin=
erary for Gen=E8ve, 2027: https://x.example/t?a=3D1. The code is 4821.
--alt
Content-Type: multipart/related; boundary=rel

--rel
Content-Type: text/html; charset=utf-8

<img id="logo" alt="" src="cid:logo"><a href="https://x.example/h?a=1&amp;b=2">Open</a>` + html + `
--rel
Content-Type: image/png
Content-ID: <logo>
Content-Transfer-Encoding: base64

` + pixel + `
--rel--
--alt--
--mixed
Content-Type: application/pdf
Content-Disposition: attachment; filename*=utf-8''r%C3%A9sum%C3%A9.pdf
Content-Transfer-Encoding: base64

JVBERi0=
--mixed--
`
}

func TestMailIsDecoded(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	b.send(richMail("=?utf-8?Q?Z=C3=BCrich_trip?=", ""), "ann@x.example", "hidden@x.example")
	b.send("Subject: caf\xe9\n\nNo charset: na\xefve, order 123456", "joann@x.example")
	b.send("not a header at all", "other@xn--bcher-kva.example")
	b.control("GET mail?to="+url.QueryEscape("other@bücher.example")).has("total", "1")

	mail := b.control("GET mail?to=ANN@x.example").has("total", "1").at("messages.0")
	mail.has("subject", "Zürich trip", "from", "app@partner.example", "bcc", "[hidden@x.example]", "otp", "4821",
		"attachments.#", "1", "attachments.0.name", "résumé.pdf")
	mail.has("links", "[https://x.example/h?a=1&b=2 https://x.example/t?a=1]")
	contains(t, mail.text("text"), "itinerary for Genève")
	for _, query := range []string{"to=hidden@x.example", "q=" + url.QueryEscape("ZÜRICH"), "q=itinerary", "q=" + url.QueryEscape("genève")} {
		b.control("GET mail?"+query).has("total", "1", "messages.0.id", mail.text("id"))
	}
	base := "GET mail/" + mail.text("id")
	page := b.control(base + "/html")
	contains(t, page.body, "data:image/png;base64,"+pixel)
	page.headerHas("Content-Security-Policy", "sandbox", "default-src 'none'")
	equal(t, b.control(base+"/parts/"+mail.text("attachments.0.index")).body, "%PDF-")
	equal(t, b.otp("ann@x.example"), "4821")

	all := b.control("GET mail").has("messages.1.subject", "café", "messages.1.otp", "")
	contains(t, all.each("messages", "text"), "not a header at all", "naïve")
	b.control("DELETE mail/" + mail.text("id"))
	b.control("GET mail").has("total", "2")
}

func TestSMTPTakesAnybody(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	encode := func(text string) string { return base64.StdEncoding.EncodeToString([]byte(text)) }
	for _, auth := range [][]string{{"AUTH PLAIN " + encode("\x00a\x00b")}, {"AUTH LOGIN", encode("a"), encode("b")}, {"AUTH LOGIN " + encode("a"), encode("b")}} {
		conn := must(textproto.Dial("tcp", b.smtp()))
		defer conn.Close()
		say := func(line string) string {
			if line != "" {
				equal(t, conn.PrintfLine("%s", line), nil)
			}
			code, text, _ := conn.ReadResponse(0)
			return fmt.Sprint(code, " ", text)
		}
		contains(t, say(""), "220")
		offered := say("EHLO test")
		contains(t, offered, "AUTH PLAIN LOGIN", "SMTPUTF8", "8BITMIME")
		lacks(t, offered, "STARTTLS")
		var last string
		for _, line := range auth {
			last = say(line)
		}
		contains(t, last, "235")
		contains(t, say("MAIL FROM:<> SMTPUTF8")+say("RCPT TO:<zoë@x.example>")+say("DATA"), "354")
		contains(t, say("Subject: long\r\n\r\n"+strings.Repeat("x", 100_000)+"\r\n."), "250")
	}
	b.control("GET mail?brief=true&to="+url.QueryEscape("zoë@x.example")).has("total", "3")
}

func TestOversizedMailIsRefused(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	contains(t, fmt.Sprint(b.trySend(strings.Repeat(strings.Repeat("x", 1023)+"\n", 25<<10+10), "a@x.example")), "552")
	b.control("GET journal").has("entries.0.reason", "too_large")
	b.send("Subject: small\n\n.", "a@x.example")
	b.control("GET mail").has("total", "1")
}

func TestManyLargeMailsAtOnceArriveWhole(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	text := "Subject: large\r\n\r\n" + strings.Repeat(strings.Repeat("x", 1022)+"\r\n", 2<<10+1)
	race(4, func(int) int {
		if err := b.trySend(text, "a@x.example"); err != nil {
			t.Error(err)
		}
		return 0
	})
	newest := b.control("GET mail?brief=true").has("total", "4").text("messages.0.id")
	sameText(t, b.control("GET mail/"+newest+"/source").body, text)
}

func TestMailboxRules(t *testing.T) {
	t.Parallel()
	b := start(t, `
mailbox:
  rules:
    - {when: {to: "BUSY@*"}, times: 1, respond: {status: 451, body: Try later}}
    - {when: {from: app@partner.example, header: {Subject: spam}}, fault: drop}
    - {when: {to: reset@x.example}, fault: reset}
    - {when: {to: lost@x.example}, fault: lost-reply}
    - {when: {user: acme-traveler}, delay: 1s}`)
	contains(t, fmt.Sprint(b.trySend("\nx", "busy@x.example")), "451", "Try later")
	b.send("\nx", "busy@x.example")
	b.send("Subject: spam\n\nx", "dropped@x.example")
	fails(t, b.trySend("\nx", "reset@x.example"))
	fails(t, b.trySend("\nx", "lost@x.example"))
	equal(t, b.control("GET mail").each("messages", "to.0"), "lost@x.example busy@x.example")

	b.signUp(traveler, password).is(202)
	first := b.otp(traveler)
	b.signUp(traveler, password).is(202)
	b.confirm(traveler, b.otp(traveler)).is(200) // it waited for the second mail
	contains(t, b.control("GET mail").each("messages", "otp"), first)
}

func TestMailHogAPI(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	equal(t, strings.TrimSpace(b.call(console, "GET /api/v2/messages").body),
		`{"total":0,"count":0,"start":0,"items":[]}`)
	equal(t, strings.TrimSpace(b.call(console, "GET /api/v1/messages").body), `[]`)
	for i := range 260 {
		b.send(fmt.Sprintf("Subject: n%d\n\nx", i), "bulk@x.example")
	}
	stream, err := b.client.Get(b.urls[console] + "/api/v1/events")
	equal(t, err, nil)
	defer stream.Body.Close()
	socket := must(websocket.Dial(strings.Replace(b.urls[console], "http", "ws", 1)+"/api/v2/websocket", "", b.urls[console]))
	defer socket.Close()
	b.send(richMail("=?utf-8?Q?Z=C3=BCrich_trip?=", ""), "ann@x.example", "hidden@x.example")

	b.call(console, "GET /api/v2/messages").has("total", "261", "count", "50")
	b.call(console, "GET /api/v2/messages?start=1&limit=999").
		has("count", "250", "start", "1", "items.0.Content.Headers.Subject.0", "n259")
	for _, query := range []string{"kind=to&query=hidden@", "kind=from&query=trips@", "kind=containing&query=" + url.QueryEscape("zürich")} {
		b.call(console, "GET /api/v2/search?"+query).has("total", "1")
	}
	message := b.call(console, "GET /api/v1/messages").has("#", "261").at("0")
	message.has("Content.Headers.subject.0", "=?utf-8?Q?Z=C3=BCrich_trip?=", "From.Mailbox", "app",
		"To.1.Mailbox", "hidden", "MIME.Parts.1.Body", "JVBERi0=")

	var pushed string
	equal(t, websocket.Message.Receive(socket, &pushed), nil)
	lines := bufio.NewScanner(stream.Body)
	for lines.Scan() && !strings.HasPrefix(lines.Text(), "data: ") {
		continue
	}
	contains(t, pushed, message.text("ID"))
	contains(t, lines.Text(), message.text("ID"))

	one := " /api/v1/messages/" + url.QueryEscape(message.text("ID"))
	b.call(console, "GET"+one).has("ID", message.text("ID"))
	contains(t, b.call(console, "GET"+one+"/download").body, "Gen=E8ve")
	equal(t, b.call(console, "GET"+one+"/mime/part/1/download").body, "%PDF-")
	b.call(console, "POST"+one+"/release").is(501).has("error", "unsupported")
	b.call(console, "GET /api/v2/jim").is(404).has("error", "not_found")
	b.call(console, "GET /api/v2/search?kind=x&query=y").is(400).has("error", "invalid_request")
	equal(t, b.call(console, "DELETE"+one).is(200).body, "")
	b.call(console, "GET"+one).is(404).has("error", "not_found")
	equal(t, b.call(console, "DELETE /api/v1/messages").is(200).body, "")
	b.call(console, "GET /api/v2/messages").has("total", "0")
}

func (b *box) hogSearch(kind, query string) reply {
	b.t.Helper()
	return b.call(console, "GET /api/v2/search?"+form("kind", kind, "query", query).Encode()).is(200)
}

func TestMailHogSearchesSourceAndText(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	b.send(richMail("=?utf-8?Q?Z=C3=BCrich?=\n trip", `<p class="ÉTÉ">`), "hidden@x.example")
	b.send("Subject: other\n\nx", "other@x.example")
	id := b.control("GET mail").text("messages.1.id")
	for kind, queries := range map[string][]string{
		"from":       {"Trips <trips@partner.example>"},
		"to":         {"ann <ann@x.example>", "hidden@"},
		"containing": {"a=1&amp;b=2", "a=1&b=2", "Gen=E8ve", "genève", `class="été"`, "BCrich?= trip", "JVBERi0", id},
	} {
		for _, query := range queries {
			b.hogSearch(kind, query).has("total", "1", "items.0.ID", id)
		}
	}
	b.hogSearch("containing", "subject").has("total", "0") // only a header's name
	b.hogSearch("from", "ann@").has("total", "0")

	part := b.call(console, "GET /api/v1/messages/"+id+"/mime/part/1/download")
	equal(t, part.header.Get("Content-Disposition"), "attachment; filename*=utf-8''r%C3%A9sum%C3%A9.pdf")
	for _, path := range []string{"/api/v1/messages", "/api/v1/messages/" + id, "/api/v2/search", "/api/v2/jim"} {
		b.call(console, "OPTIONS "+path).is(200)
	}
	b.call(console, "DELETE /api/v2/jim").refused(404, "not_found", "rules")
	b.call(console, "PUT /api/v2/jim").refused(404, "not_found")
	b.call(console, "POST /api/v2/jim").refused(501, "unsupported", "rules")
}

func TestAnAttachmentKeepsItsCharset(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	b.send("Content-Type: text/csv; charset=windows-1252; name=a.csv\n\ncaf\xe9\n", "a@x.example")
	file := b.control("GET mail/" + b.control("GET mail").text("messages.0.id") + "/parts/0")
	equal(t, file.body, "caf\xe9\r\n")
	equal(t, file.header.Get("Content-Type"), "text/csv; charset=windows-1252")
}

func TestNodemailerAndTheMailHogClient(t *testing.T) {
	t.Parallel()
	needNode(t, "nodemailer", "mailhog")
	b := start(t, "")
	b.signUp(traveler, password).is(202)
	otp := b.otp(traveler)
	out, err := exec.Command("node", "testdata/mailhog-client.js", b.urls[console], b.urls["mailbox"]).CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	seen := reply{t: t, body: string(out)}.has("subject", "Zürich", "text", "Grüezi",
		"attachment", "plan.txt", "left", "0")
	contains(t, seen.text("otpText"), "code is "+otp)
}

func TestHeadersInOddCharsetsAreReadOrNamed(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	read := func(label string) reply {
		b.send("Subject: =?"+label+"?B?0enWpMLr?=\r\n\r\nx", traveler)
		return b.control("GET mail/" + b.control("GET mail").text("messages.0.id"))
	}
	lacks(t, read("eucgb2312_cn").has("subject", "验证码").body, "cannot be read")
	contains(t, read("x-nobodys").text("problems.0"), "The header Subject", "x-nobodys")
}

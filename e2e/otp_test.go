package e2e

import (
	"fmt"
	"net/smtp"
	"os/exec"
	"strings"
	"testing"
)

const ann = "ann@x.example"

// lookForOTP does not wait.
func (b *box) lookForOTP(email string, filters ...string) reply {
	b.t.Helper()
	return b.call(console, "GET /control/otp?"+form(append(filters, "email", email, "wait", "0")...).Encode())
}

func TestThePendingOTPOutlastsOtherMail(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	b.signUp(traveler, password).is(202)
	pending := b.otp(traveler)
	for range 120 {
		b.send("Subject: Booked\n\nYour confirmation code is QX7PLM for flight 1482.", traveler)
	}
	b.lookForOTP(traveler).has("otp", pending)
	b.send("Subject: Sign in\n\nYour login code is 482913.", traveler)
	b.lookForOTP(traveler).has("otp", "482913")
	b.lookForOTP(traveler, "from", "spotnana").has("otp", pending)
	b.confirm(traveler, pending).is(200)
	b.lookForOTP(traveler, "from", "spotnana").refused(404, "otp_missing", "used or replaced")
}

func TestNoStaleOrUndeliveredOTP(t *testing.T) {
	t.Parallel()
	b := start(t, "mailbox: {rules: [{when: {from: no-reply@*}, fault: drop}]}")
	b.lookForOTP(ann).refused(404, "otp_missing", "No mail at all")
	b.send("To: cy@x.example\nSubject: First\n\nYour code is 482913.", ann, traveler)
	b.lookForOTP("cy@x.example").refused(404, "otp_missing", `"First"`, "only in a header")

	b.send("Subject: Welcome\n\nGood to have you.", ann)
	b.lookForOTP("ANN@x.example").has("otp", "482913")
	b.send("Subject: Second\n\nYour code is blue-fox-run, for order 77120045.", ann)
	b.lookForOTP(ann).refused(404, "otp_missing", `"Second" from "app@partner.example"`,
		`77120045 follows "order"`, "stale")

	b.advance("1s")
	b.signUp(traveler, password).is(202)
	b.lookForOTP(traveler).refused(404, "otp_missing", "before the pending sign-up")
}

func TestOTPFilters(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	b.send("From: =?utf-8?Q?B=C3=BCro?= <a+b@x.example>\nSubject: Sign in\n\nYour code is 482913.", ann)
	first := b.lookForOTP(ann).text("id")
	b.lookForOTP(ann, "after", first).refused(404, "otp_missing", "too early")
	b.advance("1h")
	between := b.control("GET clock").text("now")
	b.advance("1h")
	b.send("Content-Type: text/html\nSubject: Words\n\n<p>Say <b>blue-fox</b> <a href='https://x.example/?t=a1'>here</a>", ann)
	b.send("Subject: Approve\n\nYour code is 731904.", ann)

	for _, filter := range [][]string{{"from", "BÜRO"}, {"from", "a+b@x.example"}, {"subject", "sign IN"}} {
		b.lookForOTP(ann, filter...).has("otp", "482913", "id", first)
	}
	b.lookForOTP(ann, "after", first).has("otp", "731904")
	b.lookForOTP(ann, "after", between).has("otp", "731904")
	b.lookForOTP(ann, "after", between, "subject", "Sign in").refused(404, "otp_missing", "does not match subject")
	b.lookForOTP(ann, "pattern", `Say (\S+)`).refused(404, "otp_missing", "same sender")
	b.lookForOTP(ann, "subject", "Words", "pattern", `Say (\S+)`).has("otp", "blue-fox")
	b.lookForOTP(ann, "subject", "Words", "pattern", `https://\S+`).has("otp", "https://x.example/?t=a1")
	b.lookForOTP(ann, "pattern", `(?<=is )\d+`).refused(400, "invalid_request", "lookaround")
	b.lookForOTP(ann, "pattern", `\d*`).refused(400, "invalid_request", "empty")
	b.lookForOTP(ann, "after", "yesterday").refused(400, "invalid_request", "neither the id")

	flags := []string{"--from", "app@", "--subject", "words", "--after", first, "--pattern", `blue-\w+`}
	command := exec.Command(binary(), append([]string{"otp", ann, "--url", b.urls[console]}, flags...)...)
	equal(t, strings.TrimSpace(string(must(command.Output()))), "blue-fox")

	b.send("Subject: Words\n\nSomething else", ann)
	b.lookForOTP(ann, "pattern", `Say (\S+)`).refused(404, "otp_missing", "same subject")
}

func TestANewerMailAboutAccessMakesACodeStale(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	const old, digits = "Subject: Your code is 111222\n\nYour verification code is 111222", `code is (\d+)`
	for _, c := range []struct{ newer, guessed, matched string }{
		{newer: "Subject: Your code is ABCD\n\nYour verification code is ABCD", guessed: "ABCD"},
		{newer: "Subject: Reset your password\n\nType these words to continue: red-fox-lamp"},
		{newer: "Subject: Sign in\n\nOpen https://x.example/magic"},
		{newer: "Subject: Confirm\nContent-Type: text/html\n\n<img src=cid:code>"},
		{
			newer:   "Subject: Confirm\nContent-Type: text/html\n\n<img alt='Your verification code is 333444'>",
			guessed: "333444", matched: "333444",
		},
		{newer: "Subject: Welcome\n\nGood to have you.", guessed: "111222", matched: "111222"},
	} {
		t.Run(c.newer, func(t *testing.T) {
			b := b.in(t)
			b.send(old, ann)
			b.send(c.newer, ann)
			for pattern, want := range map[string]string{"": c.guessed, digits: c.matched} {
				if got := b.lookForOTP(ann, "pattern", pattern); want == "" {
					got.refused(404, "otp_missing", "stale")
				} else {
					got.has("otp", want)
				}
			}
		})
	}
	b.send(old, ann)
	equal(t, smtp.SendMail(b.smtp(), nil, "other@x.example", []string{ann}, []byte("Subject: Sign in\n\nHello")), nil)
	b.lookForOTP(ann).has("otp", "111222")
}

func TestTheAfterFilterWorksOnceItsMailIsDeleted(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	b.send("\nYour login code is 111222", ann)
	b.send("\nYour login code is 333444", ann)
	id := b.lookForOTP(ann).text("id")
	b.call(console, "DELETE /control/mail/"+id).is(204)
	b.lookForOTP(ann, "after", id).refused(404, "otp_missing", "too early")
	b.call(console, "DELETE /control/mail").is(204)
	b.send("\nYour login code is 555666", ann)
	b.lookForOTP(ann, "after", id).has("otp", "555666")
	b.lookForOTP(ann, "after", "A.99@spotnana-sandbox").refused(400, "invalid_request", "neither the id")
}

func TestAnExpiredOTPSaysSo(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	b.signUp(traveler, password).is(202)
	code := b.otp(traveler)
	lacks(t, b.lookForOTP(traveler).clean().body, "expired")
	b.advance("1h")
	b.lookForOTP(traveler).has("otp", code, "expired", "true").warns("otp_expired")
	command := exec.Command(binary(), "otp", traveler, "--url", b.urls[console])
	var warning strings.Builder
	command.Stderr = &warning
	equal(t, strings.TrimSpace(string(must(command.Output()))), code)
	contains(t, warning.String(), "has expired")
}

func TestAMailDelayedAcrossAResetIsRefused(t *testing.T) {
	t.Parallel()
	b := start(t, "mailbox: {rules: [{when: {to: ann@*}, delay: 2s}]}")
	sent := make(chan error, 1)
	go func() { sent <- b.trySend("\nx", ann) }()
	eventually(t, "the mailbox's reply", func() bool {
		b.control("POST reset")
		return len(sent) > 0
	})
	contains(t, fmt.Sprint(<-sent), "451", "was reset")
	b.send("\nx", traveler)
	equal(t, b.control("GET mail").each("messages", "to.0"), traveler)
}

// testdata/v1-mail.db has three mails as the first release stored them, with the codes 4242 and 1482, and no records.
func TestMailOfAnEarlierReleaseIsReadAgain(t *testing.T) {
	t.Parallel()
	dir := folderWith(t, readFile("testdata/v1-mail.db"))
	b := start(t, "", inFolder(dir))
	list := b.control("GET mail?brief=true").has("total", "3", "messages.1.otp", "", "messages.2.otp", "482913")
	b.lookForOTP(ann).has("otp", "482913")
	b.lookForOTP("cy@x.example").refused(404, "otp_missing")
	b.control("GET mail?"+form("q", "grüße").Encode()).has("total", "1")
	b.control("GET mail/"+list.text("messages.0.id")).has("links.0", "https://x.example/?token=abc&region=eu")
	b.hogSearch("from", "App <app@x.example>").has("total", "1")
}

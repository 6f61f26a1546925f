package e2e

import (
	"net/http"
	"strconv"
	"strings"
	"testing"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"
)

// rightSignature returns the bare one that the Standard Webhooks library makes for a delivery.
func rightSignature(event reply) string {
	since := must(time.ParseDuration(event.header.Get("x-spotnana-webhook-timestamp") + "s"))
	signer, id := must(standardwebhooks.NewWebhook(hookSecret)), event.header.Get("x-spotnana-webhook-id")
	return strings.TrimPrefix(must(signer.Sign(id, time.Unix(0, 0).Add(since), []byte(event.body))), "v1,")
}

// judgedWith runs the contract on a receiver that verifies rightly, except where flaw gives a status.
func judgedWith(b *box, rc *receiver, flaw func(event reply) int) reply {
	rc.answers(func(w http.ResponseWriter, _ *http.Request, event reply) {
		if status := flaw(event); status != 0 {
			w.WriteHeader(status)
		} else if verifyByLibrary(event, hookSecret, true) != nil {
			w.WriteHeader(http.StatusUnauthorized)
		}
	})
	return b.check("{contract: webhook}")
}

func statusIf(holds bool, status int) int {
	if holds {
		return status
	}
	return 0
}

func TestTheWebhookContractTriesEachType(t *testing.T) {
	t.Parallel()
	rc := newReceiver(t)
	b := start(t, rc.world("events: [TRAVELER_V2, PNR_APPROVAL, SERVICE_CHARGE, TRIP_DETAILS_V3, PNR_V3]"))
	judgedWith(b, rc, func(reply) int { return 0 }).has("outcome", "passed", "warnings", "")
	for _, kind := range []string{"PNR_V3", "TRIP_DETAILS_V3", "TRAVELER_V2", "SERVICE_CHARGE"} {
		for status, hint := range map[int]string{200: "wrong secret", 500: "a good event"} {
			flaw := func(event reply) int { return statusIf(event.text("event_type") == kind, status) }
			contains(t, judgedWith(b, rc, flaw).has("outcome", "failed").text("message"), kind, hint)
		}
	}
	b.control("GET webhooks").has("total", "0")
}

func TestTheWebhookContractFindsLaxVerifiers(t *testing.T) {
	t.Parallel()
	rc := newReceiver(t)
	b := start(t, rc.world(""))
	empty := judgedWith(b, rc, func(event reply) int {
		given := event.header.Values(signatureHeader)
		return statusIf(len(given) == 1 && given[0] == "", 200)
	})
	contains(t, empty.has("outcome", "failed").text("message"), "empty signature header")
	short := judgedWith(b, rc, func(event reply) int {
		given := event.header.Get(signatureHeader)
		return statusIf(given != "" && strings.HasPrefix(rightSignature(event), given), 200)
	})
	contains(t, short.has("outcome", "failed").text("message"), "only the start")
	lastOnly := judgedWith(b, rc, func(event reply) int {
		return statusIf(!strings.HasSuffix(event.header.Get(signatureHeader), rightSignature(event)), 401)
	})
	contains(t, lastOnly.has("outcome", "passed", "warnings.#", "1").text("warnings.0.hint"), "not only the last")
}

func TestWebhookChecksNameTheirCause(t *testing.T) {
	t.Parallel()
	rc := newReceiver(t).verifies()
	b := start(t, rc.world(""))
	b.passes("{contract: webhook, org: globex}")
	contains(t, rc.take(1)[0].body, "@globex.example")
	skips := func(b *box, check, message string) {
		t.Helper()
		contains(t, b.check(check).has("outcome", "skipped").text("message"), message)
	}
	skips(b, "{contract: webhook, org: umbrella}", "No subscription hears of umbrella")
	skips(b, "{flow: webhook, user: umbrella-traveler}", "does not hear of umbrella-traveler")
	causes := map[string]string{"events: [PNR_APPROVAL]": "PNR_APPROVAL", "active: false": "inactive"}
	for more, message := range causes {
		b := start(t, rc.world(more))
		skips(b, "{flow: webhook}", message)
		skips(b, "{contract: webhook}", message)
	}
}

func TestATryThatARuleAnswersHasItsUser(t *testing.T) {
	t.Parallel()
	b := start(t, "extends: [default, failing-webhook]")
	b.check("{contract: webhook, org: acme}").has("outcome", "failed")
	b.book("car", "serviceFee", 5)
	b.deliveriesAre("state=delivered", "4")
	users := strings.Fields(b.control("GET journal?status=503").has("total", "6").each("entries", "user"))
	equal(t, len(users), 6)
}

func TestTheWebhookContract(t *testing.T) {
	t.Parallel()
	rc := newReceiver(t)
	b := start(t, rc.world(""))
	judged := func(refuses func(event reply) bool) reply {
		rc.answers(func(w http.ResponseWriter, _ *http.Request, event reply) {
			if refuses(event) {
				w.WriteHeader(http.StatusUnauthorized)
			}
		})
		return b.check("{contract: webhook}")
	}
	wrong := func(event reply) bool { return verifyByLibrary(event, hookSecret, true) != nil }
	signatureOf := func(event reply) string { return event.header.Get(signatureHeader) }
	failsWith := func(result reply, message string) {
		t.Helper()
		contains(t, result.has("outcome", "failed").text("message"), message)
	}
	judged(wrong).has("outcome", "passed", "warnings", "")
	onlyPrefixed := judged(func(event reply) bool { return verifyByLibrary(event, hookSecret, false) != nil })
	contains(t, onlyPrefixed.has("outcome", "passed").text("warnings.0.hint"), "only a signature that begins with v1,")
	timeless := judged(func(event reply) bool {
		sent := must(strconv.ParseInt(event.header.Get("x-spotnana-webhook-timestamp"), 10, 64))
		return time.Since(time.Unix(sent, 0)) < 30*time.Minute && wrong(event)
	})
	contains(t, timeless.has("outcome", "passed").text("warnings.0.hint"), "an hour ago")

	failsWith(judged(func(reply) bool { return false }), "wrong secret")
	failsWith(judged(func(reply) bool { return true }), "a good event")
	failsWith(judged(func(event reply) bool { return signatureOf(event) != "" && wrong(event) }), "no signature")
	failsWith(
		judged(func(event reply) bool { return strings.Contains(signatureOf(event), " ") || wrong(event) }),
		"two signatures",
	)
	failsWith(judged(func(event reply) bool {
		event.body = jsonText(event.editable())
		return wrong(event)
	}), "unusual spacing")
	rc.answersWith(204)
	failsWith(b.check("{contract: webhook}"), "not 204")
	b.control("GET webhooks").has("total", "0")
	start(t, "").check("{contract: webhook}").has("outcome", "skipped")
}

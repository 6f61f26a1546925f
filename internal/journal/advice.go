package journal

import (
	"cmp"
	"net/http"
	"strings"
	"time"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/mask"
	"spotnana-sandbox/internal/role"
)

// Advice is about something that the user's code does, which works here but will hurt in production.
type Advice struct {
	Code     string `json:"code"`
	Message  string `json:"message"`
	Cure     string `json:"cure"`
	Count    int    `json:"count"`
	Evidence []int  `json:"evidence"`          // ids of the latest entries that show it
	Warning  bool   `json:"warning,omitempty"` // it sums up warnings, and Code is their reason
}

// A detector finds one bad practice, by looking at each entry in turn.
type detector struct {
	code    string
	least   int    // how often it must show before it is reported
	message string // a format, for who did it and how often
	cure    string
	// culprit returns who showed the practice in this entry, or "". It may remember earlier ones.
	culprit func(e Entry) string
}

func detectors() []detector {
	return []detector{
		{
			code:    "token_not_reused",
			least:   10,
			message: "%s fetched %d tokens while an earlier one was still good.",
			cure: "Keep the token, and fetch a new one shortly before expires_in runs out. " +
				"Spotnana limits token requests.",
			culprit: tokenNotReused(),
		},
		{
			code:    "retry_without_pause",
			least:   3,
			message: "%s tried again %d times within 100 ms of a 429.",
			cure:    "Wait after a 429, and longer each time. No Retry-After is sent.",
			culprit: retryWithoutPause(),
		},
		{
			code:    "expired_token_resent",
			least:   3,
			message: "%s sent a token %d more times after being told that it had expired.",
			cure:    "On a 401, get a new token and try once more.",
			culprit: expiredTokenResent(),
		},
		{
			code:    "price_change_unseen",
			least:   1,
			message: "%s went on to book after a price change, with no sign of having seen it (requests: %d).",
			cure: "Compare the total of revalidate-itinerary with the search's, and read priceChange in the reply of " +
				"price-check. Show the traveller the new price, and then send it as the payment's amount.",
			culprit: priceChangeUnseen,
		},
		{
			code:    "deprecated_token_route",
			least:   1,
			message: "%s used the deprecated POST /get-auth-token (requests: %d).",
			cure:    "Create an API user, and use POST /v2/auth/oauth2-token.",
			culprit: deprecatedTokenRoute,
		},
		{
			code:    "secret_in_url",
			least:   1,
			message: "%s put a secret into a URL (requests: %d).",
			cure:    "Send secrets in the body and tokens in the Authorization header. URLs end up in logs.",
			culprit: secretInURL,
		},
		{
			code:    "sandbox_only_route",
			least:   1,
			message: "%s is the sandbox's own route, but your code called it (requests: %d).",
			cure:    "Spotnana does not publish this route. Use it in tests only, never in code that ships.",
			culprit: sandboxOnlyRoute,
		},
	}
}

func textIf(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

func caller(e Entry) string { return cmp.Or(e.Client, e.User, "A client") }

func tokenNotReused() func(Entry) string {
	type held struct{ issued, expires time.Time }
	latest := map[string]held{}
	return func(e Entry) string {
		if e.Status == http.StatusUnauthorized {
			delete(latest, e.Client) // its token was refused, so it is right to get another
		}
		if e.Expires.IsZero() || e.User != "" || e.Reason != "" || e.Client == "" {
			return ""
		}
		earlier, had := latest[e.Client]
		latest[e.Client] = held{issued: e.Time, expires: e.Expires}
		// Renewing in the second half of a token's life is good practice.
		halfway := earlier.issued.Add(earlier.expires.Sub(earlier.issued) / 2)
		return textIf(had && e.Time.Before(halfway), e.Client)
	}
}

func retryWithoutPause() func(Entry) string {
	const pause = 100 * time.Millisecond
	refused := map[string]Entry{}
	return func(e Entry) string {
		key := caller(e) + " " + e.Path
		earlier, was := refused[key]
		delete(refused, key)
		if e.Status == http.StatusTooManyRequests {
			refused[key] = e
		}
		// A call that began before the 429 was answered is no retry. Moving the clock counts as a pause.
		gap := e.Began.Sub(earlier.Began) - time.Duration(earlier.Millis*float64(time.Millisecond))
		return textIf(was && gap >= 0 && gap < pause && e.Time.Sub(earlier.Time) < time.Second, caller(e))
	}
}

func expiredTokenResent() func(Entry) string {
	told := map[string]bool{}
	return func(e Entry) string {
		if e.Reason != string(refusal.TokenExpired) || !e.Gated {
			return ""
		}
		bearer := e.Request.joinedHeaders()["Authorization"]
		again := told[bearer]
		told[bearer] = true
		return textIf(again, caller(e))
	}
}

func priceChangeUnseen(e Entry) string { return textIf(e.UnseenPriceChange, caller(e)) }

func deprecatedTokenRoute(e Entry) string {
	return textIf(e.Role == role.SpotnanaServer && e.Path == "/get-auth-token", caller(e))
}

func secretInURL(e Entry) string {
	_, query, _ := strings.Cut(e.URL, "?")
	has := func(text string) bool { return strings.Contains(query, text) }
	return textIf(has("="+mask.Mark) || has("token=") || has("Token="), caller(e))
}

func sandboxOnlyRoute(e Entry) string { return textIf(e.OurRoute, e.Method+" "+e.Path) }

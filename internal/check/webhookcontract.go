package check

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/pipeline/outbound"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signing/signature"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/webhook"
)

// runWebhookContracts tries the subscriptions that a check is about.
func runWebhookContracts(c *pipeline.Call, check scenario.Check, name string) (results []Result) {
	var tried []store.Subscription
	err := c.DB.Run(func(tx *store.Tx) { tried = subscriptionsToTry(c, tx, check) })
	if named := cmp.Or(check.Org, check.TMC); err == nil && len(tried) == 0 && named != "" {
		err = skip("No subscription hears of " + named + ". Add one under world.webhooks.")
	}
	if err != nil {
		return []Result{judge(c, check, name, func(*player) error { return err })}
	}
	for _, s := range tried {
		play := func(p *player) error { return p.tryReceiver(s) }
		results = append(results, judge(c, check, name+" of "+cmp.Or(s.Key, s.Name), play))
	}
	return results
}

// subscriptionsToTry returns the subscriptions that the check's org has or whose events include it, or those of
// its TMC. If the check names neither, it returns those that go to the user's own systems.
func subscriptionsToTry(c *pipeline.Call, tx *store.Tx, check scenario.Check) []store.Subscription {
	world := c.Scenario.World
	switch {
	case check.Org != "":
		org, _ := tx.Companies().Get(world.Orgs[check.Org].ID)
		return sliceutil.Filter(tx.Subscriptions().All(), func(s store.Subscription) bool {
			return s.Company == org.ID || getsEventsOf(tx, s, org.ID, org.TMC)
		})
	case check.TMC != "":
		return tx.SubscriptionsOf(world.TMCs[check.TMC].ID)
	}
	return slices.DeleteFunc(tx.Subscriptions().All(), func(s store.Subscription) bool {
		return webhook.Receiver(c.Client(), s).IsFake()
	})
}

// A receiverTest sends made-up events to one receiver.
type receiverTest struct {
	webhook.Target
	warn   func(*refusal.Refusal)
	event  schema.Doc // the sample that is being sent
	last   time.Time  // the timestamp of the latest event
	token  string     // the receiver's own, if the subscription has OAuth
	prefix string     // of signatures
}

var errUndo = errors.New("the samples are not to be kept")

// samples returns an event of each type that the subscription could get. Their changes are rolled back.
func (p *player) samples(s store.Subscription) (events []schema.Doc, err error) {
	err = p.DB.Do(func(tx *store.Tx) error {
		user, err := p.userFor(tx, s)
		if err != nil {
			return err
		}
		p.Entry.User, p.Entry.UserID = user.Email, user.ID
		for _, kind := range causableEvents(s) {
			caused, err := p.causeEvent(tx, user, kind)
			if err != nil {
				return err
			}
			isSample := func(d store.Delivery) bool { return d.Subscription == s.ID && d.Event == kind }
			sample, found := sliceutil.Find(caused, isSample)
			if !found {
				return skip("No " + kind + " could be queued to try it with. Reset the sandbox, and check again.")
			}
			events = append(events, schema.Parse(tx.DeliveryBody(sample.Seq)))
		}
		return errUndo
	})
	if errors.Is(err, errUndo) {
		return events, nil
	}
	return nil, err
}

// tryReceiver runs every step with the first type of event. With each other type it runs the main ones, to see
// that no type bypasses the receiver's verification.
func (p *player) tryReceiver(s store.Subscription) error {
	events, err := p.samples(s)
	if err != nil {
		return err
	}
	t := &receiverTest{Target: webhook.Receiver(p.As(role.SpotnanaServer).Client(), s), warn: p.Warn, last: p.Now()}
	t.prefix = p.Scenario.SpotnanaServer.Webhooks.SignaturePrefix
	if s.OAuth != nil {
		if t.token, _, err = t.FetchToken(); err != nil {
			return err
		}
	}
	forEachType := []func() error{t.goodAndDuplicate, t.unusualBytes, t.forged, t.unauthenticated}
	steps := forEachType
	if signed := len(s.Secrets) > 0; signed && s.OAuth == nil {
		steps = slices.Concat([]func() error{t.bothSignatureForms}, forEachType, []func() error{
			t.emptySignature, t.shortSignature, t.twoSignatures, t.changedBody, t.rightSignatureFirst, t.stale,
		})
	}
	for _, event := range events {
		t.event = event
		for _, step := range steps {
			if err := step(); err != nil {
				return err
			}
		}
		steps = forEachType
	}
	return nil
}

// withEventType adds the current event's type to the description of a message.
func (t *receiverTest) withEventType(what string) string {
	return what + " (" + t.event.Text("event_type") + ")"
}

// newMessage returns a good message that is no duplicate of any before it.
func (t *receiverTest) newMessage() webhook.Message {
	t.last = t.last.Add(time.Millisecond)
	t.event["timestamp"] = webhook.Timestamp(t.last)
	m := t.Message(uuid.NewString(), t.event.JSON(), t.token)
	m.Prefix = t.prefix
	return m
}

func (t *receiverTest) mustTake(m webhook.Message, what, cure string) error {
	what = t.withEventType(what)
	_, err := t.Post(m, func(reply *outbound.Reply) error {
		err := t.WantOK(reply)
		if err == nil {
			return nil
		}
		why := refusal.From(err)
		if cure == "" || reply.OK() {
			return why.Reason.Hint("Given %s: %s", what, why.Hint)
		}
		return why.Reason.Hint("%s answered %d to %s, where it must answer 200. %s %s",
			reply, reply.Status, what, cure, reply.Excerpt())
	})
	return err
}

// mustRefuse accepts any 4xx as a refusal, since the same request got 200 before it was made bad.
func (t *receiverTest) mustRefuse(m webhook.Message, what, cure string) error {
	what = t.withEventType(what)
	_, err := t.Post(m, func(reply *outbound.Reply) error {
		switch {
		case reply.OK():
			return refusal.PartnerUnsafe.Hint("%s answered %d to %s, where it must answer 401. %s",
				reply, reply.Status, what, cure)
		case reply.Status/100 != 4:
			return refusal.PartnerBadReply.Hint("%s answered %d to %s, where it must answer 401. %s",
				reply, reply.Status, what, reply.Excerpt())
		}
		return nil
	})
	return err
}

// bothSignatureForms tries a signature with and without its prefix, and goes on with the form that the receiver takes.
func (t *receiverTest) bothSignatureForms() error {
	names := map[string]string{"": "a bare signature", signature.Prefix: "a signature that begins with v1,"}
	usual, other := t.newMessage(), t.newMessage()
	other.Prefix = ""
	if usual.Prefix == "" {
		other.Prefix = signature.Prefix
	}
	usualErr := t.mustTake(usual, "a good event with "+names[usual.Prefix], "")
	if usualErr != nil && refusal.From(usualErr).Reason == refusal.PartnerUnreachable {
		return usualErr
	}
	otherErr := t.mustTake(other, "a good event with "+names[other.Prefix], "")
	if (usualErr == nil) == (otherErr == nil) {
		return usualErr
	}
	if usualErr != nil {
		t.prefix = other.Prefix
	}
	t.warn(refusal.PartnerRefused.Hint("The receiver takes only %s. It is not known which form Spotnana sends, so "+
		"take both: drop a leading \"v1,\" before you compare.", names[t.prefix]))
	return nil
}

func (t *receiverTest) goodAndDuplicate() error {
	m := t.newMessage()
	if err := t.mustTake(m, "a good event", ""); err != nil {
		return err
	}
	return t.mustTake(m, "a duplicate", "Spotnana sends again whatever gets another answer: ignore it, but answer 200.")
}

func (t *receiverTest) unusualBytes() error {
	m := t.newMessage()
	var spaced bytes.Buffer
	_ = json.Indent(&spaced, m.Body, " ", "\t ") // it is JSON
	m.Body = spaced.Bytes()
	// The accents go into a text that the payload has anyway, once as they are and once escaped.
	for _, name := range []string{"given", "tripName", "additionalInfo"} {
		start := `"` + name + `": "`
		m.Body = bytes.Replace(m.Body, []byte(start), []byte(start+`Zoë Ren\u00e9e 東京 `), 1)
	}
	return t.mustTake(m, "a body with unusual spacing and accents",
		"Verify the bytes as they came, not JSON that was parsed and written again, and read them as UTF-8.")
}

func (t *receiverTest) twoSignatures() error {
	m := t.newMessage()
	m.Secrets = append([]signature.Secret{signature.NewSecret()}, m.Secrets...)
	return t.mustTake(m, "two signatures, of which the second is right",
		"While a secret is rotated there are several: split the header at spaces, and take any that is right.")
}

// rightSignatureFirst is the order that a receiver meets while it has only the old secret.
func (t *receiverTest) rightSignatureFirst() error {
	m := t.newMessage()
	m.Secrets = append(m.Secrets, signature.NewSecret())
	reply, err := t.Post(m, func(*outbound.Reply) error { return nil })
	if err == nil && reply.Status != http.StatusOK {
		t.warn(refusal.PartnerRefused.Hint("The receiver answered %d to two signatures, of which the first is right. "+
			"It would lose events while a secret is rotated: take any that is right, not only the last.", reply.Status))
	}
	return err
}

func (t *receiverTest) emptySignature() error {
	m := t.newMessage()
	m.Garble = func(string) string { return "" }
	return t.mustRefuse(m, "an empty signature header", "Refuse a delivery unless one of its signatures is right.")
}

func (t *receiverTest) shortSignature() error {
	const kept = 20 // which is still base64
	m := t.newMessage()
	m.Garble = func(header string) string {
		signatures := strings.Fields(header)
		for i := range signatures {
			signatures[i] = signatures[i][:len(m.Prefix)+kept]
		}
		return strings.Join(signatures, " ")
	}
	return t.mustRefuse(m, "only the start of the right signature",
		"So short a one could be guessed: compare the whole of both, and their lengths.")
}

func (t *receiverTest) changedBody() error {
	m := t.newMessage()
	m.Signed, m.Body = m.Body, t.newMessage().Body
	return t.mustRefuse(m, "a body that was changed after it was signed", "The signature is of ID.TIMESTAMP.BODY.")
}

func (t *receiverTest) forged() error {
	what := "a signature by a wrong secret"
	if t.token != "" {
		what = "a made-up token"
	}
	return t.mustRefuse(t.newMessage().Forged(), what, "Anybody could send it events: verify each before you use it.")
}

func (t *receiverTest) unauthenticated() error {
	m, what := t.newMessage(), "no signature"
	m.Secrets, m.Token = nil, ""
	if t.token != "" {
		what = "no token"
	}
	return t.mustRefuse(m, "an event with "+what, "Refuse a delivery that lacks the header.")
}

func (t *receiverTest) stale() error {
	m := t.newMessage()
	m.At = m.At.Add(-time.Hour)
	reply, err := t.Post(m, func(*outbound.Reply) error { return nil })
	if err == nil && reply.OK() {
		t.warn(refusal.PartnerUnsafe.Hint("The receiver takes a delivery that was signed an hour ago, so one " +
			"could be replayed. Refuse a timestamp that is over five minutes old."))
	}
	return err
}

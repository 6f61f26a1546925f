package booking

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"fmt"

	"github.com/google/uuid"

	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
)

// A pnr is a PNR in the middle of an action.
type pnr struct {
	pnrData
	Env
	source        originalJSON
	ledger        ledger
	writesAmounts bool  // each step writes the ledger's amounts into the document
	datesChanged  bool  // a stay has other dates, so that its nightly rate is due again
	unbilled      []int // the entries that are on no invoice yet
	steps         []Step
	next          Step // what the coming step has gathered
}

// parse reads a PNR for a change that has nothing to do with its money.
func parse(stored Record, env Env) *pnr {
	p := &pnr{Env: env}
	p.source = readKeepingJSON(stored.Doc, &p.pnrData)
	if len(stored.Ledger) > 0 {
		_ = json.Unmarshal(stored.Ledger, &p.ledger) // emit wrote it
		p.ledger.recount()
	}
	return p
}

// parseWithLedger reads a PNR, and opens its ledger if it has none yet.
func parseWithLedger(stored Record, env Env) *pnr {
	p := parse(stored, env)
	if p.ledger.Currency == "" {
		p.openLedger()
	}
	return p
}

// parseForAction reads a PNR for an action, and gives one that was written by hand what actions and partners rely on.
func parseForAction(stored Record, env Env) (*pnr, error) {
	p := parseWithLedger(stored, env)
	if err := p.checkAmountsFit(p.ledger.Currency); err != nil {
		return nil, err
	}
	if len(p.Travelers) == 0 {
		p.Travelers = []pnrTraveler{p.Traveler.item()}
	}
	if p.Status == "" {
		p.Status = confirmed
	}
	p.writesAmounts = true
	return p, nil
}

// mergeFields lays fields over the document, which need not be ones that pnrData has.
func (p *pnr) mergeFields(fields schema.Doc) {
	if len(fields) > 0 {
		p.editJSON(func(doc schema.Doc) { overlay(doc, schema.Parse(fields.JSON())) })
	}
}

// mergeOrderFields adds what an order only carries along.
func (p *pnr) mergeOrderFields(order Order) {
	p.mergeFields(order.Extra)
	if len(order.Responses) > 0 {
		p.editJSON(func(doc schema.Doc) { keepResponses(doc, p.PNR, order.Responses) })
	}
}

// overlay merges objects at every depth. Any other value replaces what was there.
func overlay(doc, fields schema.Doc) {
	for name, value := range fields {
		under, isObject := doc[name].(map[string]any)
		if over, also := value.(map[string]any); isObject && also {
			overlay(under, over)
		} else {
			doc[name] = value
		}
	}
}

// editJSON changes the document as plain JSON, which is for fields that are only carried along.
func (p *pnr) editJSON(change func(schema.Doc)) {
	doc := schema.Parse(p.source.with(&p.pnrData))
	change(doc)
	p.pnrData = pnrData{}
	p.source = readKeepingJSON(doc.JSON(), &p.pnrData)
}

// emit ends a step. history is the status that it has in bookingHistory, if it belongs there.
func (p *pnr) emit(operation, history string) {
	if p.writesAmounts {
		p.writeAmounts()
	}
	p.setVersion(p.version() + 1)
	p.UpdatedAt = apivalue.Instant(p.Now)
	if history != "" {
		p.History = append(p.History, encode(schema.Doc{
			"bookerInfo":  schema.Doc{"name": p.Traveler.name(), "email": p.Traveler.Email, "role": "TRAVELER"},
			"bookingInfo": schema.Doc{"status": history, "updatedDateTime": apivalue.Instant(p.Now)},
		}))
	}
	p.next.Operation, p.next.PNR.Doc = operation, p.source.with(&p.pnrData)
	if p.ledger.Currency != "" {
		p.next.PNR.Ledger = encode(&p.ledger)
	}
	p.steps = append(p.steps, p.next)
	p.next = Step{}
}

// finish ends an action that has not failed with a service fee, which may be nothing, and with its invoices.
// Spotnana's pages have a flight's invoice follow its ticket, and a stay's follow its fee.
func (p *pnr) finish(fee int64, err error) ([]Step, error) {
	if err != nil {
		return nil, err
	}
	if p.ledger.turnover()+fee > maxUnits {
		return nil, refusal.InvalidRequest.Hint("The amounts that the PNR %s is charged would come to more than %s, "+
			"which is the most that can be held exactly.", p.PNR, p.ledger.Currency.Text(maxUnits))
	}
	if p.ledger.Held && p.ledger.Pending != nil && len(p.unbilled) > 0 {
		return nil, refusal.Conflict.Hint("A change of the PNR %s awaits approval. Until that is decided, it can only "+
			"be cancelled as a whole.", p.PNR)
	}
	ofBooking := p.unbilled
	p.unbilled = nil
	if p.kind() == Air {
		p.issueInvoice(ofBooking)
		p.chargeFee(fee)
	} else {
		p.chargeFee(fee)
		p.issueInvoice(ofBooking)
	}
	p.issueInvoice(p.unbilled)
	return p.steps, nil
}

// seed is different for each PNR, version and purpose.
func (p *pnr) seed(purpose string) []byte {
	return fmt.Appendf(nil, "%s %d %s", p.PNR, p.version(), purpose)
}

func (p *pnr) derivedDigits(n int, purpose string) string {
	sum := sha256.Sum256(p.seed(purpose))
	all := fmt.Sprintf("%020d", binary.BigEndian.Uint64(sum[:]))
	return all[len(all)-n:]
}

func (p *pnr) derivedUUID(purpose string) string {
	return uuid.NewSHA1(uuid.NameSpaceOID, p.seed(purpose)).String()
}

// locator makes a record locator, without the characters that people mix up.
func (p *pnr) locator() string {
	const letters = "ABCDEFGHJKLMNPQRSTUVWXYZ23456789"
	sum := sha256.Sum256(p.seed("locator"))
	code := sum[:6]
	for i, b := range code {
		code[i] = letters[int(b)%len(letters)]
	}
	return string(code)
}

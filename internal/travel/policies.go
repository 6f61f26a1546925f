package travel

import (
	"cmp"
	"slices"
	"time"

	"github.com/google/uuid"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel/policy"
)

// PoliciesOf returns the documents of the policies that apply to a user. The first decides:
// one that names them comes before one of their group, the default comes last, and of equals the newest is first.
func PoliciesOf(tx *store.Tx, user store.User) []schema.Doc {
	docs := policyDocs(tx, user.Org)
	if len(docs) == 0 {
		return nil
	}
	member := policy.Member{
		ID: user.ID, LegalEntity: user.LegalEntity, Country: CountryOf(tx, user), Profile: schema.Parse(user.Doc),
	}
	docs = sliceutil.Filter(docs, func(doc schema.Doc) bool { return member.Applies(doc) != policy.NotAtAll })
	slices.SortStableFunc(docs, func(a, b schema.Doc) int { return member.Applies(b) - member.Applies(a) })
	return docs
}

// PolicyOf returns the policy that a user's bookings are judged by, or nil.
func PolicyOf(tx *store.Tx, user store.User) *policy.Policy {
	docs := PoliciesOf(tx, user)
	if len(docs) == 0 {
		return nil
	}
	p, _ := policy.Read(docs[0], ancestors(docs[0], policyDocs(tx, user.Org))...) // each was read when it was saved
	return p
}

// CountryOf returns the country of a user's profile, or else that of their legal entity.
func CountryOf(tx *store.Tx, user store.User) string {
	entity, _ := tx.LegalEntities().Get(user.LegalEntity)
	return policy.Country(cmp.Or(schema.Parse(user.Doc).Text("businessInfo.countryCode"),
		schema.Parse(entity.Doc).Text("address.regionCode")))
}

// policyDocs returns a company's policies, newest first.
func policyDocs(tx *store.Tx, company string) (docs []schema.Doc) {
	for _, stored := range slices.Backward(tx.Policies().Find("company", company)) {
		docs = append(docs, schema.Parse(stored.Doc))
	}
	return docs
}

// ancestors returns a policy's parent, then the parent of that, and so on. With no parentPolicyId it is the default.
func ancestors(doc schema.Doc, all []schema.Doc) (line []schema.Doc) {
	for range all {
		parent, found := sliceutil.Find(all, func(other schema.Doc) bool {
			if doc.Has("parentPolicyId") {
				return other.Text("id") == doc.Text("parentPolicyId")
			}
			return policy.IsDefault(other) && !policy.IsDefault(doc)
		})
		if !found {
			break
		}
		line = append(line, parent)
		doc = parent
	}
	return line
}

// SavePolicy stores a policy, and gives its document the id, the next version and the time.
func (c *Change) SavePolicy(p store.Policy) (store.Policy, error) {
	before, err := beginSave(c, c.tx.Policies(), p, &p.ID, uuid.NewString)
	if err != nil {
		return p, err
	}
	doc := schema.Parse(p.Doc)
	doc["id"], doc["version"] = p.ID, schema.Parse(before.record.Doc).Int("version", 0)+1
	doc["updatedAt"] = schema.Doc{"iso8601": c.now.Format(time.RFC3339)}
	if _, err := policy.Read(doc); err != nil {
		return p, err
	}
	p.Doc = doc.JSON()
	c.tx.Policies().Put(p)
	if c.seeding != nil {
		return p, nil
	}
	return p, c.checkPolicyAmongOthers(doc, policyDocs(c.tx, p.Company))
}

// checkPolicyAmongOthers holds a policy that was just stored against all of its company's.
func (c *Change) checkPolicyAmongOthers(doc schema.Doc, all []schema.Doc) error {
	line := ancestors(doc, all)
	if parent := doc.Text("parentPolicyId"); parent != "" && len(line) == 0 {
		return refusal.Invalid("parentPolicyId", "parentPolicyId is %q, which names no policy of this company. "+
			"GET /v2/companies/{companyId}/policies lists them.", parent)
	}
	if slices.ContainsFunc(line, func(other schema.Doc) bool { return other["id"] == doc["id"] }) {
		return refusal.Invalid("parentPolicyId",
			"With that parent, the policy would inherit from itself. Name another.")
	}
	defaults := sliceutil.Filter(all, policy.IsDefault)
	if len(defaults) > 1 && policy.IsDefault(doc) {
		c.note("The company now has %d DEFAULT policies. Only the newest, %q, decides. Delete the others.",
			len(defaults), defaults[0].Text("name"))
	}
	return nil
}

// PolicyWarnings returns a warning for each part of a stored policy that has no effect.
func PolicyWarnings(tx *store.Tx, p store.Policy) []*refusal.Refusal {
	doc := schema.Parse(p.Doc)
	return policy.Unapplied(doc, ancestors(doc, policyDocs(tx, p.Company))...)
}

// DeletePolicy removes a policy that no other names as its parent. Bookings keep their marks and approvals.
func (c *Change) DeletePolicy(p store.Policy) error {
	for _, other := range policyDocs(c.tx, p.Company) {
		if other.Text("parentPolicyId") == p.ID {
			return conflict("policyId", "The policy %q (%s) has this one as its parentPolicyId. "+
				"Change or delete that one first.", other.Text("name"), other.Text("id"))
		}
	}
	c.tx.Policies().Delete(p.ID)
	return nil
}

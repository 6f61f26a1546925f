package travel

import (
	"cmp"
	"slices"

	"spotnana-sandbox/internal/schema"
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
	docs = slices.DeleteFunc(docs, func(doc schema.Doc) bool { return member.Applies(doc) == policy.NotAtAll })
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
	return cmp.Or(schema.Parse(user.Doc).Text("businessInfo.countryCode"),
		schema.Parse(entity.Doc).Text("address.regionCode"))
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
		i := slices.IndexFunc(all, func(other schema.Doc) bool {
			if doc.Has("parentPolicyId") {
				return other.Text("id") == doc.Text("parentPolicyId")
			}
			return other.Text("type") == policy.Default && doc.Text("type") != policy.Default
		})
		if i < 0 {
			break
		}
		doc, line = all[i], append(line, all[i])
	}
	return line
}

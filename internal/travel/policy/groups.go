package policy

import (
	"slices"
	"strings"

	"spotnana-sandbox/internal/schema"
)

// A Member is a user as userGroups see them.
type Member struct {
	ID, LegalEntity string
	Country         string     // that of their profile, or else of their legal entity
	Profile         schema.Doc // Spotnana's UserProfile
}

// traits returns the member's value for each field of a UserGroup.
func (m Member) traits() map[string]string {
	business := m.Profile.Doc("businessInfo")
	return map[string]string{
		"userIds":         m.ID,
		"legalEntityIds":  m.LegalEntity,
		"officeIds":       business.Text("officeRef.id"),
		"departments":     business.Text("departmentRef.id"),
		"costCenters":     business.Text("costCenterRef.id"),
		"grades":          business.Text("gradeRef.id"),
		"positionTitles":  business.Text("designation"),
		"personas":        m.Profile.Text("persona"),
		"countryCodes":    m.Country,
		"workerTypes":     business.Text("workerType"),
		"accountingCodes": business.Text("accountingCode"),
	}
}

// The ways in which a policy can apply to a user. Of several policies, that with the highest decides.
const (
	NotAtAll = iota
	ByDefault
	ByGroup
	ByName
)

// Applies says how the policy in a document applies to the member. They are in a
// group if it selects by anything, and each of its lists has their value.
func (m Member) Applies(doc schema.Doc) int {
	if doc.Text("type") == Default {
		return ByDefault
	}
	how, traits := NotAtAll, m.traits()
	for _, group := range doc.Docs("userGroups") {
		selects, has := false, true
		for field, own := range traits {
			if wanted := group.Texts(field); len(wanted) > 0 {
				selects = true
				has = has && slices.ContainsFunc(wanted, func(w string) bool { return strings.EqualFold(w, own) })
			}
		}
		if selects && has && len(group.Texts("userIds")) > 0 {
			return ByName
		} else if selects && has {
			how = ByGroup
		}
	}
	return how
}

package policy

import (
	"slices"
	"strings"

	"golang.org/x/text/language"

	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
)

// A Member is a user as userGroups see them.
type Member struct {
	ID, LegalEntity string
	Country         string     // that of their profile, or else of their legal entity
	Profile         schema.Doc // Spotnana's UserProfile
}

// groupValues returns the member's value for each field of a UserGroup.
func (m Member) groupValues() map[string]string {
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

// Country returns the two-letter form of a country's code, which a profile may give in three.
func Country(code string) string {
	if region, err := language.ParseRegion(code); err == nil {
		return region.String()
	}
	return code
}

// The ways in which a policy can apply to a user. Of several policies, that with the highest decides.
const (
	NotAtAll = iota
	ByDefault
	ByGroup
	ByName
)

// IsDefault reports whether a document is of a policy for everybody. One for guests alone is not.
func IsDefault(doc schema.Doc) bool {
	return doc.Text("type") == Default && doc.Text("category") != guest
}

const guest = "GUEST"

// Applies says how the policy in a document applies to the member.
func (m Member) Applies(doc schema.Doc) int {
	switch {
	case IsDefault(doc):
		return ByDefault
	case doc.Text("category") == guest && m.Profile.Text("persona") != guest:
		return NotAtAll
	case doc.Text("type") == Default:
		return ByGroup
	}
	how := NotAtAll
	for _, group := range doc.Docs("userGroups") {
		if !m.isIn(group) {
			continue
		}
		if len(group.Texts("userIds")) > 0 {
			return ByName
		}
		how = ByGroup
	}
	return how
}

// isIn reports whether each of a group's lists that is not empty has the member's value.
func (m Member) isIn(group schema.Doc) bool {
	for field, own := range m.groupValues() {
		wanted := group.Texts(field)
		if field == "countryCodes" {
			wanted = sliceutil.Map(wanted, Country)
		}
		if len(wanted) > 0 && !slices.ContainsFunc(wanted, func(w string) bool { return strings.EqualFold(w, own) }) {
			return false
		}
	}
	return selectsAnybody(group)
}

func selectsAnybody(group schema.Doc) bool {
	for field := range (Member{}).groupValues() {
		if len(group.Texts(field)) > 0 {
			return true
		}
	}
	return false
}

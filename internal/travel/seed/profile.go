package seed

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"time"

	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
)

// A profileType says what the key profile of one type of entry may hold.
type profileType struct {
	shape *schema.Shape
	// entryKeys has the fields that a profile must leave to a key of the entry, with that key.
	entryKeys map[string]string
	// required has what the shape asks for, and the stored document need not have.
	required string
}

var (
	orgProfile = profileType{
		shape: schema.Lazy(contract.NewCompany),
		entryKeys: map[string]string{
			"id": "id", "name": "name", "externalId": "externalId", "emailDomains": "domains",
			"isSelfSignUpEnabled": "selfSignUp", "contractedBy": "tmc",
		},
		required: `{"name": "x"}`,
	}
	entityProfile = profileType{
		shape:     schema.Lazy(contract.NewLegalEntity),
		entryKeys: map[string]string{"id": "id", "name": "name", "externalId": "externalId"},
		required:  `{"name": "x"}`,
	}
	officeProfile = profileType{
		shape:     schema.Lazy(contract.NewOffice),
		entryKeys: map[string]string{"id": "id", "name": "name", "externalId": "externalId"},
	}
	userProfile = profileType{
		shape: schema.Lazy(contract.NewUser),
		entryKeys: map[string]string{
			"id": "id", "externalId": "externalId", "roles": "roles", "isActive": "active",
			"businessInfo.email":                  "email",
			"businessInfo.organizationRef":        "org",
			"businessInfo.legalEntityRef":         "legalEntity",
			"businessInfo.officeRef":              "office",
			"businessInfo.departmentRef":          "department",
			"businessInfo.costCenterRef":          "costCenter",
			"businessInfo.gradeRef":               "grade",
			"businessInfo.managerRef":             "manager",
			"businessInfo.designatedApproverRefs": "approvers",
		},
		required: `{"businessInfo": {"organizationRef": {"id": "` + anyID + `"}, ` +
			`"legalEntityRef": {"id": "` + anyID + `"}}}`,
	}
)

const anyID = "00000000-0000-4000-8000-000000000000"

// check says what Spotnana would not take of a profile that is merged into a document.
func (t profileType) check(doc []byte, profile scenario.JSON, now time.Time) error {
	given := schema.Parse(profile)
	for _, path := range slices.Sorted(maps.Keys(t.entryKeys)) {
		if given.Has(path) {
			return fmt.Errorf("%s does not go in a profile. Give the entry the key %s", path, t.entryKeys[path])
		}
	}
	whole := mergePatch(mergePatch(doc, []byte(t.required)), withDates(profile, now))
	report := t.shape.Audit("", schema.Parse(whole))
	findings := slices.Concat(report.AllFaults(), report.Unknown, report.ReadOnly)
	if hints := sliceutil.Map(findings, func(finding *refusal.Refusal) string { return finding.Hint }); len(hints) > 0 {
		return errors.New(strings.Join(hints, " "))
	}
	return nil
}

// withProfile returns a document with an entry's profile merged in. Its relative dates are left to withDates.
func (s *seeder) withProfile(t profileType, doc []byte, entry any, profile scenario.JSON) []byte {
	if profile == nil {
		return doc
	}
	if err := t.check(doc, profile, s.now); err != nil {
		s.fault(entry, "profile: %v", err)
	}
	return mergePatch(doc, profile)
}

var relativeDate = regexp.MustCompile(`"iso8601": ?"([+-]\d{1,5}d)"`)

// withDates returns a document in which each relative date is fixed.
func withDates(doc []byte, now time.Time) []byte {
	return relativeDate.ReplaceAllFunc(doc, func(field []byte) []byte {
		date := scenario.Date(relativeDate.FindSubmatch(field)[1])
		return []byte(`"iso8601":"` + date.On(now) + `"`)
	})
}

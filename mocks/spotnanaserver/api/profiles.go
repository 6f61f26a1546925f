package api

import (
	"net/http"
	"strings"

	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
)

// A profilePart is a field of a user's profile that has routes of its own.
type profilePart struct {
	path, field string
	contract    func() *schema.Shape
	putStatus   int
	query       *schema.Shape
}

func profileParts() []profilePart {
	return []profilePart{
		{
			path:      "business-info",
			field:     "businessInfo",
			contract:  contract.BusinessInfo,
			putStatus: http.StatusNoContent,
			query:     includeInactiveQuery(),
		},
		{
			path:      "personal-info",
			field:     "personalInfo",
			contract:  contract.PersonalInfo,
			putStatus: http.StatusOK,
			query:     includeInactiveQuery(),
		},
		{
			path:      "travel-preferences",
			field:     "travelPreferences",
			contract:  contract.TravelPreferences,
			putStatus: http.StatusNoContent,
		},
		{
			path:      "membership-info",
			field:     "membershipInfo",
			contract:  contract.MembershipInfo,
			putStatus: http.StatusNoContent,
		},
		{
			path:      "notification-preferences",
			field:     "notificationPreferences",
			contract:  contract.NotificationPreferences,
			putStatus: http.StatusOK,
		},
	}
}

func profileResources() (all []Resource) {
	for _, part := range profileParts() {
		path, what := " /v2/users/{userId}/"+part.path, " a user's "+strings.ReplaceAll(part.path, "-", " ")
		all = append(all,
			Resource{
				On:      "GET" + path,
				Summary: "Get" + what,
				Access:  Traveller,
				Target:  UserInPath,
				Query:   part.query,
				Handle:  part.get,
			},
			Resource{
				On:      "PUT" + path,
				Summary: "Replace" + what,
				Status:  part.putStatus,
				Access:  Traveller,
				Target:  userToChange,
				Query:   part.query,
				Body:    schema.Lazy(part.contract).EssentialAs(schema.Object(nil)),
				Handle:  part.put,
			},
		)
	}
	return all
}

// hideInactiveUser hides an inactive user where the route has a way to ask for one.
func (part profilePart) hideInactiveUser(r *Request) error {
	if part.query == nil {
		return nil
	}
	return r.hideInactiveUser()
}

func (part profilePart) get(r *Request) (any, error) {
	value := r.view().profile(r.User).Get(part.field)
	if value == nil {
		value = schema.Doc{}
	}
	return value, part.hideInactiveUser(r)
}

func (part profilePart) put(r *Request) (any, error) {
	if err := part.hideInactiveUser(r); err != nil {
		return nil, err
	}
	// The stored profile is as it was sent, and the user may have been moved since.
	profile := schema.Parse(r.User.Doc)
	profile.Set("businessInfo.organizationRef.id", r.User.Org)
	profile.Set("businessInfo.legalEntityRef.id", r.User.LegalEntity)
	profile.Set("externalId", r.User.ExternalID)
	profile[part.field] = r.In
	return nil, part.trimPaths(r.replaceProfile(profile))
}

// trimPaths makes the paths in a refusal those of this route's body.
func (part profilePart) trimPaths(err error) error {
	if err == nil {
		return nil
	}
	faults := refusal.From(err).Faults()
	for _, fault := range faults {
		fault.Hint = strings.TrimPrefix(fault.Hint, part.field+".")
		for i := range fault.Parameters {
			fault.Parameters[i].Value = strings.TrimPrefix(fault.Parameters[i].Value, part.field+".")
		}
	}
	return refusal.Join(faults)
}

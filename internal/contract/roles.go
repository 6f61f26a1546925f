package contract

import "spotnana-sandbox/internal/schema"

const roleTypes = `COMPANY_ADMIN COMPANY_TRAVEL_ARRANGER TRAVEL_ARRANGER COMPANY_REPORT_ADMIN
	TMC_ADMIN TMC_AGENT GLOBAL_ADMIN GLOBAL_AGENT`

// roleType is a role that a user can be given.
func roleType() *schema.Shape { return oneOf(roleTypes) }

// anyRoleType is a role that a filter or a setting can name.
func anyRoleType() *schema.Shape { return oneOf(roleTypes + " UNKNOWN_TYPE") }

// Roles is the body that replaces a user's roles.
func Roles() *schema.Shape { return schema.Object(fields{"roles!": roles()}) }

func roles() *schema.Shape {
	overTravellers := schema.Object(fields{"arrangerFor!": objects(fields{
		"userId":                           uuid(),
		"sendConfirmationEmail":            schema.Bool(),
		"sendFlightStatsNotificationEmail": schema.Bool(),
	})})
	overCompany := schema.Object(fields{"companyRef!": reference(), "tmcRef": reference().ReadOnly()})
	overTMC := schema.Object(fields{"tmcRef!": reference()})
	overAnything := schema.Object(fields{"roleType!": roleType(), "companyRef": reference(), "tmcRef": reference()})
	return schema.List(schema.Object(fields{
		"roleType": roleType().Essential(),
		"roleMetadata": schema.Only(fields{"travelArrangerMetadata": overTravellers.Essential()}).
			Deprecated(Sunset).Essential(),
		"metadata": schema.Tagged("roleType", map[string]*schema.Shape{
			"TRAVEL_ARRANGER":         overTravellers,
			"COMPANY_ADMIN":           overCompany,
			"COMPANY_TRAVEL_ARRANGER": overCompany,
			"COMPANY_REPORT_ADMIN":    overCompany,
			"TMC_ADMIN":               overTMC,
			"TMC_AGENT":               overTMC,
		}).EssentialAs(overAnything),
	}).WithRule(hasMetadata)).Essential()
}

func hasMetadata(role schema.Doc) (field, problem string) {
	var over string
	switch role.Text("roleType") {
	case "COMPANY_ADMIN", "COMPANY_TRAVEL_ARRANGER", "COMPANY_REPORT_ADMIN":
		over = `"companyRef": {"id": ...}`
	case "TMC_ADMIN", "TMC_AGENT":
		over = `"tmcRef": {"id": ...}`
	case "TRAVEL_ARRANGER":
		if !role.Has("roleMetadata.travelArrangerMetadata") {
			over = `"arrangerFor": [{"userId": ...}]`
		}
	}
	if over == "" || role.Has("metadata") {
		return "", ""
	}
	example := `{"roleType": "` + role.Text("roleType") + `", ` + over + `}`
	return "metadata", "is missing. It says what the role is over: " + example + "."
}

// NewAPIUser is the body that creates an API user.
func NewAPIUser() *schema.Shape {
	return schema.Only(fields{
		"tmcId":          schema.ID(),
		"orgId":          schema.ID(),
		"role":           oneOf("TMC_ADMIN COMPANY_ADMIN"),
		"credentialType": oneOf("CLIENT_CREDENTIALS SCIM_TOKEN"),
	})
}

// NamedAPIUser is the body that rotates or revokes an API user.
func NamedAPIUser() *schema.Shape { return schema.Object(fields{"clientId": text()}) }

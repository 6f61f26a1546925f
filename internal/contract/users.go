package contract

import "spotnana-sandbox/internal/schema"

// Persona says what a user is to their company.
func Persona() *schema.Shape { return oneOf("UNKNOWN_PERSONA EMPLOYEE GUEST PERSONAL RELATIVE ADHOC") }

// WorkerType is a kind of employment.
func WorkerType() *schema.Shape { return oneOf("EMPLOYEE CONTINGENT SEASONAL INTERN GUEST") }

// tier is a level of service.
func tier() *schema.Shape { return oneOf("BASIC SEAT1A") }

func profile() fields {
	return fields{
		"persona!":                Persona().Essential(),
		"tier":                    tier().Essential(),
		"stealthType":             oneOf("STEALTH_TYPE_1 STEALTH_TYPE_2 STEALTH_TYPE_3"),
		"externalId":              text().Essential(),
		"personalInfo":            PersonalInfo().Essential(),
		"travelPreferences":       TravelPreferences().Essential(),
		"membershipInfo":          MembershipInfo().Essential(),
		"notificationPreferences": NotificationPreferences().Essential(),
		"relativeOf": schema.Object(fields{
			"userRef":  reference(),
			"relation": oneOf("SPOUSE CHILD PARENT FRIEND OTHER").Deprecated(Sunset),
		}).Deprecated(Sunset).Essential(),
		"travelArrangers": schema.Object(fields{"travelArrangers!": objects(fields{
			"userId!":      id(),
			"name":         personName(),
			"email":        email(),
			"phoneNumbers": phones(),
			"status":       oneOf("PENDING ACCEPTED DENIED"),
		})}).Deprecated(Sunset).Essential(),
		"adhocUserInfo": adhocUser().Essential(),
	}
}

func adhocUser() *schema.Shape {
	return schema.Object(fields{"profileOwner!": schema.Object(fields{"userId!": id()}), "isSaved": schema.Bool()})
}

// NewUser is the body that creates a user.
func NewUser() *schema.Shape {
	user := profile()
	user["businessInfo"] = BusinessInfo().Essential()
	user["billingCurrency"] = currencyCode().Essential()
	user["roles"] = roles()
	return schema.Object(user).Essential()
}

// UserEchoes returns the names in a user's profile that an update cannot change.
func UserEchoes() []string {
	return []string{"id", "isActive", "contractingTmcRef", "bookingTmcRef", "stealthMode", "billingCurrency"}
}

// UserUpdate is the body that replaces a user's profile.
func UserUpdate() *schema.Shape {
	user := profile()
	user["businessInfo!"] = BusinessInfo().Essential()
	user["billingCurrency"] = schema.Any().EssentialAs(text())
	return echoing(user, UserEchoes()).Essential()
}

// ExternalID is the body that sets a user's external id.
func ExternalID() *schema.Shape { return schema.Object(fields{"externalId!": text()}) }

// BusinessInfo is a user's place in their company.
func BusinessInfo() *schema.Shape {
	return schema.Object(fields{
		"organizationRef!":           reference().Essential(),
		"legalEntityRef!":            reference().Essential(),
		"officeRef":                  reference().Essential(),
		"departmentRef":              reference().Essential(),
		"costCenterRef":              reference().Essential(),
		"gradeRef":                   reference(),
		"managerRef":                 reference().Essential(),
		"designatedApproverRefs":     schema.List(reference()),
		"authorizerEmail":            text(),
		"email":                      email().EssentialAs(schema.Email()),
		"phoneNumbers":               phones().Essential(),
		"employeeId":                 text().Essential(),
		"designation":                text().Essential(),
		"workerType":                 WorkerType(),
		"countryCode":                countryCode(),
		"accountingCode":             text(),
		"companySpecifiedAttributes": objects(fields{"fixedColumnName!": text(), "value!": text()}),
	})
}

// PersonalInfo is who a user is.
func PersonalInfo() *schema.Shape {
	return schema.Object(fields{
		"name":                 personName().Essential(),
		"travelerName":         personName().Essential(),
		"title":                title().EssentialAs(text()),
		"gender":               gender().EssentialAs(text()),
		"preferredPronoun":     oneOf("SHE_HER_HERS HE_HIM_HIS THEY_THEM_THEIRS"),
		"dob":                  Date().Essential(),
		"nationality":          text().Essential(),
		"preferredLanguage":    text().Essential(),
		"profilePicture":       image(),
		"email":                email().EssentialAs(schema.Email()),
		"phoneNumbers":         phones().Essential(),
		"addresses":            schema.List(address()).Essential(),
		"identityDocs":         schema.List(identityDocument()).Essential(),
		"emergencyContact":     emergencyContact(),
		"emergencyContactInfo": emergencyContactInfo().Deprecated(Sunset),
	})
}

func title() *schema.Shape {
	return oneOf(`TITLE_UNKNOWN TITLE_REDACTED MR MS MRS MX MASTER MISS DR PROFESSOR CAPTAIN REVEREND
		HONOURABLE SIR LADY AMBASSADOR LORD BRIGADIER SENATOR DAME JUSTICE UK`)
}

func gender() *schema.Shape { return oneOf("MALE FEMALE UNSPECIFIED UNDISCLOSED GENDER_REDACTED") }

func personName() *schema.Shape {
	return schema.Object(fields{
		"given!":    text().Essential(),
		"middle":    text().Essential(),
		"family1!":  text().Essential(),
		"family2":   text().Essential(),
		"preferred": text().Essential(),
		"suffix":    oneOf("NAME_SUFFIX_UNKNOWN SR JR SECOND THIRD II III IV V VI MD PHD DO ATTY ESQ DC DDS VM JD"),
	})
}

func identityDocument() *schema.Shape {
	number := schema.Object(fields{"number!": text(), "issueCountry!": countryCode()})
	duration := schema.Object(fields{"iso8601": text()})
	return schema.Object(fields{
		"passport": schema.Object(fields{
			"type":                oneOf("UNKNOWN REGULAR"),
			"docId!":              text(),
			"issueCountry!":       countryCode(),
			"nationalityCountry!": countryCode(),
			"issuedDate":          Date(),
			"expiryDate!":         Date(),
		}),
		"immigrationDoc": schema.Object(fields{
			"type":                       oneOf("UNKNOWN VISA"),
			"docId!":                     text(),
			"issueCountry!":              countryCode(),
			"nationalityCountry":         countryCode(),
			"issuedDate":                 Date(),
			"expiryDate!":                Date(),
			"authorizedStayDuration":     duration,
			"reentryRequirementDuration": duration,
		}),
		"nationalDoc": schema.Object(fields{
			"type":          oneOf("DNI NIE"),
			"docId!":        text(),
			"issueCountry!": countryCode(),
			"issuedDate":    Date(),
			"expiryDate":    Date(),
		}),
		"redress": number,
		"ktn":     number,
	})
}

func emergencyContact() *schema.Shape {
	return schema.Object(fields{
		"name!":             text(),
		"phoneNumbers!":     phones(),
		"email":             email(),
		"relation":          oneOf("RELATION_UNKNOWN SPOUSE PARENT SIBLING CHILD FRIEND RELATIVE COLLEAGUE OTHER"),
		"preferredLanguage": text(),
		"designation":       text().Deprecated(Sunset),
	})
}

func emergencyContactInfo() *schema.Shape {
	return schema.Object(fields{
		"email!":      email(),
		"name":        personName(),
		"designation": text(),
		"phoneNumber": phone(),
		"address":     address(),
		"userOrgId":   userInOrg(),
	})
}

func userInOrg() *schema.Shape {
	company := schema.Object(fields{"id!": id(), "name": text(), "logo": image()})
	return schema.Object(fields{
		"userId!":              id(),
		"organizationId!":      textID(),
		"organizationAgencyId": textID().Deprecated(Sunset),
		"tmcBasicInfo":         schema.Object(fields{"contractingTmc!": company, "bookingTmc!": company}),
		"tmcInfo": schema.Object(fields{
			"id!":                        id(),
			"partnerTmcId":               id(),
			"primaryServiceProviderTmc!": schema.Object(fields{"tmcId!": id()}),
			"secondaryServiceProviderTmcs": objects(fields{
				"tmcId!":      id(),
				"supplier!":   oneOf(suppliers),
				"travelType!": travelType(),
			}),
		}).Deprecated(Sunset),
	})
}

const suppliers = `ALAMO AMADEUS ATPCO_NDC AVIA AVIS BCD BOOKING_COM BUDGET CARTRAWLER CLEARTRIP DOLLAR ENTERPRISE
	EUROSTAR EXPEDIA FARELOGIX_NDC FIREFLY GROUNDSPAN HERTZ HOTEL_HUB HYATT KYTE MARRIOTT NATIONAL NDC PREMIER_INN
	QANTAS_HOTELS QBR SABRE SABRE_NDC SOUTHWEST THRIFTY TRAINLINE TRAVELODGE TRAVEL_FUSION`

// UserQuery is the query of GET /v2/users.
func UserQuery() *schema.Shape {
	return schema.Only(fields{
		"companyId":       uuid().Essential(),
		"tmcId":           uuid().Essential(),
		"email":           email().EssentialAs(text()),
		"externalId":      text().Essential(),
		"employeeId":      text().Essential(),
		"includeInactive": schema.Bool().Essential(),
	}).WithRule(func(query schema.Doc) (field, problem string) {
		if !query.Has("companyId") && !query.Has("tmcId") {
			return "companyId", "or tmcId is needed: Spotnana looks for users within one company or one TMC."
		}
		return "", ""
	}).Essential()
}

// UserList is the body that lists users.
func UserList() *schema.Shape {
	ids := schema.List(id())
	by, order := oneOf("NAME"), oneOf("ASCENDING DESCENDING")
	sort := schema.Only(fields{"sortBy!": by, "sortOrder!": order})
	return schema.Only(fields{
		"tmcId":            id(),
		"companyId":        id(),
		"region":           text(),
		"searchText":       text(),
		"userStatusFilter": oneOf("ACTIVE INACTIVE ALL"),
		"pagination!":      schema.Only(paging()),
		"sort":             sort.EssentialAs(schema.Only(fields{"sortBy": by, "sortOrder": order})),
		"filters": schema.List(schema.Only(fields{
			"userIds":        ids,
			"legalEntityIds": ids,
			"officeIds":      ids,
			"departmentIds":  ids,
			"costCenterIds":  ids,
			"emails":         texts(),
			"externalIds":    texts(),
			"designations":   texts(),
			"personas":       schema.List(Persona()),
			"tiers":          schema.List(tier()),
			"roles":          schema.List(anyRoleType()),
		})),
	})
}

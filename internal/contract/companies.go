package contract

import "spotnana-sandbox/internal/schema"

// CompanyRole says what a company is to Spotnana.
func CompanyRole() *schema.Shape {
	return oneOf("ORG TMC PARTNER_TMC HR_FEED_CONNECTOR TRIPS_DATA_CONNECTOR GLOBAL")
}

func attributes() *schema.Shape { return objects(fields{"fieldName!": text(), "value!": text()}) }

func company() fields {
	domain := schema.TextThat("a domain like acme.example", func(text string) bool {
		return schema.IsEmail("a@" + text)
	})
	return fields{
		"name!":                      text().Essential(),
		"billingCurrency!":           currencyCode().Essential(),
		"companyRoles!":              schema.List(CompanyRole()).Essential(),
		"externalId":                 text().Essential(),
		"isFake":                     schema.Bool().Essential(),
		"companyLogo":                image(),
		"postalAddress":              address().Essential(),
		"phoneNumbers":               phones().Essential(),
		"emergencyContactInfos":      schema.List(emergencyContactInfo()),
		"companySpecifiedAttributes": attributes(),

		"contractedBy":        id().Essential(),
		"bookingTmcId":        id(),
		"defaultBookingTmcId": id(),
		"tmcDefaultConfiguration": schema.Object(fields{
			"defaultBookingTmcId":    uuid(),
			"countryWiseBookingTmcs": objects(fields{"countryCode!": countryCode(), "bookingTmcId!": uuid()}),
		}),

		"emailDomains":               texts().Unique().EssentialAs(schema.List(domain)),
		"isSelfSignUpEnabled":        schema.Bool().Essential(),
		"allowDomainBasedAuthConfig": schema.Bool(),
		"redirectUrl":                text().Essential(),
		"mobileRedirectUrl":          text(),
		"oauthPartnerConfig":         oauthPartner().Essential(),
		"tmcPartnerRoleMappings":     objects(fields{"partnerRole!": text(), "spotnanaRole!": anyRoleType()}),
		"privacySettings":            schema.Object(fields{"allowCompanyAdminAccessToRelativesInfo": schema.Bool()}),

		"ccEmailAddresses":           texts().Essential(),
		"bccEmailAddresses":          texts().Essential(),
		"emailClientConfig":          emailClient(),
		"supportConfig":              support().Deprecated(Sunset),
		"expensePartnerConfig":       expensePartner(),
		"rewardsProgram":             rewards().Deprecated(Sunset),
		"loyaltyBlockedCountries":    schema.List(countryCode()),
		"applicableCustomFieldTypes": schema.List(customFieldType()),
		"announcements": objects(fields{
			"title!":          text(),
			"description!":    text(),
			"linkUrl":         text(),
			"linkDisplayText": text(),
		}),
		"carbonCostConfig": schema.Object(fields{
			"price!":  money(),
			"weight!": schema.Object(fields{"weight!": schema.Number(), "unit!": oneOf("KG LBS")}),
		}),
	}
}

// NewCompany is the body that creates a company.
func NewCompany() *schema.Shape {
	all := company()
	all["supportConfigs"] = schema.List(support()).Essential()
	all["oauthPartnerConfig"] = oauthPartner().Deprecated(Sunset).Essential() // in an update it is not
	return schema.Object(all).Essential()
}

// CompanyUpdate is the body that replaces a company.
func CompanyUpdate() *schema.Shape {
	all := company()
	all["id!"] = id().Essential()
	all["isActive"] = schema.Bool().Essential()
	all["supportConfigs"] = schema.Object(fields{"length": whole32(), "elements": schema.List(support())}).Essential()
	all["designationTree"] = designations()
	all["connectors"] = objects(fields{
		"connectorType!": oneOf("HR_FEED_CONNECTOR TRIPS_DATA_CONNECTOR"),
		"connectorId!":   id(),
	})
	return schema.Object(all).Essential()
}

// CompanyHeaders are the headers of the request that reads a company.
func CompanyHeaders() *schema.Shape { return schema.Object(fields{"x-application-id": uuid()}) }

func designations() (node *schema.Shape) {
	itself := schema.Lazy(func() *schema.Shape { return node })
	return schema.Object(fields{"name": text(), "children": schema.List(itself)})
}

func oauthPartner() *schema.Shape {
	identifierType := oneOf("PID EMAIL EXTERNAL_ID")
	okta := schema.Object(fields{"oauthUrl!": text(), "audience!": text()})
	return schema.Object(fields{
		"name!":           text(),
		"doPersistToken!": schema.Bool(),
		"tokenVerifier!": schema.Object(fields{
			"doVerifyToken!":  schema.Bool(),
			"type":            oneOf("OKTA_JWT"),
			"verifierDetails": schema.Object(fields{"oktaJwtVerifier": okta}),
		}),
		"userDetailEndpoint": schema.Object(fields{
			"url!":               text(),
			"authHeaderName!":    text(),
			"userIdentifierType": identifierType,
			"responseAttributes": objects(fields{"name!": identifierType, "jsonXpath!": text()}),
		}),
	})
}

func emailClient() *schema.Shape {
	secret := schema.Object(fields{"secretKey": text(), "versionId": text()})
	return schema.Object(fields{
		"client!":               oneOf("AWS_SES SENDGRID"),
		"credentials!":          schema.Object(fields{"emailClientSecretKey!": secret}),
		"defaultSenderAddress!": text(),
		"defaultSenderName":     text(),
	})
}

func support() *schema.Shape {
	freshdeskApp := schema.Object(fields{"domain!": text(), "appId!": text(), "appKey!": text()})
	return schema.Object(fields{
		"tier":             tier(),
		"contactNumbers":   phones(),
		"emailAddresses":   texts().Unique(),
		"portalUrls":       texts().Unique(),
		"twilioChatConfig": schema.Object(fields{"enabled!": schema.Bool()}),
		"genesysConfig":    schema.Object(fields{"enabled!": schema.Bool(), "dataUrl!": text()}),
		"genesysCloudConfig": schema.Object(fields{
			"enabled!":          schema.Bool(),
			"deploymentId!":     text(),
			"environment!":      text(),
			"genesysScriptUrl!": text(),
			"clientId":          text(),
		}),
		"freshdeskConfig": schema.Object(fields{
			"enabled!":        schema.Bool(),
			"hasCredentials!": schema.Bool(),
			"credentials":     schema.Object(fields{"webCredentials": freshdeskApp, "mobileCredentials": freshdeskApp}),
		}),
		"zendeskConfig": schema.Object(fields{
			"enabled!":             schema.Bool(),
			"integrationId!":       text(),
			"androidIntegrationId": text(),
			"iosIntegrationId":     text(),
		}),
		"cognigyChatConfig": schema.Object(fields{
			"enabled":             schema.Bool(),
			"scriptUrl":           text(),
			"cssUrl":              text(),
			"initWebchatEndpoint": text(),
			"sessionTimeout":      schema.Integer(),
		}),
	})
}

func expensePartner() *schema.Shape {
	owner := schema.Object(fields{"traveler": schema.Bool(), "centralEmail": text()})
	return schema.Object(fields{
		"partner!":                 oneOf("EXPENSIFY EMBURSE_CHROMERIVER BREX"),
		"isExpensePartnerEnabled":  schema.Bool(),
		"partnerReferralId":        text(),
		"travelType":               schema.List(travelType()),
		"reportCustomFields":       schema.Bool(),
		"personalCardExpenseOwner": owner,
		"centralCardExpenseOwner":  owner,
		"itineraryConfig": schema.Object(fields{
			"skipModificationUpdate": schema.Bool(),
			"skipCancellationUpdate": schema.Bool(),
		}),
		"emailConfig": schema.Object(fields{
			"expensePartnerEmail!":    text(),
			"centralCardExpenseEmail": text(),
			"bccEmail":                text(),
			"personalCardConfig": schema.Object(fields{
				"sendToTraveler":           schema.Bool(),
				"personalCardExpenseEmail": text(),
			}),
		}),
	})
}

func rewards() *schema.Shape {
	return schema.Object(fields{
		"allowedUserRoles":         schema.List(anyRoleType()),
		"conversionRate":           schema.Object(fields{"currencyCode": text(), "rate": schema.Number()}),
		"redeemablePaymentMethods": schema.List(paymentMethod()),
		"backingCurrency":          texts(),
	})
}

// PartnerKeys is the body that registers a public key.
func PartnerKeys() *schema.Shape {
	key := schema.Object(fields{
		"kty!": oneOf("RSA").Essential(),
		"use!": oneOf("sig").Essential(),
		"alg!": oneOf("RS256").Essential(),
		"kid!": text().Essential(),
		"n!":   text().Essential(),
		"e!":   text().Essential(),
	})
	set := schema.Object(fields{"keys!": schema.List(key).Essential()}).WithRule(hasOneKeyAtMost).Essential()
	return schema.Object(fields{"keyType!": oneOf("JWKS"), "jwks": set})
}

func hasOneKeyAtMost(set schema.Doc) (field, problem string) {
	if len(set.Docs("keys")) > 1 {
		return "keys", "has several keys, but Spotnana takes one at a time. Send a request for each."
	}
	return "", ""
}

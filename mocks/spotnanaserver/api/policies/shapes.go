package policies

import (
	"strings"

	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/travel/policy"
)

// This file has the shape of a policy. A rule that the sandbox applies is described in full, and any other in outline.

type fields = schema.Fields

func oneOf(words string) *schema.Shape { return schema.OneOf(strings.Fields(words)...) }
func texts() *schema.Shape             { return schema.List(schema.Text()) }
func objects(of fields) *schema.Shape  { return schema.List(schema.Object(of)) }
func ids() *schema.Shape               { return objects(fields{"id!": schema.UUID()}) }
func outline() *schema.Shape           { return schema.Object(nil) }
func categoryShape() *schema.Shape     { return oneOf("EMPLOYEE GUEST") }

func newPolicyShape() *schema.Shape { return schema.Object(policyFields()) }

func policyUpdateShape() *schema.Shape {
	all := policyFields()
	all["id!"] = schema.UUID()
	all["version"] = schema.Count(0)
	all["updatedAt"] = contract.Instant()
	feed := schema.Object(fields{"totalMemberCount": schema.Integer().Format("int32")})
	all["isMembershipViaHrFeed"] = schema.Bool().ReadOnly()
	all["hrFeedPolicyDetails"] = feed.ReadOnly()
	return schema.Object(all)
}

func policyFields() fields {
	process, reasons := processShape(), linkable("props", outline())
	return fields{
		"name!":                         schema.Text(),
		"type!":                         oneOf("DEFAULT GROUP INTERNAL"),
		"category":                      categoryShape(),
		"parentPolicyId":                schema.UUID(),
		"currency!":                     linkable("currencyCode", currencyShape()),
		"userGroups!":                   schema.List(groupShape()),
		"inPolicyApprovalInfo":          process.Deprecated(contract.Sunset),
		"outOfPolicyApprovalInfo":       process.Deprecated(contract.Sunset),
		"inPolicyApprovalInfos":         schema.List(process),
		"outOfPolicyApprovalInfos":      schema.List(process),
		"outOfPolicyAgentApprovalInfos": schema.List(process),
		"enableAgentActionOverride":     schema.Bool(),
		"isRestrictive":                 schema.Bool().Deprecated(contract.Sunset),
		"commonPolicyRules":             commonRulesShape(),
		"airPolicyRules":                airRulesShape(),
		"hotelPolicyRules":              hotelRulesShape(),
		"carPolicyRules":                carRulesShape(),
		"rules":                         schema.List(universalRuleShape()),
		"airOopReasonCodes":             reasons,
		"hotelOopReasonCodes":           reasons,
		"carOopReasonCodes":             reasons,
		"railOopReasonCodes":            reasons,
	}
}

func groupShape() *schema.Shape {
	return schema.Object(fields{
		"userIds": ids(), "legalEntityIds": ids(), "officeIds": ids(),
		"departments": texts(), "costCenters": texts(), "grades": texts(),
		"positionTitles": texts(), "accountingCodes": texts(), "countryCodes": texts(),
		"workerTypes":    schema.List(contract.WorkerType()),
		"personas":       schema.List(contract.Persona()).Deprecated(contract.Sunset),
		"customFieldIds": schema.List(contract.CustomFieldID()).Deprecated(contract.Sunset),
	})
}

func processTypeShape() *schema.Shape {
	return oneOf("NONE SOFT_APPROVAL HARD_APPROVAL PASSIVE_APPROVAL PREVENT_BOOKING PRE_APPROVAL")
}

func processShape() *schema.Shape {
	region := schema.Object(fields{"travelRegionType": oneOf("DOMESTIC INTERNATIONAL")})
	return schema.Object(fields{
		"approvalProcessType!":              processTypeShape(),
		"travelTypes":                       schema.List(oneOf("AIR HOTEL RAIL CAR LIMO")),
		"approvalConditions":                objects(fields{"rules": objects(fields{"travelRegionRule": region})}),
		"designatedApprovers":               ids(),
		"defaultApprovers":                  ids(),
		"isManagerApprover":                 schema.Bool(),
		"isEmployeeLevelDesignatedApprover": schema.Bool(),
		"shouldNotifyManager":               schema.Bool(),
	})
}

// linkable takes a value under its name, or isLinked in its place.
func linkable(name string, value *schema.Shape) *schema.Shape {
	return schema.Object(fields{name: value, "isLinked": schema.Bool()})
}

func rule(propsName string, props fields) *schema.Shape {
	return linkable(propsName, schema.Object(props))
}

// withOutlines adds the rules that are only stored.
func withOutlines(rules fields, names string) *schema.Shape {
	for name := range strings.FieldsSeq(names) {
		rules[name] = outline()
	}
	return schema.Object(rules)
}

func currencyShape() *schema.Shape {
	return schema.Pattern("a currency's code, like USD", `^[A-Z]{3}$`)
}
func amountShape() *schema.Shape { return schema.Number().AtLeast(0).AtMost(1e12) }

func moneyShape() *schema.Shape {
	return schema.Object(fields{"amount!": amountShape(), "currencyCode!": currencyShape()})
}

func rangeShape(end *schema.Shape) *schema.Shape {
	return schema.Object(fields{"min": end, "max": end})
}
func cabinShape() *schema.Shape { return schema.OneOf(append(policy.Cabins(), "UNKNOWN_CABIN")...) }
func advanceFields() fields     { return fields{"numDaysInAdvance!": schema.Count(0)} }

func namesCountry(restriction schema.Doc) (field, problem string) {
	const letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
	if code := restriction.Text("countryCode"); len(code) != 2 || strings.Trim(code, letters) != "" {
		return "countryCode", "names no country. Send a code of two letters, like US."
	}
	return "", ""
}

func commonRulesShape() *schema.Shape {
	restriction := schema.Object(fields{
		"type!":        oneOf("BLOCK_TRAVEL_TO_COUNTRY ALLOW_WITHIN_COUNTRY"),
		"countryCode!": schema.Text(),
	}).WithRule(namesCountry)
	countries := rule("countryProps", fields{"restrictions!": schema.List(restriction)})
	return withOutlines(fields{"restrictedCountries": countries}, "restrictedContinents")
}

func airRulesShape() *schema.Shape {
	hours := rangeShape(schema.Count(0))
	cabin := rule("highestFlightCabinByDurationProps", fields{
		"highestCabinForDurationList!": objects(fields{"cabin!": cabinShape(), "durationRange!": hours}),
	})
	relative := rule("maxFlightBookingPriceProps", fields{
		"type!":         oneOf("MINIMUM MEDIAN LOWEST_LOGICAL_FARE"),
		"sign!":         oneOf("MORE LESS"),
		"difference!":   schema.Object(fields{"money": moneyShape(), "percentage": amountShape()}),
		"isTaxIncluded": schema.Bool(),
	})
	return withOutlines(fields{
		"restrictedAirlines":                        rule("restrictedAirlinesProps", fields{"airlineCodes!": texts()}),
		"flightAdvanceBookingWindow":                rule("flightAdvanceBookingWindowProps", advanceFields()),
		"highestFlightCabinByDurationDomestic":      cabin,
		"highestFlightCabinByDurationInternational": cabin,
		"maxFlightBookingPriceDomestic":             relative,
		"maxFlightBookingPriceInternational":        relative,
		"maxFlightBookingPriceByDuration": rule("maxFlightBookingPriceByDurationProps", fields{
			"maxPricePerDurationList!": objects(fields{"maxPrice!": moneyShape(), "durationRange!": hours}),
			"isTaxIncluded":            schema.Bool(),
		}),
	}, `restrictedAirCrafts flightCabinUpgrade flightTicketsRefundable flightTicketsChangeable lowestLogicalFare
		highestFlightCabinOvernight differenceBetweenFlightFareAndMedianFare co2EmissionPerPassengerPerKm`)
}

func hotelRulesShape() *schema.Shape {
	stars := rangeShape(schema.Number().AtLeast(0).AtMost(1e3))
	address := schema.Object(fields{
		"addressLines!": texts(), "regionCode!": schema.Text(), "locality": schema.Text(),
	}).Open()
	starProps := schema.Object(fields{
		"ratingRange!": stars, "majorChainRatingRange": stars, "enableMajorChainExemptions": schema.Bool(),
		"ratingRangeByLocation": objects(fields{
			"ratingRange!": stars, "address!": address,
			"majorChainRatingRange": stars, "enableMajorChainExemption": schema.Bool(),
		}),
	})
	return withOutlines(fields{
		"restrictedHotels":          rule("hotelCodesProps", fields{"hotelCodes!": texts()}),
		"hotelAdvanceBookingWindow": rule("hotelAdvanceBookingWindowProps", advanceFields()),
		"hotelStarRating": schema.Object(fields{
			"hotelStarRatingProps": starProps, "isLinked": schema.Bool(), "approvalProcessType": processTypeShape(),
		}),
		"maxHotelPriceByLocation": rule("maxHotelPriceByLocationProps", fields{
			"maxDefaultPrice": moneyShape(),
			"isTaxIncluded":   schema.Bool(),
			"maxPricePerLocationList!": objects(fields{
				"maxPrice!": moneyShape(), "address!": address, "isTaxIncluded": schema.Bool(),
			}),
		}),
	}, "hotelCancellation hotelChainCodes hotelMedianRateNightly hotelCentralTierExemption")
}

func carTypeFields() fields { return fields{"carTypes!": contract.CarTypes()} }

func carRulesShape() *schema.Shape {
	return schema.Object(fields{
		"allowedCarTypes": rule("allowedCarTypesProps", carTypeFields()),
		"maxCarPricePerNumberOfDays": rule("maxCarPricePerNumberOfDaysProps",
			fields{"maxPrice!": moneyShape(), "isTaxIncluded": schema.Bool()}),
	})
}

func universalRuleShape() *schema.Shape {
	cabins := schema.Object(fields{"cabins!": schema.List(cabinShape())})
	days := schema.Object(advanceFields())
	prevention := schema.Object(fields{"prevent": schema.Bool(), "reason": schema.Text()})
	return schema.Object(fields{
		"ruleType!": oneOf(`BASIC_ECONOMY_FARES_DOMESTIC BASIC_ECONOMY_FARES_INTERNATIONAL
			CABIN_CLASS_NOT_ALLOWED_DOMESTIC CABIN_CLASS_NOT_ALLOWED_INTERNATIONAL HOTEL_RATE_CONDITIONS_NOT_ALLOWED
			CAR_TYPES_NOT_ALLOWED RAIL_ADVANCE_BOOKING_WINDOW MAX_RAIL_BOOKING_PRICE_BY_DURATION
			HIGHEST_RAIL_TRAVEL_CLASS_BY_DURATION RAIL_TICKETS_REFUNDABLE HOTEL_RESTRICTED_KEYWORDS
			FLIGHT_ADVANCE_BOOKING_WINDOW_DOMESTIC FLIGHT_ADVANCE_BOOKING_WINDOW_INTERNATIONAL ALLOWED_AIR_ADDONS
			MAX_HOTEL_BOOKING_PRICE CAR_ENGINE_TYPES_NOT_ALLOWED LOWEST_FARE_PER_HOTEL_PROPERTY AIR_RESTRICTED_FARES
			RESTRICT_AIRPORT_TRANSFERS HOTEL_LPR_FILTER HOTEL_PROPERTY_TYPE LIMO_TYPES_NOT_ALLOWED`),
		"action": schema.Object(fields{"preventBooking": prevention}),
		"policyValue": linkable("universalProps", schema.Object(fields{
			"cabinClassNotAllowedDomesticProps":            cabins,
			"cabinClassNotAllowedInternationalProps":       cabins,
			"flightAdvanceBookingWindowDomesticProps":      days,
			"flightAdvanceBookingWindowInternationalProps": days,
			"carTypesNotAllowedProps":                      schema.Object(carTypeFields()),
		}).Others(outline())),
	})
}

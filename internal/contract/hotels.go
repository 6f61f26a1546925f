package contract

import (
	"spotnana-sandbox/internal/schema"
)

// Spotnana publishes no limits on a hotel request, so these are ours.
const (
	maxRooms  = 8
	maxHotels = 100
)

func occupancyDates() *schema.Shape {
	room := fields{"numAdults!": schema.Count(1), "numChildren": schema.Count(0)}
	return schema.Object(fields{
		"occupancy!":    objects(room).Items(0, maxRooms),
		"checkInDate!":  localTime(),
		"checkOutDate!": localTime(),
	}).WithRule(notEmpty("occupancy", "Add an item for each room, with its numAdults."))
}

func hotelUser() *schema.Shape {
	return schema.Tagged("userIdType", map[string]*schema.Shape{
		"USER_ID":           schema.Object(fields{"userId!": id()}),
		"REGISTRAR_USER_ID": schema.Object(fields{"registrarUserId!": id()}),
	})
}

func hotelRateTypes() *schema.Shape {
	return someOf(`PUBLISHED CORPORATE SPOTNANA REGULAR AAA AARP SENIOR_CITIZEN GOVERNMENT MILITARY MEMBERSHIP
		BEST_AVAILABLE_RATE TMC`)
}

func simpleMoney() *schema.Shape {
	return schema.Object(fields{"amount!": schema.Number(), "currencyCode!": text()})
}

// HotelSearch is the body of a search for hotels.
func HotelSearch() *schema.Shape {
	point := schema.Object(fields{
		"latitude!":  schema.Number().AtLeast(-90).AtMost(90),
		"longitude!": schema.Number().AtLeast(-180).AtMost(180),
	})
	codes := schema.Object(fields{"hotelCodes!": texts().Items(0, maxHotels)})
	return schema.Object(fields{
		"userId!": hotelUser(),
		"searchParams!": schema.Object(fields{
			"occupancyDates!": occupancyDates(),
			"searchBy!": schema.Tagged("searchType", map[string]*schema.Shape{
				"AIRPORT":     schema.Object(fields{"airport!": text()}),
				"COORDINATES": schema.Object(fields{"coordinates!": point}),
				"HOTEL_CODE":  schema.Object(fields{"hotelCode!": text()}),
				"HOTEL_CODES": codes.WithRule(notEmpty("hotelCodes", "Name at least one hotel.")),
			}),
		}),
		"filters": hotelFilters(),
		"sortOptions": objects(fields{
			"sortBy!":    oneOf("PRICE DISTANCE SABRE_RATING"),
			"sortOrder!": oneOf("ASCENDING DESCENDING"),
		}).Items(0, maxHotels),
		"paginationParams": schema.Tagged("requestType", map[string]*schema.Shape{
			"PAGE_SIZE":  schema.Object(fields{"pageSize": schema.Int(1, maxHotels)}),
			"PAGE_TOKEN": schema.Object(fields{"pageToken!": text()}),
		}),
	})
}

func propertyType() *schema.Shape {
	return oneOf(`ALL_SUITE ALL_INCLUSIVE_RESORT APARTMENT BED_AND_BREAKFAST CABIN_OR_BUNGALOW CAMPGROUND CHALET
		CONDOMINIUM CONFERENCE_CENTER CORPORATE_BUSINESS_TRANSIENT CRUISE EXTENDED_STAY GUEST_FARM
		GUEST_HOUSE_LIMITED_SERVICE HEALTH_SPA HOLIDAY_RESORT HOSTEL HOTEL INN LODGE MONASTERY MOTEL RANCH
		RESIDENTIAL_APARTMENT RESORT TENT VACATION_HOME VILLA WILDLIFE_RESERVE CASTLE GOLF PENSION SKI SPA
		BOATEL HISTORICAL RECREATIONAL_VEHICLE_PARK CHARM_HOTEL OTHER`)
}

func hotelFilters() *schema.Shape {
	return schema.Only(fields{
		"prepaidQualifier": oneOf("INCLUDE_PREPAID EXCLUDE_PREPAID PREPAID_ONLY"),
		"priceRange":       schema.Object(fields{"min": simpleMoney(), "max": simpleMoney()}),
		"radius": schema.Object(fields{
			"length!": schema.Number().AtLeast(0),
			"unit!":   oneOf("UNKNOWN_UNIT KM MILE CENTIMETER METER"),
		}),
		"amenities":          texts(),
		"chainCodes":         texts(),
		"starRatings":        schema.List(schema.Integer()),
		"nameQuery":          text(),
		"rateTypes":          hotelRateTypes(),
		"propertyTypes":      objects(fields{"type!": propertyType(), "description": text()}),
		"eligibleForLoyalty": schema.Bool(),
		"showUnavailable":    schema.Bool(),
		"payByPoints":        schema.Bool(),
		"modifiableOnly":     schema.Bool(),
		"refundableOnly":     schema.Bool(),
		"preferredOnly":      schema.Bool(),
	})
}

// HotelDetails is the body that asks for a hotel's rooms and rates.
func HotelDetails() *schema.Shape {
	return schema.Object(fields{
		"hotelDetailsKey!": text(),
		"occupancyDates":   occupancyDates(),
		"userId":           hotelUser(),
		"filters":          schema.Only(fields{"rateTypes!": hotelRateTypes()}),
		"corporateInfo":    corporateInfo(),
	})
}

// HotelModifyDetails is the body that asks which rooms and rates a stay can be changed to.
func HotelModifyDetails() *schema.Shape {
	return schema.Object(fields{"occupancyDates!": occupancyDates(), "corporateInfo": corporateInfo()})
}

// HotelPriceCheck is the body that asks whether a rate still holds.
func HotelPriceCheck() *schema.Shape {
	return schema.Object(fields{"priceValidateKey!": text(), "tripId": text()})
}

// HotelAncillaries is the body that asks for the extras of a rate.
func HotelAncillaries() *schema.Shape { return schema.Object(fields{"priceValidateKey!": text()}) }

// HotelRebooking is the body that asks whether a stay can be replaced by a cheaper one.
func HotelRebooking() *schema.Shape {
	return schema.Object(fields{
		"cancelSourcePnrId!": text(),
		"tripId!":            textID(),
		"travelers!":         schema.List(travelerProfile()),
	})
}

func hotelBooking() fields {
	return fields{
		"bookingKey!": text(),
		"travelers!": objects(fields{
			"travelerId!":  id(),
			"name!":        personName(),
			"phoneNumber!": phone(),
			"email!":       text(),
			"dob":          Date(),
			"loyaltyInfo":  loyaltyInfo(),
			"adhocInfo":    schema.Object(fields{"profileOwnerId": id()}),
		}),
		"tripData!":                   tripData(),
		"bookingContact!":             bookingContact(),
		"ancillaryKeys":               texts(),
		"hotelSpecialRequests":        hotelSpecialRequests(),
		"preBookAnswers":              preBookAnswers(),
		"customFieldV3Responses":      customFieldResponses(),
		"postPaymentVerificationInfo": paymentVerification(),
	}
}

func hasGuests() schema.Rule { return notEmpty("travelers", "Add an item for each guest.") }

func hotelSpecialRequests() *schema.Shape {
	timeOfDay := schema.Pattern("written like 17:00", `^([01][0-9]|2[0-4]):[0-5][0-9](:[0-5][0-9])?$`)
	return schema.Object(fields{
		"roomLocations":  someOf("HIGH_FLOOR LOW_FLOOR"),
		"roomFeatures":   someOf("CRIB ROLLAWAY_BED FEATHER_FREE_ROOM ACCESSIBLE_ROOM NEAR_ELEVATOR"),
		"checkIn":        oneOf("EARLY_CHECK_IN LATE_CHECK_IN"),
		"checkInTime":    schema.Object(fields{"iso8601!": timeOfDay}),
		"flightNumber":   text(),
		"additionalNote": text(),
		"accessibleFeatures": someOf(`HEARING_ACCESSIBLE_ROOM MOBILITY_ACCESSIBLE_ROOM_WITH_TUB
			MOBILITY_ACCESSIBLE_ROOM_WITH_ROLL_IN_SHOWER MOBILITY_ACCESSIBLE_ROOM_WITH_TRANSFER_SHOWER
			MOBILITY_ACCESSIBLE_ROOM_WITH_TUB_AND_ROLL_IN_SHOWER MOBILITY_ACCESSIBLE_ROOM_WITH_TUB_AND_TRANSFER_SHOWER
			MOBILITY_ACCESSIBLE_ROOM_WITH_TUB_AND_HEARING_ACCESSIBLE_ROOM
			MOBILITY_ACCESSIBLE_ROOM_WITH_ROLL_IN_SHOWER_AND_HEARING_ACCESSIBLE_ROOM
			MOBILITY_ACCESSIBLE_ROOM_WITH_TRANSFER_SHOWER_AND_HEARING_ACCESSIBLE_ROOM`),
	})
}

// NewHotelBooking is the body that books a stay.
func NewHotelBooking() *schema.Shape {
	booking := hotelBooking()
	booking["bookingPaymentDetails!"] = paymentDetails()
	booking["cancelSourcePnrId"] = text()
	booking["hotelRateAssuranceInfo"] = schema.Object(fields{
		"selfReportedSavings": simpleMoney(),
		"actualSavings":       simpleMoney(),
	})
	return schema.Object(booking).WithRule(hasGuests())
}

// HotelModification is the body that changes a stay.
func HotelModification() *schema.Shape {
	booking := hotelBooking()
	booking["bookingPaymentDetails"] = paymentDetails()
	return schema.Object(booking).WithRule(hasGuests())
}

// HotelCancellation is the body that cancels a stay.
func HotelCancellation() *schema.Shape {
	return schema.Object(fields{
		"bookingPaymentDetails":       paymentDetails(),
		"customFieldV3Responses":      customFieldResponses(),
		"postPaymentVerificationInfo": paymentVerification(),
	})
}

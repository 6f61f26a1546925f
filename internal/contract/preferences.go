package contract

import "spotnana-sandbox/internal/schema"

// TravelPreferences is how a user likes to travel.
func TravelPreferences() *schema.Shape {
	return schema.Object(fields{"preferences": schema.Object(fields{
		"preferredCurrency": currencyCode(),
		"airPref":           airPreferences(),
		"hotelPref":         hotelPreferences(),
		"carPref":           carPreferences(),
		"railPref":          railPreferences(),
		"railCards": objects(fields{
			"name!":         text(),
			"vendor!":       text(),
			"spotnanaCode!": text(),
			"cardNumber":    text(),
			"expiryDate":    Date(),
		}),
	})})
}

func placeLabel() *schema.Shape { return oneOf("HOME WORK OTHER") }

func conditionalRates() *schema.Shape { return someOf("MILITARY AAA GOVERNMENT") }

func airPreferences() *schema.Shape {
	meals := someOf(`UNKNOWN_MEAL AVML BBML BLML CHML DBML FPML GFML HFML HNML KSML LCML LFML LPML LSML MOML NLML
		NSML ORML PFML RVML SFML SPML VGML VJML VLML VOML`)
	amenities := someOf("UNKNOWN_AIR_SEAT_AMENITY_TYPE FLAT_BED WIFI IN_SEAT_POWER")
	return schema.Object(fields{
		"homeAirport":       text(),
		"preferredAirports": objects(fields{"airportCode!": text(), "airportName": text(), "label!": placeLabel()}),
		"alliancePref":      schema.Object(fields{"alliances!": alliances()}),
		"farePref":          schema.Object(fields{"fareTypes!": someOf("UNKNOWN_TYPE CHANGEABLE REFUNDABLE")}),
		"numStopPref":       schema.Object(fields{"numOfStops!": whole64()}),
		"seatAmenityPref":   schema.Object(fields{"seatAmenityTypes!": amenities}),
		"airlinePrefs": objects(fields{
			"airlines":   texts(),
			"flightType": oneOf("UNKNOWN_FLIGHT_TYPE DOMESTIC INTERNATIONAL ALL"),
		}),
		"mealPref": schema.Object(fields{
			"inclMealPrefs":          meals,
			"exclMealPrefs":          meals,
			"specialMealDescription": text(),
		}),
		"seatLocationPrefs": objects(fields{
			"cabins":                   schema.List(cabin()),
			"position":                 oneOf("UNKNOWN_POSITION AISLE WINDOW AISLE_OR_WINDOW"),
			"isBulkHeadPref":           schema.Bool(),
			"maxFlightDurationInHours": whole32(),
		}),
	})
}

func hotelPreferences() *schema.Shape {
	return schema.Object(fields{
		"hotelParentChains": objects(fields{"chainCode": text(), "chainName": text()}),
		"hotelBrands":       objects(fields{"brandCode": text(), "brandName": text()}),
		"conditionalRates":  conditionalRates(),
		"hotelAmenityTypes": someOf(`ACCESSIBLE AIR_CONDITIONING BAR BEACH_ACCESS BUSINESS_CENTER FAMILY_FRIENDLY
			FITNESS_CENTER FREE_BREAKFAST FREE_PARKING LAUNDRY_SERVICES PARKING PET_FRIENDLY POOL RECEPTION
			RESTAURANT ROOM_SERVICE SPA TRANSPORTATION WIFI`),
		"roomPreference": schema.Object(fields{
			"roomType":             oneOf("SMOKING NON_SMOKING"),
			"bedCount":             oneOf("ONE_BED TWO_BEDS"),
			"roomLocation":         oneOf("HIGH_FLOOR LOW_FLOOR NEAR_ELEVATOR"),
			"mostImportantFact":    oneOf("ROOM_TYPE BED_COUNT ROOM_LOCATION"),
			"pillowType":           oneOf("FOAM EXTRA_FOAM EXTRA_FEATHER"),
			"roomAmenityPrefs":     someOf("FEATHER_FREE_ROOM EXTRA_TOWELS REFRIGERATOR"),
			"isMobilityAccessible": schema.Bool(),
		}),
	})
}

// CarTypes is a list of the classes of rental car.
func CarTypes() *schema.Shape {
	return someOf(`OTHER MINI ECONOMY COMPACT MID_SIZE STANDARD FULL_SIZE PREMIUM LUXURY CONVERTIBLE
		MINIVAN SUV VAN PICKUP SPORTS SPECIAL RECREATIONAL_VEHICLE WAGON`)
}

func carPreferences() *schema.Shape {
	return schema.Object(fields{
		"vendors": objects(fields{
			"code!": text(), "name!": text(), "isPresentInPreferredVendors": schema.Bool(),
		}),
		"carTypes":          CarTypes(),
		"engineTypes":       someOf("UNKNOWN_ENGINE PETROL DIESEL ELECTRIC CNG HYBRID HYDROGEN MULTI_FUEL ETHANOL"),
		"transmissionTypes": someOf("MANUAL AUTOMATIC"),
		"conditionalRates":  conditionalRates(),
	})
}

func railPreferences() *schema.Shape {
	return schema.Object(fields{
		"coachPreferences": someOf("SMOKING NON_SMOKING PETS_ALLOWED RESTAURANT QUIET"),
		"conditionalRates": conditionalRates(),
		"travelClasses": someOf(`FIRST STANDARD STANDARD_PREMIUM BUSINESS BUSINESS_PREMIUM EXECUTIVE SLEEPER
			COACH ROOM`),
		"preferredRailStations": objects(fields{
			"stationCode!": text(),
			"stationName":  text(),
			"cityName":     text(),
			"countryCode":  countryCode(),
			"label!":       placeLabel(),
		}),
		"seatPreference": schema.Object(fields{
			"seatTypes":        someOf("SLEEPER_BED NORMAL TABLE_SEAT"),
			"seatLocations":    someOf("AISLE WINDOW SOLO"),
			"seatDirections":   someOf("FORWARD BACKWARD"),
			"deckLevels":       someOf("UPPER_DECK LOWER_DECK"),
			"hasAccessibility": schema.Bool(),
		}),
	})
}

// MembershipInfo is a user's loyalty programmes.
func MembershipInfo() *schema.Shape {
	return schema.Object(fields{
		"isLoyaltyBlocked": schema.Bool().ReadOnly(), // by Spotnana's guides
		"membershipInfos":  schema.List(loyaltyInfo()),
	})
}

// NotificationPreferences is which mails a user gets.
func NotificationPreferences() *schema.Shape {
	return schema.Object(fields{"preferences": objects(fields{
		"notificationType": oneOf("FLIGHT_NOTIFICATION BOOKING_NOTIFICATION"),
		"emailPreference":  schema.Object(fields{"enabled": schema.Bool(), "ccEmails": schema.List(email())}),
	})})
}

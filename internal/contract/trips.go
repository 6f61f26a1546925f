package contract

import "spotnana-sandbox/internal/schema"

// NewTrip is the body that creates a trip.
func NewTrip() *schema.Shape {
	return schema.Object(fields{
		"tripName!":       text().Essential(),
		"tripDescription": text().Essential(),
		"userId":          id().Essential(),
		"registrarId":     id().Essential(),
		"startDate":       Date().Essential(),
		"endDate":         Date().Essential(),
	}).WithRule(func(trip schema.Doc) (field, problem string) {
		if !trip.Has("userId") && !trip.Has("registrarId") {
			return "userId", "or registrarId is needed: the traveller, or whoever creates the trip."
		}
		return "", ""
	}).Essential()
}

// TripEchoes returns the names in a trip's basic info that its update cannot change.
func TripEchoes() []string {
	return []string{
		"userId", "registrarUserId", "startDate", "endDate", "tripMetadata",
		"applicationId", "tripDisabledInfo", "tripLocations", "stealthType", "stealthMode",
	}
}

// TripUpdate is the body that renames a trip.
func TripUpdate() *schema.Shape {
	return echoing(fields{
		"tripId!":         text(),
		"tripName!":       text(),
		"tripDescription": text(),
		"userId":          schema.Any().EssentialAs(id()),
		"startDate":       schema.Any().EssentialAs(Date()),
		"endDate":         schema.Any().EssentialAs(Date()),
	}, TripEchoes())
}

// TripContacts is the body that sets a trip's contacts and preferences.
func TripContacts() *schema.Shape {
	emails := schema.List(email())
	buckets := schema.Object(fields{
		"bucketTypes!": someOf(`BOOKING_CONFIRMATIONS BOOKING_CHANGES FLIGHT_UPDATES APPROVAL_REQUESTS
			APPROVAL_UPDATES REMINDERS INVOICE_UPDATES`),
		"isEnabled": schema.Bool(),
		"toEmails":  emails,
		"ccEmails":  emails,
		"bccEmails": emails,
	})
	return schema.Only(fields{
		"tripContacts": objects(fields{
			"label!":             text().Essential(),
			"name!":              text().Essential(),
			"email":              text().Essential(),
			"phoneNumber":        phone(),
			"isPrimary":          schema.Bool().Essential(),
			"restrictVisibility": schema.Bool(),
		}).Essential(),
		"tripCommunicationPreferences": schema.Object(fields{
			"tripEmailPreferences": schema.Object(fields{"bucketEmailPreferences": buckets}),
		}).Essential(),
	})
}

// TripDeletion is the body that a deletion may have.
func TripDeletion() *schema.Shape {
	return schema.Only(fields{"allowEmptyTripDeletionOnly": schema.Bool()})
}

// tripType is where a trip stands in time.
func tripType() *schema.Shape { return oneOf("UPCOMING PAST_OR_COMPLETED CANCELLED DISRUPTED DRAFT") }

// overallStatus is a trip's status.
func overallStatus() *schema.Shape {
	return oneOf(`DRAFT_STATUS PENDING_STATUS CONFIRMED_STATUS CANCELLED_STATUS DISRUPTED_STATUS
		AIRLINE_CONTROL_STATUS PAYMENT_DECLINED_STATUS`)
}

// policyStatus says whether a trip keeps to its company's policy.
func policyStatus() *schema.Shape { return oneOf("IN_POLICY OUT_OF_POLICY") }

// TripList is the body that lists a user's or a company's trips.
func TripList() *schema.Shape {
	among := func(name string, values *schema.Shape) *schema.Shape {
		return schema.Object(fields{name + "!": schema.List(values)})
	}
	dates := schema.Object(fields{"startDate": Date(), "endDate": Date()})
	times := schema.Object(fields{"startDateTime": Instant(), "endDateTime": Instant()})
	page := paging()
	page["limit"] = page["limit"].EssentialAs(schema.Count(0))
	return schema.Only(fields{
		"paginationRequestParams!": schema.Only(page),
		"includePnrSummaries":      schema.Bool(),
		"sortOptions": schema.List(schema.Only(fields{
			"sortField!": oneOf("START_DATE END_DATE"),
			"sortOrder!": sortOrder(),
		})),
		"tripFilters": schema.List(schema.Tagged("filterType", map[string]*schema.Shape{
			"TRIP_ID_FILTER":                among("tripIds", text()),
			"TRIP_USER_ID_FILTER":           among("userIds", id()),
			"COMPANY_ID_FILTER":             among("companyIds", id()),
			"TRIP_TYPE_FILTER":              among("tripTypes", tripType()),
			"TRIP_TRAVEL_TYPE_FILTER":       among("travelTypes", travelType()),
			"POLICY_STATUS_FILTER":          among("policyStatuses", policyStatus()),
			"OVERALL_STATUS_FILTER":         among("overallStatuses", overallStatus()),
			"TRIP_START_DATE_RANGE_FILTER":  dates,
			"TRIP_END_DATE_RANGE_FILTER":    dates,
			"CREATE_DATE_TIME_RANGE_FILTER": times,
			"UPDATE_DATE_TIME_RANGE_FILTER": times,
		}).Essential()),
	})
}

// OrganisationTrips is the body of the older list of a company's trips.
func OrganisationTrips() *schema.Shape {
	return schema.Only(fields{
		"organizationId!": textID(),
		"pnrType!":        oneOf("AIR HOTEL CAR RAIL LIMO ALL"),
		"updatedAt":       Instant(),
		"customFieldIds":  schema.List(CustomFieldID()).Deprecated(Sunset),
	})
}

package contract

import "spotnana-sandbox/internal/schema"

// This file has a traveller's answers to their company's questions, which searches and bookings carry.

func answers() *schema.Shape {
	return objects(fields{
		"entityId":            text(),
		"userInput":           text(),
		"itemIds":             schema.List(whole32()),
		"answers":             objects(fields{"item": text(), "value": text(), "description": text()}),
		"customFieldType":     customFieldType(),
		"questionDisplayText": text(),
		"question":            question(),
	})
}

func question() *schema.Shape {
	references := schema.List(reference())
	units := schema.Object(fields{"optionsParam!": oneOf("COST_CENTER LEGAL_ENTITY OFFICE DEPARTMENT")})
	return schema.Object(fields{
		"id!":                  uuid(),
		"name!":                text(),
		"isRequired!":          schema.Bool(),
		"isDisabled!":          schema.Bool(),
		"includeInItinerary":   schema.Bool().Deprecated(Sunset),
		"questionFormat":       oneOf("INPUT_BOX RADIO_BUTTON CHECKBOX CHECKBOX_WITH_PERCENTAGE"),
		"customFieldLocations": someOf("POLICY_APPROVAL_EMAIL PNR_EMAIL TRIP_EMAIL"),
		"questionType": schema.Object(fields{
			"preSearchQuestionType":   oneOf("UNKNOWN_SEARCH_QUESTION_TYPE PURPOSE_OF_TRIP"),
			"preCheckoutQuestionType": oneOf("UNKNOWN_CHECKOUT_QUESTION_TYPE USER_DEFINED_QUESTION OOP_REASON_CODE"),
		}),
		"optionInfo": schema.Object(fields{
			"source!":         oneOf("MANUAL COMPANY_CONFIG"),
			"sourceMetadata":  schema.Object(fields{"companyConfig": units}),
			"totalNumOptions": schema.Integer(),
			"options":         objects(fields{"displayCode!": text(), "displayValue": text()}),
		}),
		"matchConditions": schema.Object(fields{
			"travelTypes":       schema.List(travelType()),
			"travelRegionTypes": someOf("DOMESTIC INTERNATIONAL"),
			"tripUsageTypes":    someOf("STANDARD EVENT"),
			"travelerConditions": schema.Object(fields{
				"workerTypes": schema.List(WorkerType()), "countries": texts(),
				"legalEntities": references, "departments": references,
				"costCenters": references, "offices": references,
			}),
		}),
	})
}

func preSearchAnswers() *schema.Shape {
	return schema.Object(fields{"answers": answers(), "userEntitiesResponseId": text()})
}

func corporateInfo() *schema.Shape {
	return schema.Object(fields{"preSearchAnswers!": preSearchAnswers()})
}

func preBookAnswers() *schema.Shape {
	return schema.Object(fields{"answers": answers(), "preBookQuestionResponseId": text().Deprecated(Sunset)})
}

func customFieldResponses() *schema.Shape {
	variable := oneOf("PUBLISHED_FARE LLF ADD_COLLECT_AMOUNT SELECTED_FARE SPLIT_PAYMENT_FARE")
	additionalInfo := schema.Tagged("type", map[string]*schema.Shape{
		"VARIABLE": schema.Object(fields{"name!": variable}),
		"EXPRESSION": schema.Object(fields{
			"formatExpression!": text(), "variables": schema.List(variable).Deprecated(Sunset),
		}),
	})
	return objects(fields{
		"fieldId!":  uuid(),
		"armId!":    uuid(),
		"fieldName": text(),
		"includeLocations": someOf(`BOOKING_CONFIRMATION_EMAILS APPROVAL_EMAILS COMPANY_REPORTS
			CONSOLIDATED_ITINERARY_EMAILS`),
		"selectedOptions!": objects(fields{
			"name!":                 text(),
			"translatedName":        text(),
			"description":           text(),
			"translatedDescription": text(),
			"additionalUserInput":   text(),
			"additionalInfos":       texts(),
			"additionalInfoConfigs": schema.List(additionalInfo),
		}),
	})
}

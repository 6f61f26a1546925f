package contract

import "spotnana-sandbox/internal/schema"

// Upload is the multipart body that uploads a document.
func Upload() *schema.Shape {
	return schema.Object(fields{"file!": text(), "documentMetadata": DocumentMetadata(), "documentMetadataStr": text()})
}

// DocumentEntityType is the kind of thing that a document can be uploaded for.
func DocumentEntityType() *schema.Shape {
	return oneOf("PNR COMPANY AIR_ITINERARY EVENT LOCATION_IMAGE AIR_COMMISSION_CONTRACT")
}

// DocumentMetadata says what a document is, and what it is for.
func DocumentMetadata() *schema.Shape {
	ofPNR := schema.Object(fields{
		"travelType!": travelType(),
		"pnrMetadata": schema.Object(fields{
			"flightMetadata": schema.Object(fields{"flightId": text()}),
			"legMetadata":    schema.Object(fields{"legId": text()}),
		}),
		"invoiceMetadata": schema.Object(fields{
			"invoiceNumber!": text(),
			"invoiceType":    oneOf("SERVICE_FEE_INVOICE FARE_INVOICE GENERIC_INVOICE"),
		}),
	})
	ofEvent := schema.Object(fields{"eventMetadata": schema.Object(fields{"address": address()})})
	return schema.Object(fields{
		"documentType!": oneOf("BOARDING_PASS CONFIRMATION INVOICE VISA MISCELLANEOUS OTHERS TASK_PROCESSOR " +
			"EVENT_COVER_IMAGE LOGO_IMAGE"),
		"entityType!":     DocumentEntityType(),
		"entityId!":       schema.ID(),
		"entityMetadata!": schema.AnyOf(ofPNR, ofEvent),
		"name!":           text(),
	})
}

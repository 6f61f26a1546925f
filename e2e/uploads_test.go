package e2e

import (
	"bytes"
	"io"
	"mime/multipart"
	"strings"
	"testing"

	sandbox "spotnana-sandbox"
)

// samplePDF has bytes that are no UTF-8, and digits that look like a card's.
const samplePDF = "%PDF-1.7\n\xff\xfe\x00 4111111111111111 {\"number\": \"4111111111111111\"}\r\n"

// upload sends a file, with further parts as pairs of name and text.
func (b *box) upload(auth header, file string, parts ...string) reply {
	b.t.Helper()
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	for i := 0; i < len(parts); i += 2 {
		must(0, form.WriteField(parts[i], parts[i+1]))
	}
	must(io.WriteString(must(form.CreateFormFile("file", "visa.pdf")), file))
	must(0, form.Close())
	return b.call(server, "POST /v2/documents", auth, body.String(), header{"Content-Type": form.FormDataContentType()})
}

func metadataFor(entityType, id string) string {
	return jsonText(obj{
		"documentType":   "VISA",
		"entityType":     entityType,
		"entityId":       id,
		"entityMetadata": obj{"travelType": "AIR"},
		"name":           "Zoë's visa",
	})
}

func TestAnUploadShowsOnItsPNRUntilItIsDeleted(t *testing.T) {
	withAndWithoutFiles(t, func(t *testing.T, mode func(*sandbox.Options)) {
		b := start(t, "", mode)
		booked := b.control("POST bookings", obj{"user": "acme-traveler", "kind": "air"})
		auth, id := b.asUser("acme-traveler"), booked.text("pnrId")
		pnr := " /v3/trips/" + booked.text("tripId") + "/pnrs/" + id
		for _, parts := range [][]string{
			{"documentMetadata", metadataFor("PNR", id)},
			{"documentMetadataStr", metadataFor("PNR", id)},
			{
				"documentMetadata[documentType]", "VISA",
				"documentMetadata[entityType]", "PNR",
				"documentMetadata[entityId]", id,
				"documentMetadata[entityMetadata][travelType]", "AIR",
				"documentMetadata[name]", "Zoë's visa",
			},
		} {
			document := b.upload(auth, samplePDF, parts...).is(200).clean().text("documentId")
			read := b.call(server, "GET"+pnr, auth).has("documents.#", "2", "documents.1.documentId", document)
			b.call(server, "PUT"+pnr, auth, read.body, sentAsJSON).is(204).clean()
			b.call(server, "GET /v2/documents?entityType=PNR&entityId="+id, auth).
				has("documents.1.documentId", document)

			one := " /v2/documents/" + document
			url := b.call(server, "GET"+one, auth).has("document.documentMetadata.name", "Zoë's visa").
				text("document.url")
			equal(t, b.call("", "GET "+url).is(200).body, samplePDF)
			b.call(server, "GET"+one, b.asUser("globex-traveler")).refused(403, "wrong_tenant")
			b.call(server, "DELETE"+one, b.asAPIUser("northwind-backend")).refused(403, "wrong_tenant")

			b.call(server, "DELETE"+one, auth).is(200)
			b.call(server, "GET"+pnr, auth).has("documents.#", "1")
			b.call(server, "GET"+one, auth).refused(404, "not_found", document)
			b.call("", "GET "+url).refused(404, "not_found")
		}
		invoice := " /v2/documents/" + b.call(server, "GET"+pnr, auth).text("documents.0.documentId")
		b.call(server, "GET"+invoice, auth).has("document.documentMetadata.documentType", "INVOICE")
		b.call(server, "DELETE"+invoice, auth).refused(409, "conflict", "invoice")
	})
}

func TestABadUploadIsNamedAndChangesNothing(t *testing.T) {
	withAndWithoutFiles(t, func(t *testing.T, mode func(*sandbox.Options)) {
		b := start(t, "", mode)
		auth, org := b.asUser("acme-admin"), b.id("orgs.acme")
		const part = "documentMetadata"
		good := metadataFor("COMPANY", org)
		b.upload(auth, samplePDF).refused(400, "invalid_request", part)
		b.upload(auth, "", part, good).refused(400, "invalid_request", "file")
		b.upload(auth, samplePDF, part+"Str", "{").refused(400, "invalid_request", "not valid JSON")
		b.upload(auth, samplePDF, part+"Str", "{}").refused(400, "invalid_request", "documentType")
		b.upload(auth, samplePDF, part, metadataFor("PNR", "404")).refused(404, "not_found", "entityId")
		b.upload(auth, samplePDF+strings.Repeat("x", 8<<20), part, good).refused(413, "too_large", "8 MiB")
		b.upload(b.asUser("acme-traveler"), samplePDF, part, good).refused(403, "role_forbidden")
		b.upload(b.asUser("globex-traveler"), samplePDF, part, good).refused(403, "wrong_tenant")
		list := "GET /v2/documents?entityType=COMPANY&entityId=" + org
		b.call(server, list, auth).has("documents.#", "0")

		b.upload(auth, "<script>alert(1)</script>", part, good).is(200).warns("invalid_request", "PDF")
		file := b.call("", "GET "+b.call(server, list, auth).text("documents.0.url"))
		equal(t, file.header.Get("Content-Type"), "application/octet-stream")
	})
}

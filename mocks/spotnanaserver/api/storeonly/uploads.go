package storeonly

import (
	"bytes"
	"net/http"
	"strings"

	"github.com/google/uuid"

	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/mocks/spotnanaserver/api"
)

const (
	maxUploadBytes = 8 << 20
	// filePath is where a file is served, under its document's id.
	filePath = "/sandbox/documents/"
	// uploadsOf begins the name of each collection of uploads. The entity's type and id follow.
	uploadsOf = "uploads of "
)

func uploadResources() []api.Resource {
	return []api.Resource{
		{
			On:        "POST /v2/documents",
			Summary:   "Upload a document",
			Access:    api.Traveller,
			Multipart: true,
			Body:      schema.Lazy(contract.Upload),
			Handle:    upload,
		},
		{
			On:      "GET /v2/documents",
			Summary: "List the documents of a PNR or a company",
			Access:  api.Traveller,
			Query:   schema.Only(schema.Fields{"entityType!": contract.DocumentEntityType(), "entityId!": schema.ID()}),
			Handle:  api.WithQuery(listUploads),
		},
		{
			On:      "GET /v2/documents/{documentId}",
			Summary: "Get a document's URL and metadata",
			Access:  api.Traveller,
			Handle:  getUpload,
		},
		{
			On:      "DELETE /v2/documents/{documentId}",
			Summary: "Delete an uploaded document",
			Access:  api.Traveller,
			Handle:  deleteUpload,
		},
	}
}

// An entity is what a document is uploaded for.
type entity struct {
	Type string `json:"entityType"`
	ID   string `json:"entityId"`
}

func (e entity) collection() string { return uploadsOf + e.Type + " " + e.ID }

// owner returns the record that the entity's documents belong to. field is where the request has the id.
// The sandbox keeps no events, itineraries or contracts, so their documents belong to the caller's org.
func (e entity) owner(r *api.Request, field string) (store.Key, error) {
	kind, isKept := map[string]string{"PNR": store.PNRKind, "COMPANY": store.CompanyKind}[e.Type]
	if !isKept {
		r.Warn(refusal.Unsupported.Hint("The sandbox keeps no %s, so %s is not checked.", e.Type, field).On(field))
		return store.Key{Kind: store.CompanyKind, ID: r.Caller.Org}, nil
	}
	key := store.Key{Kind: kind, ID: e.ID}
	if !r.Tx.Exists(key) {
		return key, refusal.NotFound.AboutField(field,
			"is %q, but there is no such %s. For a PNR, GET /v2/pnrs/search gives the pnrId.", e.ID, e.Type)
	}
	return key, nil
}

// allow lets a traveller at their own PNR's documents, an org's members read its documents, and its admins write.
func allow(r *api.Request, owner store.Key) error {
	switch {
	case owner.Kind == store.PNRKind:
		return r.AllowOwner(api.Traveller, owner)
	case r.Request.Method == http.MethodPost || r.Request.Method == http.MethodDelete:
		return r.AllowOwner(api.CompanyAdmin, owner)
	}
	return r.AllowOwner(api.Member, owner)
}

// metadataOf returns an upload's metadata, from whichever of its two fields has it.
func metadataOf(r *api.Request) (schema.Doc, error) {
	const asObject, asText = "documentMetadata", "documentMetadataStr"
	if r.In.Has(asObject) == r.In.Has(asText) {
		return nil, refusal.InvalidRequest.Hint("An upload needs exactly one of the parts %s and %s, "+
			"to say what the file is for.", asObject, asText).On(asObject)
	}
	if r.In.Has(asObject) {
		return r.In.Doc(asObject), nil
	}
	value, err := schema.Decode([]byte(r.In.Text(asText)))
	if err != nil {
		return nil, refusal.InvalidRequest.AboutField(asText, "is not valid JSON: %v.", err)
	}
	metadata, _ := value.(map[string]any)
	return metadata, r.Audit(contract.DocumentMetadata(), asText, value)
}

func upload(r *api.Request) (any, error) {
	metadata, err := metadataOf(r)
	if err != nil {
		return nil, err
	}
	of := entity{Type: metadata.Text("entityType"), ID: metadata.Text("entityId")}
	owner, err := of.owner(r, "documentMetadata.entityId")
	if err != nil {
		return nil, err
	}
	if err := allow(r, owner); err != nil {
		return nil, err
	}
	content := []byte(r.In.Text("file"))
	if len(content) > maxUploadBytes {
		return nil, refusal.TooLarge.Hint("file has %d bytes, but the sandbox takes at most %d MiB. "+
			"Send a smaller one.", len(content), maxUploadBytes>>20).On("file")
	}
	if !isPDF(content) && !strings.HasSuffix(metadata.Text("documentType"), "_IMAGE") {
		r.Warn(refusal.InvalidRequest.Hint("file does not begin with %%PDF, and Spotnana's reference allows only " +
			"PDFs. With curl, write file=@PATH, with the @.").On("file"))
	}

	id := uuid.NewString()
	item := schema.Doc{"documentId": id, "url": filePath + id, "documentMetadata": metadata}.JSON()
	document := store.Document{ID: id, Collection: of.collection(), OwnerKind: owner.Kind, OwnerID: owner.ID, Doc: item}
	return schema.Doc{"documentId": id, "documentMetadata": metadata}, r.Travel.SaveUpload(document, content)
}

func isPDF(content []byte) bool { return bytes.HasPrefix(content, []byte("%PDF")) }

// documentsOf returns an owner's documents with their whole URLs. A PNR's include its invoices.
func documentsOf(r *api.Request, owner store.Key, collection string) []schema.Doc {
	holder := schema.Doc{}
	if owner.Kind == store.PNRKind {
		pnr, _ := r.Tx.PNRs().Get(owner.ID)
		holder = schema.Parse(pnr.Doc)
	} else {
		var items []any
		for _, document := range r.Tx.DocumentsOf(owner, collection) {
			items = append(items, schema.Parse(document.Doc))
		}
		holder["documents"] = items
	}
	booking.MakeURLsAbsolute(holder, r.Site.URL(role.SpotnanaServer))
	return append([]schema.Doc{}, holder.Docs("documents")...)
}

func listUploads(r *api.Request, of entity) (any, error) {
	owner, err := of.owner(r, "entityId")
	if err != nil {
		return nil, err
	}
	return schema.Doc{"documents": documentsOf(r, owner, of.collection())}, allow(r, owner)
}

// findDocument returns the upload or invoice that the path names. An invoice has no collection.
func findDocument(r *api.Request) (store.Document, error) {
	id := r.Var("documentId")
	if !schema.IsUUID(id) {
		return store.Document{}, refusal.InvalidRequest.Hint("documentId must be a UUID, but it is %q.", id).
			On("documentId")
	}
	document, _ := r.Tx.Documents().Get(id)
	if invoice, ok := r.Tx.Invoices().Get(id); ok {
		document = store.Document{ID: id, OwnerKind: store.PNRKind, OwnerID: invoice.PNR}
	} else if !strings.HasPrefix(document.Collection, uploadsOf) {
		return document, noDocument(id)
	}
	return document, allow(r, document.Owner())
}

func noDocument(id string) error {
	return refusal.NotFound.Hint("There is no document %q. It may have been deleted, or made before a reset.", id)
}

func getUpload(r *api.Request) (any, error) {
	document, err := findDocument(r)
	if err != nil {
		return nil, err
	}
	for _, item := range documentsOf(r, document.Owner(), document.Collection) {
		if item.Text("documentId") == document.ID {
			return schema.Doc{"document": item}, nil
		}
	}
	return nil, noDocument(document.ID)
}

func deleteUpload(r *api.Request) (any, error) {
	document, err := findDocument(r)
	switch {
	case err != nil:
		return nil, err
	case document.Collection == "":
		return nil, refusal.Conflict.Hint("The document %s is an invoice that was issued for the PNR %s, and stays. "+
			"Only uploads can be deleted.", document.ID, document.OwnerID)
	}
	return nil, r.Travel.DeleteUpload(document)
}

// fileRoute is the url of an uploaded document. Like a signed link, it needs no token.
func fileRoute() pipeline.Route {
	return pipeline.Route{
		On:       "GET " + filePath + "{documentId}",
		Summary:  "Get an uploaded file, at its document's url",
		Fidelity: pipeline.Described,
		Handle:   sendFile,
	}
}

func sendFile(c *pipeline.Call) error {
	var file store.File
	if err := c.DB.Run(func(tx *store.Tx) { file, _ = tx.Files().Get(c.Var("documentId")) }); err != nil {
		return err
	}
	if file.ID == "" {
		return noDocument(c.Var("documentId"))
	}
	// A file that a browser could run, such as HTML or SVG, goes out as plain bytes.
	mediaType := http.DetectContentType(file.Content)
	if !isPDF(file.Content) && !strings.HasPrefix(mediaType, "image/") {
		mediaType = "application/octet-stream"
	}
	c.Header().Set("X-Content-Type-Options", "nosniff")
	return c.Bytes(http.StatusOK, mediaType, file.Content)
}

package booking

import (
	"encoding/json"
	"slices"
	"strings"

	"spotnana-sandbox/internal/schema"
)

// sandboxPathPrefix begins the url of each document that the sandbox serves. A stored PNR has the path alone, since
// callers know the server by different names.
const sandboxPathPrefix = "/sandbox/"

// document is what is read here of an item of a PNR's documents.
type document struct {
	ID       string `json:"documentId"`
	URL      string `json:"url"`
	Metadata struct {
		Entity struct {
			Invoice *struct {
				Number string `json:"invoiceNumber"`
				Type   string `json:"invoiceType"`
			} `json:"invoiceMetadata"`
		} `json:"entityMetadata"`
	} `json:"documentMetadata"`
}

func documentOf(item json.RawMessage) (d document) {
	decode(item, &d)
	return d
}

// Attach adds one of Spotnana's Documents to a PNR.
func Attach(stored Record, env Env, item json.RawMessage) []Step {
	p := parse(stored, env)
	p.Documents = append(p.Documents, item)
	p.emit(OtherUpdate, "")
	return p.steps
}

// Detach takes a document off a PNR. There is no step if the PNR lacks it.
func Detach(stored Record, env Env, id string) []Step {
	p := parse(stored, env)
	i := slices.IndexFunc(p.Documents, func(item json.RawMessage) bool { return documentOf(item).ID == id })
	if i >= 0 {
		p.Documents = slices.Delete(p.Documents, i, i+1)
		p.emit(OtherUpdate, "")
	}
	return p.steps
}

// MakeURLsAbsolute gives a PNR's documents their whole URLs, under that of the Spotnana server.
func MakeURLsAbsolute(doc schema.Doc, serverURL string) {
	for _, item := range doc.Docs("documents") {
		item.Set("url", absoluteURL(item.Text("url"), serverURL))
	}
}

func absoluteURL(url, serverURL string) string {
	if strings.HasPrefix(url, sandboxPathPrefix) {
		return serverURL + url
	}
	return url
}

// makeURLsRelative undoes MakeURLsAbsolute, for a PNR that a client has read and sends back.
func makeURLsRelative(doc schema.Doc) {
	for _, item := range doc.Docs("documents") {
		url := item.Text("url")
		i := strings.LastIndex(url, sandboxPathPrefix)
		if i >= 0 && strings.Contains(url[i:], item.Text("documentId")) {
			item.Set("url", url[i:])
		}
	}
}

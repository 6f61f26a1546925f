package storeonly

import (
	"fmt"
	"maps"
	"net/http"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/mocks/spotnanaserver/api"
)

// A collection is a list of documents that a company, a user or a trip has.
type collection struct {
	name   string // in the store and in messages
	path   string
	idName string // of the variable that follows path
	target api.Locator
	owner  func(*api.Request) store.Key

	read, write                api.Level
	createStatus, deleteStatus int
	editable                   bool // one document can be read and replaced by its id
	listQuery                  *schema.Shape

	// build returns the document for a request's body, and the reply to its creation, which may be nil.
	build func(r *api.Request, id string) (doc schema.Doc, reply any, err error)
	list  func(r *api.Request, docs []schema.Doc) any
}

func collections() []collection {
	return []collection{
		{
			name:         "question",
			path:         "/v2/companies/{companyId}/questions",
			idName:       "questionId",
			target:       api.CompanyInPath,
			owner:        companyKey,
			read:         api.Member,
			write:        api.CompanyAdmin,
			createStatus: http.StatusOK,
			deleteStatus: http.StatusOK,
			editable:     true,
			build:        buildQuestion,
			list:         listQuestions,
		},
		{
			name:         "agent note",
			path:         "/v2/trips/{tripId}/agent-notes",
			idName:       "noteId",
			target:       api.TripInPath,
			owner:        func(r *api.Request) store.Key { return store.Key{Kind: store.TripKind, ID: r.Trip.ID} },
			read:         api.Traveller,
			write:        api.Traveller,
			createStatus: http.StatusCreated,
			deleteStatus: http.StatusNoContent,
			build:        buildNote,
			list:         func(_ *api.Request, notes []schema.Doc) any { return schema.Doc{"agentNotes": notes} },
		},
		{
			name:         "favourite",
			path:         "/v2/users/{userId}/favorites",
			idName:       "favoriteId",
			target:       api.UserInPath,
			owner:        func(r *api.Request) store.Key { return store.Key{Kind: store.UserKind, ID: r.User.ID} },
			read:         api.Traveller,
			write:        api.Traveller,
			createStatus: http.StatusOK,
			deleteStatus: http.StatusOK,
			listQuery:    schema.Only(schema.Fields{"types": schema.List(schema.Text()), "query": schema.Text()}),
			build:        buildFavourite,
			list:         listFavourites,
		},
	}
}

func (c collection) resources() []api.Resource {
	resource := func(on, summary string, access api.Level, status int, handle api.Action) api.Resource {
		summary = fmt.Sprintf(summary, c.name)
		return api.Resource{On: on, Summary: summary, Status: status, Access: access, Target: c.target, Handle: handle}
	}
	one := c.path + "/{" + c.idName + "}"
	list := resource("GET "+c.path, "List the %ss", c.read, http.StatusOK, c.getAll)
	list.Query = c.listQuery
	resources := []api.Resource{
		list,
		resource("POST "+c.path, "Add one %s", c.write, c.createStatus, c.create),
		resource("DELETE "+one, "Delete one %s", c.write, c.deleteStatus, c.delete),
	}
	if c.editable {
		resources = append(resources,
			resource("GET "+one, "Get one %s", c.read, http.StatusOK, c.get),
			resource("PUT "+one, "Replace one %s", c.write, http.StatusOK, c.replace),
		)
	}
	return resources
}

func (c collection) getAll(r *api.Request) (any, error) {
	parse := func(document store.Document) schema.Doc { return schema.Parse(document.Doc) }
	return c.list(r, sliceutil.Map(r.Tx.DocumentsOf(c.owner(r), c.name), parse)), nil
}

// find returns the document that the path names.
func (c collection) find(r *api.Request) (store.Document, error) {
	id, owner := r.Var(c.idName), c.owner(r)
	document, _ := r.Tx.Documents().Get(id)
	if document.Collection != c.name || document.Owner() != owner {
		return document, refusal.NotFound.Hint("The %s %s has no %s with the id %q. GET %s lists those that it has.",
			owner.Kind, owner.ID, c.name, id, path.Dir(r.Request.URL.Path))
	}
	return document, nil
}

func (c collection) get(r *api.Request) (any, error) {
	document, err := c.find(r)
	return document.Doc, err
}

func (c collection) create(r *api.Request) (any, error) { return c.put(r, uuid.NewString()) }

func (c collection) replace(r *api.Request) (any, error) {
	document, err := c.find(r)
	if err == nil {
		_, err = c.put(r, document.ID)
	}
	return nil, err
}

func (c collection) put(r *api.Request, id string) (reply any, err error) {
	if r.In == nil { // the files leave some of these bodies optional
		return nil, refusal.InvalidRequest.Hint("The body is empty, so there is no %s to store. Send it as JSON.",
			c.name)
	}
	doc, reply, err := c.build(r, id)
	if err != nil {
		return nil, err
	}
	return reply, save(r, c.owner(r), c.name, id, doc)
}

func (c collection) delete(r *api.Request) (any, error) {
	document, err := c.find(r)
	if err == nil {
		r.Travel.DeleteDocument(document.ID)
	}
	return nil, err
}

func buildQuestion(r *api.Request, id string) (schema.Doc, any, error) {
	if sent := r.In.Text("id"); r.Request.Method == http.MethodPut && !strings.EqualFold(sent, id) {
		return nil, nil, refusal.InvalidRequest.Hint("The body's id is %s, but the path's is %s. "+
			"They must be the same.", sent, id).On("id")
	}
	question := maps.Clone(r.In)
	question["id"] = id
	return question, api.Reference{ID: id}, nil
}

func listQuestions(_ *api.Request, questions []schema.Doc) any {
	return api.Elements(sliceutil.Map(questions, api.ReferenceTo), len(questions))
}

func buildNote(r *api.Request, id string) (schema.Doc, any, error) {
	pnrID := r.In.Text("pnrId")
	if pnr, _ := r.Tx.PNRs().Get(pnrID); pnrID != "" && pnr.Trip != r.Trip.ID {
		return nil, nil, refusal.InvalidRequest.Hint("pnrId is %q, which is no PNR of the trip %s. "+
			"Name one of its PNRs, or leave pnrId out.", pnrID, r.Trip.ID).On("pnrId")
	}
	now := apivalue.Instant(r.Now())
	note := schema.Doc{"noteId": api.Reference{ID: id}, "note": r.In["note"], "createdAt": now, "updatedAt": now}
	note.Set("pnrId", pnrID)
	note.Set("senderInfo.userOrgId.userId.id", r.Caller.ID)
	note.Set("senderInfo.userOrgId.organizationId.id", r.Caller.Org)
	if sender, isUser := r.Tx.Users().Get(r.Caller.ID); isUser {
		note.Set("senderInfo.email", sender.Email)
		note.Set("senderInfo.name", schema.Parse(sender.Doc).Get("personalInfo.name"))
	}
	return note, nil, nil
}

func buildFavourite(r *api.Request, id string) (schema.Doc, any, error) {
	favourite := maps.Clone(r.In)
	favourite["favoriteId"], favourite["createdAt"] = id, r.Now().UTC().Format(time.RFC3339)
	return favourite, schema.Doc{"favorite": favourite}, nil
}

func listFavourites(r *api.Request, favourites []schema.Doc) any {
	types, words := r.Query.Texts("types"), strings.ToLower(r.Query.Text("query"))
	matching := []schema.Doc{}
	for _, favourite := range favourites {
		ofType := types == nil || slices.Contains(types, favourite.Text("type"))
		if ofType && strings.Contains(strings.ToLower(favourite.Text("displayName")), words) {
			matching = append(matching, schema.Doc{"favorite": favourite, "type": favourite["type"]})
		}
	}
	return schema.Doc{"favorites": matching}
}

package openapi

import (
	"encoding/json"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
)

// A Request is what a generated reply takes its ids from.
type Request struct {
	Var   func(name string) string
	Query url.Values
	Body  map[string]any
}

// requestIDs are the ids of a request, under the names of their fields, in the singular and in lower case.
type requestIDs struct {
	byName map[string]string
	lists  map[string][]any // the lists of ids, as the body has them
	// own is the id of what the reply as a whole is about.
	own string
}

// idsIn collects the ids of a request. Those of the path count before those of the query, and those before the body's.
func (o *Operation) idsIn(request Request) requestIDs {
	found := requestIDs{byName: map[string]string{}, lists: map[string][]any{}}
	// What is posted to a collection is something new. Any other reply is about the last id of the path.
	all, item := o.item.file.all, o.Path+"/{id}"
	isCollection := all.Find(http.MethodGet, item) != nil || all.Find(http.MethodDelete, item) != nil
	for _, name := range Variables(o.Path) {
		found.byName[idKey(name)] = request.Var(name)
		if !isCollection && !slices.Contains(o.Successes(), http.StatusCreated) {
			found.own = request.Var(name)
		}
	}
	// An id also goes by its collection: in /event-templates/{templateId}, it is an eventTemplate's.
	segments := strings.Split(o.Path, "/")
	for i, segment := range segments[1:] {
		noun, plural := strings.CutSuffix(strings.ReplaceAll(segments[i], "-", ""), "s")
		if plural && isVariable(segment) && strings.HasSuffix(segment, "Id}") {
			found.add(noun+"Id", request.Var(strings.Trim(segment, "{}")))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(request.Query)) {
		first, _, _ := strings.Cut(request.Query.Get(name), ",")
		found.add(name, first)
	}
	found.addFromBody(request.Body)
	return found
}

// addFromBody goes level by level, so that an id near the top wins.
func (found requestIDs) addFromBody(body map[string]any) {
	for queue := []map[string]any{body}; len(queue) > 0; queue = queue[1:] {
		for _, name := range slices.Sorted(maps.Keys(queue[0])) {
			value := queue[0][name]
			if items, _ := value.([]any); len(items) > 0 {
				value = items[0]
				if strings.HasSuffix(name, "Ids") && found.lists[idKey(name)] == nil {
					found.lists[idKey(name)] = items
				}
			}
			if object, ok := value.(map[string]any); ok {
				queue = append(queue, object)
				value = object["id"]
			}
			if text, ok := value.(string); ok {
				found.add(name, text)
			}
		}
	}
}

func (found requestIDs) add(name, value string) {
	isID := strings.HasSuffix(name, "Id") || strings.HasSuffix(name, "Ids") || strings.HasSuffix(name, "Ref")
	if key := idKey(name); isID && value != "" && found.byName[key] == "" {
		found.byName[key] = value
	}
}

// idKey makes one word of tripId, tripIds and tripRef.
func idKey(name string) string {
	for _, suffix := range []string{"Ids", "Ref"} {
		if start, ok := strings.CutSuffix(name, suffix); ok {
			name = start + "Id"
		}
	}
	return strings.ToLower(name)
}

// candidates returns the request's id for a slot, in each form that an id may have.
func (found requestIDs) candidates(at slot) []any {
	if strings.HasSuffix(at.name, "Ids") {
		// userIds come back as addedUserIds, too.
		for _, key := range slices.Sorted(maps.Keys(found.lists)) {
			if strings.HasSuffix(idKey(at.name), key) {
				return []any{found.lists[key], found.lists[key][0], found.byName[key]}
			}
		}
	}
	id := found.byName[idKey(at.name)]
	if at.name == "id" {
		id = found.ofOwner(at)
	}
	if id == "" || at.variant > 0 {
		return nil
	}
	if id[0] >= '0' && id[0] <= '9' && json.Valid([]byte(id)) {
		return []any{id, json.Number(id)}
	}
	return []any{id}
}

// ofOwner finds the id of an object, such as that of userId: {id}, of event: {id}, or of an EventDetail.
func (found requestIDs) ofOwner(at slot) string {
	if at.level == 1 && found.own != "" {
		return found.own
	}
	for _, owner := range slices.Backward(at.owners) {
		noun := strings.TrimRight(strings.ToLower(owner), "v0123456789")
		for _, suffix := range []string{"response", "details", "detail", "info", "summary", "data"} {
			noun = strings.TrimSuffix(noun, suffix)
		}
		for _, key := range []string{idKey(owner), strings.ToLower(owner) + "id", noun + "id"} {
			if id := found.byName[key]; id != "" {
				return id
			}
		}
	}
	return ""
}

package api

import (
	"cmp"
	"encoding/json"
	"maps"
	"reflect"
	"slices"
	"strings"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
)

// This file has what all updates share. At Spotnana an update is the whole object: GET it, change it, PUT it.

// checkSameID returns the refusal for a body whose id is not the path's, or nil.
func (r *Request) checkSameID(field, inPath string) *refusal.Refusal {
	if !r.In.Has(field) || schema.FoldID(r.In.Text(field)) == inPath {
		return nil
	}
	return refusal.InvalidRequest.Hint("The body's id is %v, but the path's is %s. They must be the same.",
		r.In.Get(field), inPath).On(field)
}

// dropUnsettable takes from a new record the names that only its GET has, but for those that a new one may set.
// They got the warning for an unknown name, and would otherwise be served as if Spotnana had set them.
func (r *Request) dropUnsettable(echoes []string, settable ...string) {
	maps.DeleteFunc(r.In, func(name string, _ any) bool {
		return slices.Contains(echoes, name) && !slices.Contains(settable, name)
	})
}

// keepUnlessStrict is for the fields that an update clears by leaving them out. Released programs
// count on these being kept, so without --strict they are put into the body, with a warning.
func (r *Request) keepUnlessStrict(current schema.Doc, names ...string) {
	var kept []string
	for _, name := range names {
		if value := current[name]; value != nil && r.In[name] == nil && !r.Strict() {
			r.In[name] = value
			kept = append(kept, name)
		}
	}
	if kept != nil {
		r.Warn(refusal.InvalidRequest.Hint("The update leaves out %s. That is kept here, but an update is the whole "+
			"object, so --strict clears it. GET the object, change it, and PUT all of it.", strings.Join(kept, ", ")))
	}
}

// dropEchoes takes from an update the fields that only a GET has, and warns of those that were changed.
// The lenient ones stay if they were changed, unless --strict: released programs count on setting them.
func (r *Request) dropEchoes(current schema.Doc, echoes []string, lenient ...string) {
	for _, name := range echoes {
		if r.In.Has(name) && !isEcho(r.In[name], current[name]) {
			r.Warn(refusal.ReadOnlyField.Hint("This update does not change %s at Spotnana. "+
				"Send it as GET gave it, or leave it out.", name).On(name))
			if !r.Strict() && slices.Contains(lenient, name) {
				continue
			}
		}
		delete(r.In, name)
	}
}

// isEcho reports whether a value is what is there. References are the same if their ids are.
func isEcho(sent, current any) bool {
	both := schema.Doc{"sent": sent, "current": current}
	if id := cmp.Or(both.Text("current.id"), both.Text("current")); id != "" {
		return schema.FoldID(cmp.Or(both.Text("sent.id"), both.Text("sent"))) == schema.FoldID(id)
	}
	return reflect.DeepEqual(sent, current)
}

// merged returns a stored Doc with the top-level fields of an update laid over it.
func merged(stored json.RawMessage, update schema.Doc) json.RawMessage {
	doc := schema.Parse(stored)
	maps.Copy(doc, update)
	return doc.JSON()
}

package api

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
)

// This file keeps tenants apart in the requests whose fields the sandbox does not know one by one.

// maxBodyIDs bounds the different ids in one such body, since each is looked up in every kind of record.
const maxBodyIDs = 2000

// namesRecords reports whether a field or parameter has ids, going by its name.
// An external id or employee id is the partner's own, and may equal any of ours.
func namesRecords(name string) bool {
	name = strings.TrimSuffix(name, "s")
	isOwn := strings.HasPrefix(name, "external") || name == "employeeId"
	return !isOwn && (name == "id" || strings.HasSuffix(name, "Id"))
}

// findIDs notes each id within a JSON value, with the path of its first field.
func findIDs(value any, path string, isID bool, fields map[string]string) {
	switch value := value.(type) {
	case string:
		if id := schema.FoldID(value); isID && fields[id] == "" {
			fields[id] = path
		}
	case []any:
		for i, item := range value {
			findIDs(item, fmt.Sprintf("%s[%d]", path, i), isID, fields)
		}
	case map[string]any:
		for _, name := range slices.Sorted(maps.Keys(value)) {
			findIDs(value[name], strings.TrimPrefix(path+"."+name, "."), namesRecords(name), fields)
		}
	}
}

// AllowIDsInBody refuses a body with the id of a record that the caller may not reach. What is to be stored
// for an org may name no part of another org either, whoever asks. storedFor is nil if nothing is stored.
func (r *Request) AllowIDsInBody(storedFor *travel.Tenant) error {
	fields := map[string]string{}
	findIDs(map[string]any(r.In), "", false, fields)
	if len(fields) > maxBodyIDs {
		return refusal.TooLarge.Hint("The body has %d different ids, but may have %d. Send fewer at a time.",
			len(fields), maxBodyIDs)
	}
	for _, id := range slices.Sorted(maps.Keys(fields)) {
		owner, found := r.ownerOf(id)
		if isOwnTMC := owner.org == r.Caller.TMC; !found || isOwnTMC {
			continue
		}
		field := fields[id]
		if levelOf(r.Caller, owner) == Outsider {
			return refusal.WrongTenant.AboutField(field,
				"is %q, which is of a tenant that this caller may not reach. Name one of your own.", id)
		}
		// A user of another org is allowed, since a TMC's agents serve all of its orgs.
		_, isUser := r.Tx.Users().Get(id)
		if storedFor != nil && storedFor.Org != storedFor.TMC && owner.org != storedFor.Org && !isUser {
			return refusal.WrongTenant.AboutField(field,
				"is %q, which is of %s, but this is stored for %s. Name one of that org's.",
				id, account.CompanyLabel(r.Tx, owner.org), account.CompanyLabel(r.Tx, storedFor.Org))
		}
	}
	return nil
}

// ownerOf says whose the record with an id is, of whatever kind.
func (r *Request) ownerOf(id string) (_ Scope, found bool) {
	tenant, found := travel.TenantOf(r.Tx, schema.FoldID(id))
	return tenantScope(tenant), found
}

// AllowOwner refuses a caller who is below a level for the tenant of a record.
func (r *Request) AllowOwner(needs Level, record store.Key) error {
	tenant, _ := travel.TenantOfKey(r.Tx, record)
	return r.Allow(needs, tenantScope(tenant))
}

func tenantScope(t travel.Tenant) Scope { return Scope{tmc: t.TMC, org: t.Org, owner: t.User} }

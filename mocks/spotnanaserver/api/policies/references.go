package policies

import (
	"fmt"
	"slices"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/mocks/spotnanaserver/api"
)

// An idField is an id in a policy, with the field that has it and what it must name.
type idField struct{ field, id, what string }

// idFields returns the ids in a policy's groups and approvals.
func idFields(doc schema.Doc) (all []idField) {
	add := func(object schema.Doc, path, field, what string) {
		for i, id := range object.Texts(field) {
			all = append(all, idField{fmt.Sprintf("%s.%s[%d]", path, field, i), id, what})
		}
	}
	for i, group := range doc.Docs("userGroups") {
		path := fmt.Sprintf("userGroups[%d]", i)
		add(group, path, "userIds", "user")
		add(group, path, "legalEntityIds", "legal entity")
		add(group, path, "officeIds", store.Office.Word())
		add(group, path, "departments", store.Department.Word())
		add(group, path, "costCenters", store.CostCenter.Word())
		add(group, path, "grades", store.Grade.Word())
	}
	addApprovers := func(info schema.Doc, path string) {
		add(info, path, "designatedApprovers", "approver")
		add(info, path, "defaultApprovers", "approver")
	}
	for _, name := range []string{"inPolicyApprovalInfo", "outOfPolicyApprovalInfo", "outOfPolicyAgentApprovalInfo"} {
		addApprovers(doc.Doc(name), name)
		for i, info := range doc.Docs(name + "s") {
			addApprovers(info, fmt.Sprintf("%ss[%d]", name, i))
		}
	}
	return all
}

// checkReferences refuses an id that names nothing of the policy's company. Another tenant's gets the same words as
// nobody's. An id that the policy had before gets a warning, so that a deletion elsewhere does not block its updates.
func checkReferences(r *api.Request, before schema.Doc) error {
	var faults []*refusal.Refusal
	known := idFields(before)
	for _, m := range idFields(r.In) {
		problem := problemOf(r, m)
		if problem == "" || len(faults) == schema.MaxFaults {
			continue
		}
		fault := refusal.InvalidRequest.AboutField(m.field, "is %q, which %s", m.id, problem)
		if slices.ContainsFunc(known, func(k idField) bool { return k.id == m.id && k.what == m.what }) {
			r.Warn(fault)
		} else {
			faults = append(faults, fault)
		}
	}
	return refusal.Join(faults)
}

// problemOf returns the end of a sentence on what is wrong with an id, or "".
func problemOf(r *api.Request, m idField) string {
	var company string
	switch m.what {
	case "approver":
		user, _ := r.Tx.Users().Get(m.id)
		if user.Org != r.Company.ID {
			return fmt.Sprintf("names no user of %s, and so no approver. GET /v2/users lists them.", r.Company.Name)
		} else if !user.Active {
			return fmt.Sprintf("names %s, who is inactive and so can be no approver. Activate them first.", user.Email)
		}
		return ""
	case "user":
		user, _ := r.Tx.Users().Get(m.id)
		company = user.Org
	case "legal entity":
		entity, _ := r.Tx.LegalEntities().Get(m.id)
		company = entity.Company
	default:
		if unit, _ := r.Tx.Units().Get(m.id); unit.Type.Word() == m.what {
			company = unit.Company
		}
	}
	if company != r.Company.ID {
		return fmt.Sprintf("names no %s of %s. Give the id of one, not its name.", m.what, r.Company.Name)
	}
	return ""
}

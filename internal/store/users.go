package store

import (
	"bytes"
	"cmp"
	"encoding/json"
	"time"

	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
)

// The roles that give access.
const (
	CompanyAdmin = "COMPANY_ADMIN"
	TMCAdmin     = "TMC_ADMIN"
)

// A Role is granted over one company.
type Role struct {
	Type    string          `json:"type"`
	Company string          `json:"company"`
	Doc     json.RawMessage `json:"doc,omitempty"`
}

// A User is a person.
type User struct {
	ID          string          `json:"id"`
	Key         string          `json:"key,omitempty"`
	Org         string          `json:"org"`
	TMC         string          `json:"tmc"`
	LegalEntity string          `json:"legalEntity"`
	Email       string          `json:"email"`
	PID         string          `json:"pid"`
	ExternalID  string          `json:"externalId,omitempty"`
	Active      bool            `json:"active"`
	Roles       []Role          `json:"roles,omitempty"`
	Password    string          `json:"password,omitempty"`   // hash of a typed one; without it the scenario's counts
	SeededWith  string          `json:"seededWith,omitempty"` // digest of the scenario's password, to notice an edit
	Created     time.Time       `json:"created"`
	Updated     time.Time       `json:"updated"`
	Doc         json.RawMessage `json:"doc"`
}

func (u User) index() index {
	// Most profiles name nobody, and need not be decoded.
	if !bytes.Contains(u.Doc, []byte(`"managerRef"`)) && !bytes.Contains(u.Doc, []byte(`"designatedApproverRefs"`)) {
		return index{id: u.ID}
	}
	info := schema.Parse(u.Doc).Doc("businessInfo")
	approvers := append(info.Texts("designatedApproverRefs"), info.Text("managerRef.id"))
	return index{id: u.ID, lists: map[string][]string{"approver": approvers}}
}

// UserIDsApprovedBy returns the ids of the users whose profiles name this one as their manager or approver.
func (tx *Tx) UserIDsApprovedBy(userID string) (ids []string) {
	tx.query(appendTo(&ids), `SELECT id`+withTerm, tx.Users().term("approver", userID))
	return ids
}

func (u User) row() (string, []any) {
	doc := schema.Parse(u.Doc)
	var pid string
	if u.PID != u.ID {
		pid = u.PID
	}
	var roles []string
	for _, role := range u.Roles {
		roles = append(roles, role.Type)
	}
	const insert = `INSERT INTO user_rows (
		seq, tmc, org, active, name, email, external_id, pid, employee_id,
		legal_entity, office, department, cost_center, grade, designation, persona, tier, roles
	) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`
	return insert, []any{
		u.TMC,
		u.Org,
		u.Active,
		searchText(doc.Text("personalInfo.name.given") + " " + doc.Text("personalInfo.name.family1")),
		fold(u.Email),
		orNull(u.ExternalID),
		orNull(pid),
		orNull(doc.Text("businessInfo.employeeId")),
		u.LegalEntity,
		orNull(doc.Text("businessInfo.officeRef.id")),
		orNull(doc.Text("businessInfo.departmentRef.id")),
		orNull(doc.Text("businessInfo.costCenterRef.id")),
		orNull(doc.Text("businessInfo.gradeRef.id")),
		orNull(doc.Text("businessInfo.designation")),
		doc.Text("persona"),
		cmp.Or(doc.Text("tier"), "BASIC"),
		asSet(roles),
	}
}

// Users can be found by org and tmc. FindUsers and UsersByIdentifier do the rest.
func (tx *Tx) Users() Table[User] { return tableOf[User](tx, "user") }

// UsersByIdentifier returns the users with an identifier of the type EMAIL, PID or EXTERNAL_ID.
func (tx *Tx) UsersByIdentifier(identifierType, value string) []User {
	switch {
	case fold(value) == "":
		return nil
	case identifierType == "EMAIL":
		return tx.Users().Find("email", fold(value))
	case identifierType == "EXTERNAL_ID":
		return tx.Users().Find("external_id", value)
	}
	users := tx.Users().Find("pid", value)
	if user, ok := tx.Users().Get(value); ok && user.PID == value {
		users = append(users, user)
	}
	return users
}

// A Status says whether a query takes active users, inactive ones, or both.
type Status int

// The statuses.
const (
	AnyStatus Status = iota
	OnlyActive
	OnlyInactive
)

// A UserFilter takes a user who has one of the values of each field that is not empty.
type UserFilter struct {
	IDs, Emails, ExternalIDs, EmployeeIDs            []string
	LegalEntities, Offices, Departments, CostCenters []string
	Grades, Designations, Personas, Tiers, Roles     []string
}

func (f UserFilter) condition() condition {
	var s selection
	s.withIDs("user", f.IDs)
	s.isOneOf("email", sliceutil.Map(f.Emails, fold))
	s.isOneOf("external_id", f.ExternalIDs)
	s.isOneOf("employee_id", f.EmployeeIDs)
	s.isOneOf("legal_entity", f.LegalEntities)
	s.isOneOf("office", f.Offices)
	s.isOneOf("department", f.Departments)
	s.isOneOf("cost_center", f.CostCenters)
	s.isOneOf("grade", f.Grades)
	s.isOneOf("designation", f.Designations)
	s.isOneOf("persona", f.Personas)
	s.isOneOf("tier", f.Tiers)
	s.hasAnyOf("roles", f.Roles)
	return join("AND", s.conditions)
}

// A UserQuery selects users. Each field that is empty takes all.
type UserQuery struct {
	CompanySet
	Status  Status
	Filters []UserFilter // a user must pass any one
	Region  string       // the country of their legal entity
	Search  string       // part of a name or an address
	OrID    bool         // let Search be a whole id or part of an external id too
	ByName  bool         // sort by name, from Z to A if the page is Backward
	Page
}

// FindUsers returns a page of the matching users, and how many match.
func (tx *Tx) FindUsers(q UserQuery) ([]User, int) {
	var s selection
	var filters []condition
	narrowed := len(q.Filters) > 0
	for _, filter := range q.Filters {
		filters = append(filters, filter.condition())
		narrowed = narrowed && len(filter.IDs)+len(filter.Emails)+len(filter.ExternalIDs) > 0
	}
	s.within(q.CompanySet, narrowed)
	if q.Status != AnyStatus {
		s.where(`active = ?`, q.Status == OnlyActive)
	}
	if len(filters) > 0 {
		s.conditions = append(s.conditions, join("OR", filters))
	}
	if q.Region != "" {
		s.where(`legal_entity IN (SELECT id`+withTerm+`)`, tx.LegalEntities().term("region", fold(q.Region)))
	}
	search := fold(q.Search)
	if search != "" && q.OrID {
		s.where(`instr(name, ?) OR instr(email, ?) OR instr(lower(external_id), ?) OR `+hasIDs,
			search, search, search, "user", jsonList([]string{search}))
	} else if search != "" {
		s.where(`instr(name, ?) OR instr(email, ?)`, search, search)
	}
	if q.ByName {
		s.order = []string{"name" + direction(q.Backward)}
	}
	users := tx.Users().atSeqs(tx.page("user_rows", s, q.Page))
	if len(filters) > 0 || search != "" || q.Region != "" {
		return users, tx.count("user_rows", s)
	}
	total := 0
	if q.Status != OnlyInactive {
		total += tx.total("users 1", q.CompanySet)
	}
	if q.Status != OnlyActive {
		total += tx.total("users 0", q.CompanySet)
	}
	return users, total
}

package store

import (
	"encoding/json"
	"slices"
	"strings"
)

// A Page is a part of a list. Lists are in the order of creation unless they are sorted.
type Page struct {
	Offset, Limit int
	// Backward turns that order round, to the newest first. In a sorted list it does so among equals.
	Backward bool
}

// Everything is the Limit of a page that holds the whole list.
const Everything = -1

// MaxFilters bounds the filters of one query, well within SQLite's limit on variables.
const MaxFilters = 2000

// A CompanySet is the companies that a query looks in. Its zero value is all of them.
type CompanySet struct {
	TMC  string
	Orgs []string // only these, unless it is nil
}

// A condition is a piece of SQL with its arguments. Users' text is only ever in the latter.
type condition struct {
	sql  string
	args []any
}

// A selection is the rows that meet all its conditions, in an order.
type selection struct {
	conditions []condition
	order      []string
}

func (s *selection) where(sql string, args ...any) {
	s.conditions = append(s.conditions, condition{sql, args})
}

const inList = ` IN (SELECT value FROM json_each(?))`

// isOneOf takes the rows in which a column has one of the values. No values take all.
func (s *selection) isOneOf(column string, values []string) {
	if len(values) == 1 {
		s.where(column+` = ?`, values[0]) // which lets an index give the order too
	} else if len(values) > 1 {
		s.where(column+inList, jsonList(values))
	}
}

// is takes the rows in which a column has the value. An empty one takes all.
func (s *selection) is(column, value string) {
	if value != "" {
		s.where(column+` = ?`, value)
	}
}

// hasAnyOf takes the rows in which a column made by asSet has one of the values.
func (s *selection) hasAnyOf(column string, values []string) {
	if len(values) > 0 {
		s.where(`EXISTS (SELECT 1 FROM json_each(?) WHERE instr(`+column+`, ' ' || value || ' '))`, jsonList(values))
	}
}

// asSet makes one column of several names that have no spaces.
func asSet(names []string) string { return " " + strings.Join(names, " ") + " " }

const hasIDs = `seq IN (SELECT seq FROM records WHERE kind = ? AND id` + inList + `)`

// withIDs takes the rows of the records with these ids. No ids take all.
func (s *selection) withIDs(kind string, ids []string) {
	if len(ids) > 0 {
		s.where(hasIDs, kind, jsonList(ids))
	}
}

// within takes the rows of some companies. With narrowed, another condition takes only a few
// rows; the plus sign then keeps SQLite, which has no statistics, to that one's index.
func (s *selection) within(companies CompanySet, narrowed bool) {
	sign := ""
	if narrowed {
		sign = "+"
	}
	switch {
	case companies.Orgs == nil:
		s.is(sign+"tmc", companies.TMC)
	case len(companies.Orgs) == 0:
		s.where(`false`)
	default:
		s.isOneOf(sign+"org", companies.Orgs)
	}
}

// join makes one condition of several, as a balanced tree, since SQLite bounds an expression's depth.
func join(operator string, conditions []condition) condition {
	switch len(conditions) {
	case 0:
		return condition{sql: `true`}
	case 1:
		return conditions[0]
	}
	half := len(conditions) / 2
	left, right := join(operator, conditions[:half]), join(operator, conditions[half:])
	return condition{"(" + left.sql + ") " + operator + " (" + right.sql + ")", slices.Concat(left.args, right.args)}
}

// page returns the seqs of a page of the selected rows.
func (tx *Tx) page(table string, s selection, page Page) (seqs []int64) {
	all := join("AND", s.conditions)
	order := strings.Join(append(s.order, "seq"+direction(page.Backward)), ", ")
	tx.queryOnce(appendTo(&seqs), `SELECT seq FROM `+table+` WHERE `+all.sql+` ORDER BY `+order+` LIMIT ? OFFSET ?`,
		append(all.args, page.Limit, page.Offset)...)
	return seqs
}

func direction(descending bool) string {
	if descending {
		return " DESC"
	}
	return ""
}

func (tx *Tx) count(table string, s selection) (n int) {
	all := join("AND", s.conditions)
	tx.queryOnce(scanInto(&n), `SELECT count(*) FROM `+table+` WHERE `+all.sql, all.args...)
	return n
}

// total returns the length of a whole list for some companies, without counting it.
func (tx *Tx) total(list string, companies CompanySet) int {
	switch {
	case companies.Orgs != nil:
		return tx.totalOf("org "+list, companies.Orgs...)
	case companies.TMC != "":
		return tx.totalOf("tmc "+list, companies.TMC)
	}
	var n int
	tx.query(scanInto(&n), `SELECT coalesce(sum(n), 0) FROM totals WHERE list = ?`, "tmc "+list)
	return n
}

func (tx *Tx) totalOf(list string, owners ...string) (n int) {
	tx.query(scanInto(&n), `SELECT coalesce(sum(n), 0) FROM totals WHERE list = ? AND owner`+inList,
		list, jsonList(owners))
	return n
}

func jsonList[T string | int64](values []T) string {
	list, _ := json.Marshal(append([]T{}, values...)) // texts and numbers always encode
	return string(list)
}

// fold is the form in which addresses and searched texts are compared.
func fold(text string) string { return strings.ToLower(strings.TrimSpace(text)) }

// searchText makes the column that a search looks through.
func searchText(texts ...string) string { return strings.ToLower(strings.Join(texts, "\n")) }

// orNull keeps an empty text out of a partial index.
func orNull(text string) any {
	if text == "" {
		return nil
	}
	return text
}

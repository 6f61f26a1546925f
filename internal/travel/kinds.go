package travel

import (
	"bytes"
	"encoding/json"

	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
)

// To add a kind of record:
//
//  1. Give it a file in package store: a struct with the methods index and Owner, and a method of Tx
//     that returns its Table. It needs no migration.
//  2. Add it to dependentKinds below. That deletes it with its owner, makes it dormant without its owner,
//     keeps other tenants from naming it, and exports it.
//  3. Write it only through a method of Change, which calls beginSave to check its owner and give it an id.
//
// TestEveryTableIsAKind fails until step 2 is done.

// dependentKinds lists the kinds that simply follow their owner. An owner is listed before what it owns.
func dependentKinds(tx *store.Tx) []Kind {
	return []Kind{
		kindOf(tx.LegalEntities()),
		kindOf(tx.Units()),
		kindOf(tx.Subscriptions()),
		kindOf(tx.PartnerKeys()),
		kindOf(tx.Invoices()),
		kindOf(tx.Documents()),
		kindOf(tx.Files()),
		kindOf(tx.Cards()),
		kindOf(tx.Policies()),
		kindOf(tx.Approvals()),
	}
}

// Kinds lists every kind of travel record, owners first. Those that are named here have rules
// of their own for being deleted and made dormant.
func Kinds(tx *store.Tx) []Kind {
	return append([]Kind{
		kindOf(tx.Companies()),
		kindOf(tx.APIUsers()),
		kindOf(tx.Users()),
		kindOf(tx.Trips()),
		kindOf(tx.PNRs()),
	}, dependentKinds(tx)...)
}

// A Kind is a table of records, for code that treats all kinds alike.
type Kind interface {
	// Kind returns the name that the records are stored under.
	Kind() string
	// Get returns the record with an id.
	Get(id string) (store.Owned, bool)
	// Each visits every record, oldest first.
	Each(visit func(store.Owned))
	// Decode reads a record from its stored JSON. A field that the record does not have is an error.
	Decode(encoded []byte) (store.Owned, error)
	// Key returns the key of one of the kind's records.
	Key(record store.Owned) store.Key

	// These are store.Table's. Only this package may call them, since they check nothing.
	put(record store.Owned)
	Delete(id string)
	DeleteOwnedBy(owner store.Key)
	MakeDormant(record store.Record)
	RestoreDormant() []store.Key
}

type kind[T store.Owned] struct{ store.Table[T] }

func kindOf[T store.Owned](table store.Table[T]) Kind { return kind[T]{table} }

func (k kind[T]) Get(id string) (store.Owned, bool) { return k.Table.Get(id) }
func (k kind[T]) Each(visit func(store.Owned))      { k.Table.Each(func(record T) { visit(record) }) }
func (k kind[T]) Key(record store.Owned) store.Key  { return k.KeyOf(record.(T)) }
func (k kind[T]) put(record store.Owned)            { k.Put(record.(T)) }

func (k kind[T]) Decode(encoded []byte) (store.Owned, error) {
	var record T
	decoder := json.NewDecoder(bytes.NewReader(encoded))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(&record)
	return record, err
}

// SaveRecord stores a record as it is given, with no rule or event. It is for seeding.
// In a store that was empty, the record becomes the newest of its kind, which gives lists their order.
func (c *Change) SaveRecord(kind Kind, record store.Owned) {
	if c.seeding.fresh {
		kind.Delete(kind.Key(record).ID)
	}
	kind.put(record)
}

// DeleteRecord removes a record with its dependents, with no rule or event. It is for seeding.
func (c *Change) DeleteRecord(kind Kind, id string) {
	c.deleteDependents(kind.Kind(), id)
	kind.Delete(id)
}

// deleteDependents removes the records of the dependent kinds that belong to an owner.
func (c *Change) deleteDependents(ownerKind, id string) {
	for _, kind := range dependentKinds(c.tx) {
		kind.DeleteOwnedBy(store.Key{Kind: ownerKind, ID: id})
	}
}

// A Tenant says whose a record is. User is empty for what is a company's.
type Tenant struct{ TMC, Org, User string }

// TenantOf says whose the record with an id is, of whatever kind.
func TenantOf(tx *store.Tx, id string) (_ Tenant, found bool) {
	for _, kind := range Kinds(tx) {
		if record, ok := kind.Get(id); ok {
			return TenantOfKey(tx, kind.Key(record))
		}
	}
	return Tenant{}, false
}

// TenantOfKey follows a record's owners up to a user or a company. It reports false if one of them is missing.
func TenantOfKey(tx *store.Tx, key store.Key) (_ Tenant, found bool) {
	kind, found := sliceutil.Find(Kinds(tx), func(kind Kind) bool { return kind.Kind() == key.Kind })
	if !found {
		return Tenant{}, false
	}
	record, found := kind.Get(key.ID)
	if !found {
		return Tenant{}, false
	}
	switch record := record.(type) {
	case store.Company:
		return Tenant{TMC: record.TMC, Org: record.ID}, true
	case store.User:
		return Tenant{TMC: record.TMC, Org: record.Org, User: record.ID}, true
	}
	return TenantOfKey(tx, record.Owner())
}

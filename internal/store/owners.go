package store

// An Owned record belongs to another. Table.Find finds it under the name of its owner's kind,
// such as "company", with no need for a term of its own.
type Owned interface {
	Record
	Owner() Key
}

// The kinds that can own records.
const (
	CompanyKind = "company"
	UserKind    = "user"
	TripKind    = "trip"
	PNRKind     = "pnr"
)

// Owner returns nothing: a company is a tenant.
func (Company) Owner() Key { return Key{} }

// Owner returns the user's org.
func (u User) Owner() Key { return Key{CompanyKind, u.Org} }

// Owner returns the company that the API user administers.
func (u APIUser) Owner() Key { return Key{CompanyKind, u.AdministeredCompany()} }

// Owner returns the trip's traveller.
func (t Trip) Owner() Key { return Key{UserKind, t.User} }

// Owner returns the PNR's trip.
func (p PNR) Owner() Key { return Key{TripKind, p.Trip} }

// Owner returns the PNR that was billed.
func (i Invoice) Owner() Key { return Key{PNRKind, i.PNR} }

// Owner returns the legal entity's company.
func (e LegalEntity) Owner() Key { return Key{CompanyKind, e.Company} }

// Owner returns the unit's company.
func (u Unit) Owner() Key { return Key{CompanyKind, u.Company} }

// Owner returns the company that subscribed.
func (s Subscription) Owner() Key { return Key{CompanyKind, s.Company} }

// Owner returns the company that registered the key.
func (k PartnerKey) Owner() Key { return Key{CompanyKind, k.Company} }

// Exists reports whether there is a record with this key that is not dormant.
func (tx *Tx) Exists(key Key) bool { return tx.seqOf(key) != 0 }

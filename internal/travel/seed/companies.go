package seed

import (
	"cmp"

	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
)

func companyDoc(role string) []byte {
	return schema.Doc{"billingCurrency": "USD", "companyRoles": []string{role}}.JSON()
}

func (s *seeder) companies() {
	for _, tmc := range scenario.Sorted(s.world.TMCs) {
		company := store.Company{ID: tmc.ID, Key: tmc.Key, TMC: tmc.ID, Name: tmc.Name, Active: true}
		company.Doc = companyDoc("TMC")
		seedRecord(s, s.tx.Companies(), company, "", s.change.SaveCompany)
	}
	for _, org := range scenario.Sorted(s.world.Orgs) {
		company := store.Company{
			ID:         org.ID,
			Key:        org.Key,
			TMC:        s.world.TMCs[org.TMC].ID,
			Name:       org.Name,
			ExternalID: org.ExternalID,
			Domains:    org.Domains,
			SelfSignUp: org.SelfSignUp,
			Active:     true,
			Doc:        s.withProfile(orgProfile, companyDoc("ORG"), org, org.Profile),
		}
		seedRecord(s, s.tx.Companies(), company, "", s.change.SaveCompany)
		s.legalEntities(org)
		s.units(org)
	}
}

// entityDoc returns the document of an org's legal entity that has no profile.
func entityDoc(org *scenario.Org) schema.Doc {
	currency := cmp.Or(schema.Parse(org.Profile).Text("billingCurrency"), "USD")
	return schema.Doc{
		"billingCurrency": currency,
		"address": schema.Doc{
			"addressLines": []string{"1 Example Street"}, "regionCode": "US", "postalCode": "10001",
		},
	}
}

func (s *seeder) legalEntities(org *scenario.Org) {
	for _, given := range scenario.Sorted(org.LegalEntities) {
		doc := entityDoc(org)
		doc.Set("externalId", given.ExternalID)
		if schema.Parse(given.Profile).Has("address") {
			delete(doc, "address") // half of a made-up one would be no address at all
		}
		entity := store.LegalEntity{ID: given.ID, Company: org.ID, Name: given.Name, ExternalID: given.ExternalID}
		entity.Doc = s.withProfile(entityProfile, doc.JSON(), given, given.Profile)
		seedRecord(s, s.tx.LegalEntities(), entity, org.ID, s.change.SaveLegalEntity)
	}
	if len(org.LegalEntities) > 0 {
		return
	}
	// The digests of released data folders are of an entity with no postal code. With another digest,
	// their entities would lose their edits.
	released := entityDoc(org)
	released.Set("address.postalCode", nil)
	entity := store.LegalEntity{ID: org.LegalEntityID, Company: org.ID, Name: org.Name + " Inc.", Doc: released.JSON()}
	seedRecord(s, s.tx.LegalEntities(), entity, org.ID, func(entity store.LegalEntity) (store.LegalEntity, error) {
		entity.Doc = entityDoc(org).JSON()
		return s.change.SaveLegalEntity(entity)
	})
}

func unitDoc(given *scenario.Unit) []byte {
	doc := schema.Doc{"name": given.Name}
	doc.Set("externalId", given.ExternalID)
	return doc.JSON()
}

func (s *seeder) units(org *scenario.Org) {
	for _, t := range scenario.UnitTypes()[1:] { // a legal entity is a kind of its own
		for _, given := range scenario.Sorted(*t.UnitsOf(org)) {
			unit := store.Unit{
				ID:         given.ID,
				Type:       store.UnitType(t.Name),
				Company:    org.ID,
				Name:       given.Name,
				ExternalID: given.ExternalID,
				Doc:        s.withProfile(officeProfile, unitDoc(given), given, given.Profile),
			}
			if unit.Type == store.Office {
				unit.Parent = org.LegalEntityIDOf(given.LegalEntity)
			}
			seedRecord(s, s.tx.Units(), unit, org.ID, s.saveUnit)
		}
	}
}

// saveUnit passes over an office whose legal entity was deleted at run time.
func (s *seeder) saveUnit(unit store.Unit) (store.Unit, error) {
	if unit.Parent != "" && !s.tx.Exists(store.Key{Kind: s.tx.LegalEntities().Kind(), ID: unit.Parent}) {
		s.note("The legal entity of the office %s was deleted at run time, so the office is left out until a reset.",
			unit.Name)
		return unit, nil
	}
	return s.change.SaveUnit(unit)
}

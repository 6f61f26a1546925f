package travel

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"github.com/google/uuid"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
)

// SaveUser stores a user, unless another could be mistaken for them. Their TMC is
// their org's, and their trips follow them. Their sign-ins end if they are
// deactivated, get a new password or leave their TMC.
func (c *Change) SaveUser(user store.User) (store.User, error) {
	before, err := beginSave(c, c.tx.Users(), user, &user.ID, uuid.NewString)
	if err != nil {
		return user, err
	}
	org, _ := c.tx.Companies().Get(user.Org)
	old := before.record
	user.TMC = cmp.Or(org.TMC, user.TMC)
	user.PID = cmp.Or(user.PID, user.ID)
	user.Created, user.Updated = cmp.Or(old.Created, c.now), c.now
	if user.Active {
		user.LegalEntity = c.legalEntityOf(user)
	}
	if c.seeding != nil {
		c.seeding.saved(user)
	} else if err := c.checkUser(user, old); err != nil {
		return user, err
	}
	c.tx.Users().Put(user)

	if before.exists && (user.Org != old.Org || user.TMC != old.TMC) {
		for _, trip := range c.tx.Trips().Find("user", user.ID) {
			trip.Org, trip.TMC = user.Org, user.TMC
			c.tx.Trips().Put(trip)
		}
	}
	newPassword := user.Password != "" && user.Password != old.Password
	if before.exists && (!user.Active || newPassword || user.TMC != old.TMC) {
		c.tx.Sessions().DeleteAll("user", user.ID)
	} else if before.exists && user.Org != old.Org {
		c.endOrgSessions(user)
	}
	return user, c.reportEdit(before.editTo(user))
}

// endOrgSessions ends the sign-ins that were limited to the org which a user has left.
func (c *Change) endOrgSessions(user store.User) {
	for _, session := range c.tx.Sessions().Find("user", user.ID) {
		if session.Within != "" {
			c.tx.Sessions().Delete(session.ID)
		}
	}
}

// legalEntityOf returns the user's legal entity, or their org's first if that one is gone.
func (c *Change) legalEntityOf(user store.User) string {
	if entity, _ := c.tx.LegalEntities().Get(user.LegalEntity); entity.Company == user.Org {
		return entity.ID
	}
	if ids := c.tx.LegalEntities().IDs("company", user.Org); len(ids) > 0 {
		return ids[0]
	}
	return user.LegalEntity
}

// checkUser looks only at what changes, so that a user who shares an address with an inactive one can be edited.
func (c *Change) checkUser(user, old store.User) error {
	if user.ExternalID != old.ExternalID || user.Org != old.Org {
		if err := c.checkExternalID(user); err != nil {
			return err
		}
	}
	newAddress := scenario.FoldEmail(user.Email) != scenario.FoldEmail(old.Email) || user.TMC != old.TMC
	activated := user.Active && !old.Active
	if !newAddress && !activated {
		return nil
	}
	sameAddress := c.tx.UsersByIdentifier("EMAIL", user.Email)
	if len(sameAddress) == 0 {
		c.noteForeignDomain(user)
	}
	for _, other := range sameAddress {
		switch {
		case other.ID == user.ID:
		case other.TMC != user.TMC:
			if other.Active && user.Active {
				c.note("A user of another TMC has the address %s too, so signing in with it needs orgId.", user.Email)
			}
		case c.sharesEmails(user.TMC):
		case newAddress && !other.Active:
			return conflict("businessInfo.email", "The inactive user %s already has the address %s. To hire them "+
				"again, call POST /v2/users/%[1]s/activate and then update them. For someone else, give the inactive "+
				"user another address first, or set the TMC's allowSharedEmails.", other.ID, user.Email)
		case newAddress:
			return conflict("businessInfo.email", "The user %s already has the address %s. "+
				"Update that one, or set the TMC's allowSharedEmails.", other.ID, user.Email)
		case other.Active:
			return conflict("businessInfo.email", "The active user %s has the address %s too, so neither could "+
				"sign in. Give one of them another address first, or deactivate that one.", other.ID, user.Email)
		}
	}
	return nil
}

// noteForeignDomain warns of an address that would have been placed in another org, since a profile goes
// before a domain.
func (c *Change) noteForeignDomain(user store.User) {
	_, domain, _ := strings.Cut(scenario.FoldEmail(user.Email), "@")
	owners := c.tx.CompaniesWithDomain(domain)
	isTheirs := func(org store.Company) bool { return org.ID == user.Org }
	if len(owners) > 0 && !slices.ContainsFunc(owners, isTheirs) {
		c.note("The domain %s is another org's. Whoever signs in as %s lands in this user's org, not in that one.",
			domain, user.Email)
	}
}

// checkExternalID refuses an external id that is taken within the org. Where the partner signs users in by it,
// the same id in another org would lock both users out, so only an admin of both orgs may give it twice.
func (c *Change) checkExternalID(user store.User) error {
	partner := c.settingsOf(user.TMC).Partner
	signsIn := slices.Contains(
		[]string{partner.UserDetail.UserIdentifierType, partner.AuthCode.UserIdentifierType}, "EXTERNAL_ID")
	for _, other := range c.tx.UsersByIdentifier("EXTERNAL_ID", user.ExternalID) {
		org, _ := c.tx.Companies().Get(other.Org)
		switch {
		case other.ID == user.ID || other.TMC != user.TMC:
		case other.Org == user.Org && !other.Active:
			return conflict("externalId", "The inactive user %s already has the externalId %q. To hire them again, "+
				"call POST /v2/users/%[1]s/activate and then update them.", other.ID, user.ExternalID)
		case other.Org == user.Org:
			return conflict("externalId", "The user %s already has the externalId %q.", other.ID, user.ExternalID)
		case !signsIn:
		case c.Administers == nil || !c.Administers(org):
			return conflict("externalId", "A user of another org of this TMC has the externalId %q, "+
				"and the partner signs users in by it. Use another.", user.ExternalID)
		default:
			c.note("The user %s of %s has the externalId %q too, so the partner can sign neither in by it.",
				other.ID, org.Name, user.ExternalID)
		}
	}
	return nil
}

func (c *Change) sharesEmails(tmcID string) bool { return c.settingsOf(tmcID).AllowSharedEmails }

func (c *Change) settingsOf(tmcID string) *scenario.TMC {
	for _, tmc := range c.world.TMCs {
		if tmc.ID == tmcID {
			return tmc
		}
	}
	return &scenario.TMC{}
}

// DeleteUser erases a user, with their trips and sign-ins. To deactivate one, save them.
func (c *Change) DeleteUser(user store.User) error {
	for _, trip := range c.tx.Trips().Find("user", user.ID) {
		if err := c.DeleteTrip(trip); err != nil {
			return err
		}
	}
	if err := c.reportEdit(Edit{Before: user}); err != nil {
		return err
	}
	c.tx.Sessions().DeleteAll("user", user.ID)
	c.deleteDependents(store.UserKind, user.ID)
	c.tx.Users().Delete(user.ID)
	return nil
}

// SignUpUser returns the user, not yet saved, that an address with no profile becomes by signing up.
func SignUpUser(tx *store.Tx, org store.Company, email string) (store.User, error) {
	if !org.SelfSignUp {
		return store.User{}, refusal.SignUpDisabled.Hint("%s has no profile, and %s does not let users sign "+
			"themselves up. Create the user first, or set the org's selfSignUp.", email, org.Name)
	}
	entities := tx.LegalEntities().IDs("company", org.ID)
	if len(entities) == 0 {
		return store.User{}, refusal.SignUpDisabled.Hint("%s has no legal entity for a new user to belong to. "+
			"Create one with POST /v2/companies/%s/legal-entities.", org.Name, org.ID)
	}
	return store.User{
		Org:         org.ID,
		LegalEntity: entities[0],
		Email:       email,
		Active:      true,
		Doc:         Profile(scenario.NameFrom(email), email),
	}, nil
}

// Profile returns the Doc of an employee of whom only name and address are known.
func Profile(name, email string) json.RawMessage {
	given, family := name, name
	if i := strings.LastIndexByte(name, ' '); i > 0 {
		given, family = name[:i], name[i+1:]
	}
	return schema.Doc{
		"persona":      "EMPLOYEE",
		"personalInfo": schema.Doc{"name": schema.Doc{"given": given, "family1": family}, "email": email},
		"businessInfo": schema.Doc{"email": email},
	}.JSON()
}

// NameOf returns a user's given and family name, or else their address.
func NameOf(user store.User) string {
	name := schema.Parse(user.Doc).Doc("personalInfo.name")
	parts := slices.Compact([]string{name.Text("given"), name.Text("family1")})
	return cmp.Or(strings.TrimSpace(strings.Join(parts, " ")), user.Email)
}

// RolesOf returns a user's roles, less those that are dormant: over a company that is gone, or is of another TMC.
func RolesOf(tx *store.Tx, user store.User) []store.Role {
	return sliceutil.Filter(user.Roles, func(role store.Role) bool {
		company, _ := tx.Companies().Get(role.Company)
		return company.TMC == user.TMC
	})
}

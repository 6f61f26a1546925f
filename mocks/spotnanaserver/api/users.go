package api

import (
	"cmp"
	"maps"
	"net/http"
	"strings"

	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/store"
)

func userResources() []Resource {
	return []Resource{
		{
			On:      "GET /v2/users/{userId}",
			Summary: "Get a user",
			Access:  Traveller,
			Target:  UserInPath,
			Query:   includeInactiveQuery(),
			Lenient: true,
			Handle:  getUser,
		},
		{
			On:      "PUT /v2/users/{userId}",
			Summary: "Update a user",
			Access:  Traveller,
			Target:  userToChange,
			Body:    schema.Lazy(contract.UserUpdate),
			Current: getUser,
			Lenient: true,
			Handle:  updateUser,
		},
		{
			On:      "DELETE /v2/users/{userId}",
			Summary: "Deactivate a user",
			Status:  http.StatusNoContent,
			Access:  CompanyAdmin,
			Target:  userToChange,
			Lenient: true,
			Handle:  setActive(false),
		},
		{
			On:      "POST /v2/users/{userId}/activate",
			Summary: "Activate a user",
			Access:  CompanyAdmin,
			Target:  userToChange,
			Lenient: true,
			Handle:  setActive(true),
		},
		{
			On:      "GET /v2/users/{userId}/external-id",
			Summary: "Get a user's external id",
			Access:  Traveller,
			Target:  UserInPath,
			Query:   includeInactiveQuery(),
			Lenient: true,
			Handle:  getExternalID,
		},
		{
			On:      "PUT /v2/users/{userId}/external-id",
			Summary: "Set a user's external id",
			Access:  CompanyAdmin,
			Target:  userToChange,
			Query:   includeInactiveQuery(),
			Body:    schema.Lazy(contract.ExternalID),
			Lenient: true,
			Handle:  WithBody(putExternalID),
		},
		{
			On:            "POST /v2/users",
			TrailingSlash: true,
			Summary:       "Create a user",
			Status:        http.StatusCreated,
			Access:        CompanyAdmin,
			Body:          schema.Lazy(contract.NewUser),
			Lenient:       true,
			Handle:        createUser,
		},
	}
}

func includeInactiveQuery() *schema.Shape {
	return schema.Only(schema.Fields{"includeInactive": schema.Bool()})
}

// UserInPath finds the user whom a path names.
func UserInPath(r *Request) (Scope, error) { return userInVariable("userId")(r) }

// userInVariable finds the user whom a variable of the path names.
func userInVariable(name string) Locator {
	return func(r *Request) (Scope, error) {
		id, err := r.uuidInPath(name)
		if err == nil {
			r.User, err = find(r.Tx.Users().Get, "user", id)
		}
		return UserScope(r.User), err
	}
}

func userToChange(r *Request) (Scope, error) {
	s, err := UserInPath(r)
	s.minLevel = r.levelToChange(r.User)
	return s, err
}

// hideInactiveUser refuses an inactive user, unless the query asks for those too.
func (r *Request) hideInactiveUser() error {
	if !r.User.Active && !r.Query.Bool("includeInactive") {
		return refusal.NotFound.Hint("%s is inactive. Add ?includeInactive=true, or activate them.", r.User.Email)
	}
	return nil
}

func getUser(r *Request) (any, error) { return r.view().profile(r.User), r.hideInactiveUser() }

// profileOf returns a user's stored profile, less what Spotnana could not send.
func profileOf(user store.User) schema.Doc {
	doc := schema.Parse(user.Doc)
	for _, field := range []string{"businessInfo.email", "personalInfo.email"} {
		doc.Set(field, strings.TrimSpace(doc.Text(field)))
	}
	// A scenario's user is stored without these, and Spotnana's shape requires them.
	doc.Set("businessInfo.organizationRef.id", user.Org)
	doc.Set("businessInfo.legalEntityRef.id", user.LegalEntity)
	return storedUser.Prune(doc)
}

// profile returns a user's profile, whose references have the names that their records have today.
func (v view) profile(user store.User) schema.Doc {
	doc, tmc := profileOf(user), v.companyRef(user.TMC)
	doc["id"], doc["isActive"] = user.ID, user.Active
	doc["contractingTmcRef"], doc["bookingTmcRef"] = tmc, tmc
	doc.Set("businessInfo.organizationRef", v.companyRef(user.Org))
	doc.Set("businessInfo.legalEntityRef", v.entityRef(user.LegalEntity))
	doc.Set("externalId", user.ExternalID)
	for _, unitType := range store.UnitTypes() {
		if ref := doc.Doc(unitType.Ref()); ref.Text("id") != "" {
			if unit, _ := v.tx.Units().Get(ref.Text("id")); unit.Company == user.Org {
				ref.Set("name", unit.Name)
			}
		}
	}
	return doc
}

func createUser(r *Request) (any, error) {
	if !r.In.Has("businessInfo") {
		return nil, refusal.Invalid("businessInfo",
			"businessInfo is missing. Its organizationRef and legalEntityRef say where the user belongs.")
	}
	r.dropUnsettable(contract.UserEchoes(), "billingCurrency")
	user, err := r.withProfile(store.User{Active: true}, r.In)
	if err == nil {
		user.Roles, err = r.grantedRoles(user)
	}
	if err != nil {
		return nil, err
	}
	user, err = r.Travel.SaveUser(user)
	return Reference{ID: user.ID}, err
}

func updateUser(r *Request) (any, error) {
	if r.In.Has("roles") {
		return nil, refusal.Unsupported.Hint("An update does not change roles. Use PUT /v2/users/%s/roles.",
			r.User.ID).On("roles")
	}
	current := schema.Parse(r.view().profile(r.User).JSON())
	r.dropEchoes(current, contract.UserEchoes(), "billingCurrency")
	if !r.In.Has("billingCurrency") {
		r.In.Set("billingCurrency", current["billingCurrency"])
	}
	if r.In.Text("externalId") == "" {
		delete(r.In, "externalId")
	}
	r.keepUnlessStrict(current, "externalId")
	const saved = "adhocUserInfo.isSaved"
	if current.Has("adhocUserInfo") && r.In.Has(saved) && r.In.Bool(saved) != current.Bool(saved) {
		err := r.RefuseIfStrict(refusal.InvalidRequest.AboutField(saved,
			"is set once, and an update cannot change it."))
		if err != nil {
			return nil, err
		}
	}
	return nil, r.replaceProfile(r.In)
}

// replaceProfile gives the user in the path another profile.
func (r *Request) replaceProfile(profile schema.Doc) error {
	user, err := r.withProfile(r.User, profile)
	if err != nil {
		return err
	}
	// These say who signs in as whom, so they are not the traveller's to change.
	newAddress := scenario.FoldEmail(user.Email) != scenario.FoldEmail(r.User.Email)
	if newAddress || user.Org != r.User.Org || user.ExternalID != r.User.ExternalID {
		if err := r.Allow(CompanyAdmin, UserScope(r.User)); err != nil {
			refusal.From(err).Hint += " Or send the sign-in address, the org and the externalId as they are."
			return err
		}
	}
	return r.saveUser(user)
}

// profileKeys are the fields of a profile that say who a user is, and where they belong.
type profileKeys struct {
	ExternalID string `json:"externalId"`
	Personal   struct {
		Email string `json:"email"`
	} `json:"personalInfo"`
	Business struct {
		Email       string    `json:"email"`
		Org         Reference `json:"organizationRef"`
		LegalEntity Reference `json:"legalEntityRef"`
	} `json:"businessInfo"`
}

// withProfile returns the user with a profile, whose references it checks.
func (r *Request) withProfile(user store.User, profile schema.Doc) (store.User, error) {
	in, err := schema.Read[profileKeys](profile)
	if err != nil {
		return user, err
	}
	before := user
	if in.Business.Org.ID != user.Org {
		org, err := r.companyToAdminister("businessInfo.organizationRef.id", in.Business.Org.ID)
		if err != nil {
			return user, err
		}
		user.Org, user.TMC = org.ID, org.TMC
	}
	user.LegalEntity, user.ExternalID = in.Business.LegalEntity.ID, in.ExternalID
	// An inactive user may be of a legal entity that is gone.
	stays := user.LegalEntity == before.LegalEntity && user.Org == before.Org
	if entity, _ := r.Tx.LegalEntities().Get(user.LegalEntity); entity.Company != user.Org && !stays {
		return user, refusal.Invalid("businessInfo.legalEntityRef.id",
			"%s is no legal entity of %s. GET /v2/companies/%s/legal-entities lists them.",
			user.LegalEntity, account.CompanyLabel(r.Tx, user.Org), user.Org)
	}
	user.Email = strings.TrimSpace(cmp.Or(in.Business.Email, in.Personal.Email, user.Email))
	doc := maps.Clone(profile)
	delete(doc, "roles")
	user.Doc = doc.JSON()
	r.warnOfApprovers(user, profile)
	r.WarnIfBornLater("personalInfo.dob", profile.Text("personalInfo.dob.iso8601"))
	return user, r.checkProfileReferences(user, before, profile)
}

func (r *Request) saveUser(user store.User) error {
	_, err := r.Travel.SaveUser(user)
	return err
}

// setActive returns the action that activates, or deactivates and ends every sign-in.
func setActive(active bool) Action {
	return func(r *Request) (any, error) {
		if r.User.Active && !active {
			r.warnIfStillApprover(r.User)
		}
		r.User.Active = active
		return nil, r.saveUser(r.User)
	}
}

// withExternalID is a body or a query that has only an external id.
type withExternalID struct {
	ExternalID string `json:"externalId"`
}

func getExternalID(r *Request) (any, error) {
	return withExternalID{r.User.ExternalID}, r.hideInactiveUser()
}

func putExternalID(r *Request, in withExternalID) (any, error) {
	if err := r.hideInactiveUser(); err != nil {
		return nil, err
	}
	r.User.ExternalID = in.ExternalID
	return nil, r.saveUser(r.User)
}

package control

import (
	"maps"
	"slices"
	"strings"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
)

// This file finds the records that a request names by their key in the scenario, or by their id.

func findUser(world scenario.World, tx *store.Tx, name string) (store.User, error) {
	id := schema.FoldID(name)
	if seeded := world.Users[name]; seeded != nil {
		id = seeded.ID
	}
	if user, ok := tx.Users().Get(id); ok {
		return user, nil
	}
	switch users := tx.UsersByIdentifier("EMAIL", name); len(users) {
	case 0:
		choice := suggest.Choice(name, slices.Sorted(maps.Keys(world.Users)))
		return store.User{}, refusal.NotFound.Hint("No user has the key, email or id %q. %s", name, choice)
	case 1:
		return users[0], nil
	default:
		return store.User{}, refusal.AmbiguousUser.Hint("%d users have the address %s. Name one by key or id.",
			len(users), name)
	}
}

func findAPIUser(world scenario.World, tx *store.Tx, name string) (store.APIUser, error) {
	id := name
	if seeded := world.APIUsers[name]; seeded != nil {
		id = seeded.ClientID
	}
	user, ok := tx.APIUsers().Get(id)
	if !ok {
		choice := suggest.Choice(name, slices.Sorted(maps.Keys(world.APIUsers)))
		return user, refusal.NotFound.Hint("No API user has the key or client id %q. %s", name, choice)
	}
	return user, nil
}

// findClient returns an API user, or an app in the form of one.
func findClient(s *scenario.Scenario, tx *store.Tx, name string) (store.APIUser, error) {
	id := s.ClientID(name)
	if user, known := tx.APIUsers().Get(id); known {
		return user, nil
	}
	if app := s.World.App(id); app != nil {
		return store.APIUser{ID: app.ID, ClientID: id}, nil
	}
	if id == scenario.UIClient {
		return store.APIUser{}, refusal.InvalidRequest.Hint("%s has no tokens of its own, only its users'. "+
			"Send user.", id)
	}
	keys := slices.Concat(slices.Sorted(maps.Keys(s.World.APIUsers)), slices.Sorted(maps.Keys(s.World.Apps)))
	return store.APIUser{}, refusal.NotFound.Hint("No API user or app has the key or client id %q. %s",
		name, suggest.Choice(name, keys))
}

// reachOf returns the reach of a company: one org, or a TMC with all its orgs.
func reachOf(world scenario.World, tx *store.Tx, name string) (store.CompanySet, error) {
	id := strings.ToLower(name)
	if org := world.Orgs[name]; org != nil {
		id = org.ID
	} else if tmc := world.TMCs[name]; tmc != nil {
		id = tmc.ID
	}
	company, known := tx.Companies().Get(id)
	if !known {
		return store.CompanySet{}, refusal.NotFound.Hint("No org or TMC has the key or id %q.", name)
	}
	if company.IsTMC() {
		return store.CompanySet{TMC: id}, nil
	}
	return store.CompanySet{Orgs: []string{id}}, nil
}

func tripID(world scenario.World, keyOrID string) string {
	if seeded := world.Trips[keyOrID]; seeded != nil {
		return seeded.ID
	}
	return keyOrID
}

package control

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
)

// unknownNames returns a sentence for a user, and one for a client, that is not in the scenario, the records or the
// journal. A search for such a name can never find anything. Either name may be empty.
func unknownNames(c *pipeline.Call, user, client string) (sentences []string) {
	s, id := c.Scenario, schema.FoldID(user)
	clients := s.ClientNames()
	userIsKnown := user == "" || strings.Contains(user, "*") || s.User(id) != nil || s.User(user) != nil
	clientIsKnown := client == "" || strings.Contains(client, "*") || slices.Contains(clients, client)
	if userIsKnown && clientIsKnown {
		return nil
	}
	// If the database fails, the names are reported as unknown.
	_ = c.DB.Run(func(tx *store.Tx) {
		userIsKnown = userIsKnown || tx.Users().Taken(id) || len(tx.UsersByIdentifier("EMAIL", user)) > 0
		clientIsKnown = clientIsKnown || tx.APIUsers().Taken(client)
	})
	c.Journal.Select(func(e journal.Entry) bool {
		userIsKnown = userIsKnown || e.UserID == id || scenario.FoldEmail(e.User) == scenario.FoldEmail(user)
		clientIsKnown = clientIsKnown || e.Client == client
		return false // Select serves only to visit the entries
	})
	if !userIsKnown {
		names := slices.Sorted(maps.Keys(s.World.Users))
		if strings.Contains(user, "@") {
			for i, key := range names {
				names[i] = s.World.Users[key].Email
			}
		}
		sentences = append(sentences, fmt.Sprintf("The world has no user %.100q, and no request has named one. %s",
			user, suggest.Choice(user, names)))
	}
	if !clientIsKnown {
		sentences = append(sentences, fmt.Sprintf("The world has no client %.100q, and no request has named one. %s",
			client, suggest.Choice(client, clients)))
	}
	return sentences
}

// warnOfFilters warns of each name in a query of the journal that can match nothing.
func warnOfFilters(c *pipeline.Call) {
	sentences := unknownNames(c, c.Query.Text("user"), c.Query.Text("client"))
	among := func(filter string, names []string) {
		if name := c.Query.Text(filter); name != "" && !slices.Contains(names, name) {
			sentences = append(sentences, fmt.Sprintf("%s is %.100q, which no request can have. %s",
				filter, name, suggest.Choice(name, names)))
		}
	}
	among("reason", refusal.Names())
	among("warning", refusal.Names())
	among("from", append(role.All(), role.Browser, role.Client))
	for _, sentence := range sentences {
		c.Warn(refusal.NotFound.Hint("%s", sentence))
	}
}

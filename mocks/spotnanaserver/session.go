package spotnanaserver

import (
	"encoding/json"
	"net/http"
	"strings"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/signing/token"
	"spotnana-sandbox/internal/store"
)

type authConfigRequest struct {
	Email string `json:"email"`
	OrgID string `json:"orgId"`
}

// authConfig is step 1 of the password, sign-up and single sign-on flows.
func authConfig(c *pipeline.Call, in authConfigRequest) error {
	c.JoinFlowByEmail(scenario.FoldEmail(in.Email), false)
	var owner account.EmailOwner
	if err := c.DB.Do(func(tx *store.Tx) (err error) {
		owner, err = account.FindByEmail(tx, in.Email, in.OrgID)
		return err
	}); err != nil {
		return err
	}
	login := account.LoginMethod(c.Scenario, owner.Org)
	hasPassword := owner.User.Password != "" || account.ScenarioPassword(c.Scenario, owner.User) != ""
	return c.JSON(http.StatusOK, schema.Doc{
		"tmcId":            owner.Org.TMC,
		"orgId":            owner.Org.ID,
		"authProviderType": strings.ToUpper(login),
		"isNewUser":        !owner.Known || login == scenario.LoginPassword && !hasPassword,
	})
}

type exchangedTokens struct {
	Access  string `json:"accessToken"`
	Refresh string `json:"refreshToken"`
}

// session is the last step of the iframe and authorization code flows.
func (s *server) session(c *pipeline.Call, in exchangedTokens) error {
	caller, err := account.Verify(c, in.Access, s.idpKeys(c), token.UseExchange)
	if err != nil {
		return err
	}
	if err := c.DB.Do(func(tx *store.Tx) error {
		session, live := account.SessionOf(tx, in.Refresh)
		if !live || session.ID != caller.Session {
			return refusal.TokenInvalid.Hint("The refreshToken is not the one that came with this accessToken. " +
				"Pass both on as Spotnana gave them.").On("refreshToken")
		}
		return nil
	}); err != nil {
		return err
	}
	tokens, err := issueTokens(c, account.TokenOrder{
		Use:    token.UseUI,
		User:   caller.ID,
		Client: scenario.UIClient,
		Parent: caller.Session,
	})
	if err != nil {
		return err
	}
	reply := legacyReply(tokens)
	reply["userId"] = caller.ID
	reply["orgId"] = caller.Org
	reply["tmcId"] = caller.TMC
	return c.JSON(http.StatusOK, reply)
}

func logout(c *pipeline.Call) error {
	if c.Caller.Session == "" {
		return refusal.RoleForbidden.Hint("An API user has no sign-in to end. " +
			"To end its tokens, rotate or revoke it under /v2/api-users.")
	}
	err := c.DB.Run(func(tx *store.Tx) {
		tx.Sessions().Delete(c.Caller.Session)
		tx.Sessions().DeleteAll("parent", c.Caller.Session) // so a partner's logout ends the frame's sign-in
	})
	if err != nil {
		return err
	}
	return c.Empty(http.StatusNoContent)
}

// issueTokens has Spotnana IdP sign a token, with any tampering that this server's rules ask for.
func issueTokens(c *pipeline.Call, order account.TokenOrder) (tokens account.Tokens, err error) {
	if order.TTL == 0 {
		order.TTL = c.Scenario.SpotnanaIdP.AccessTokenTTL.D()
	}
	order.Tampering = c.Issue(order.TTL)
	reply, err := c.Client().Send(c.Client().To(role.SpotnanaIdP, "/internal/tokens").WithJSON(order))
	switch {
	case err != nil:
		return tokens, err
	case !reply.OK():
		return tokens, reply.Refusal()
	case json.Unmarshal(reply.Body, &tokens) != nil || tokens.Access == "":
		return tokens, reply.Unusable("it has no access_token.")
	}
	return tokens, nil
}

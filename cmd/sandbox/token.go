package main

import (
	"net/http"

	"github.com/spf13/cobra"

	"spotnana-sandbox/internal/schema"
)

func tokenCommand() *cobra.Command {
	cmd := remoteCommand("token USER", "Print a token for a user or an API user, by key or email", 1, askForToken)
	cmd.Flags().String("expires-in", "", "how long it lasts, as a `DURATION`; negative for one that has expired")
	return cmd
}

// askForToken takes its argument for a user, or else for an API user. If it is neither, the error is about a user.
func askForToken(cmd *cobra.Command, r remote, args []string) (string, error) {
	expiresIn, _ := cmd.Flags().GetString("expires-in")
	var reply struct{ AccessToken string }
	askAs := func(kind string) error {
		body := schema.Doc{kind: args[0]}
		body.Set("expiresIn", expiresIn)
		return r.call(cmd.Context(), http.MethodPost, "tokens", body.JSON(), &reply)
	}
	if err := askAs("user"); err != nil && askAs("apiUser") != nil {
		return "", err
	}
	return reply.AccessToken, nil
}

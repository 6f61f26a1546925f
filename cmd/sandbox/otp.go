package main

import (
	"fmt"
	"net/http"
	"net/url"
	"os"

	"github.com/spf13/cobra"
)

func otpCommand() *cobra.Command {
	flags := map[string]*string{}
	read := func(cmd *cobra.Command, r remote, args []string) (string, error) {
		query := url.Values{"email": {args[0]}}
		for name, value := range flags {
			if *value != "" {
				query.Set(name, *value)
			}
		}
		var reply struct {
			OTP     string
			Expired bool
		}
		err := r.call(cmd.Context(), http.MethodGet, "otp?"+query.Encode(), nil, &reply)
		if reply.Expired {
			fmt.Fprintln(os.Stderr,
				"Warning: this code has expired, so Spotnana IdP will refuse it. Ask for a new one.")
		}
		return reply.OTP, err
	}
	cmd := remoteCommand("otp EMAIL", "Print the code in the newest mail to an address", 1, read)
	flag := func(name, usual, usage string) { flags[name] = cmd.Flags().String(name, usual, usage) }
	flag("wait", "5s", "how long to wait for the mail, as a `DURATION`")
	flag("from", "", "only mail whose sender has this `TEXT`")
	flag("subject", "", "only mail whose subject has this `TEXT`")
	flag("after", "", "only mail that came after this RFC 3339 `TIME`, or after the mail with this id")
	flag("pattern", "", "a `REGEXP` whose first group, or else whole match, is the code")
	return cmd
}

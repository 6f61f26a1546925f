package main

import (
	"fmt"
	"net/http"
	"os"

	"github.com/spf13/cobra"
)

func exportCommand() *cobra.Command {
	var r remote
	cmd := &cobra.Command{
		Use: "export [FILE]", Args: takes(0, 1), PreRunE: fromEnvironment,
		Short: "Write a running sandbox's records as a scenario, to a file or else to the standard output",
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			var text []byte
			if err := r.call(cmd.Context(), http.MethodGet, "export", nil, &text); err != nil {
				return err
			}
			if len(args) == 0 {
				_, err = os.Stdout.Write(text)
			} else {
				err = writeAtomically(args[0], text, ownerOnly)
			}
			if err != nil {
				return failure{fmt.Errorf("cannot write the export: %w", err)}
			}
			fmt.Fprintln(os.Stderr, "The export holds secrets: passwords, client secrets and webhook secrets.")
			return nil
		},
	}
	r.addFlags(cmd)
	return cmd
}

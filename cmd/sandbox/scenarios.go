package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/scenarios"
)

func scenariosCommand() *cobra.Command {
	var schema bool
	cmd := &cobra.Command{
		Use: "scenarios [NAME]", Short: "List the built-in scenarios, or print one to start from", Args: takes(0, 1),
		RunE: func(_ *cobra.Command, args []string) error {
			switch {
			case schema:
				fmt.Print(scenarios.Schema)
			case len(args) == 0:
				for _, name := range scenarios.Names() {
					fmt.Printf("%-20s %s\n", name, scenarios.Description(name))
				}
			default:
				text, ok := scenarios.Read(args[0])
				if !ok {
					choice := suggest.Choice(args[0], scenarios.Names())
					return fmt.Errorf("there is no built-in scenario %q. %s", args[0], choice)
				}
				fmt.Print(string(text))
			}
			return nil
		},
	}
	cmd.Flags().BoolVar(&schema, "schema", false, "print the JSON Schema of scenario files")
	return cmd
}

package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"spotnana-sandbox/internal/openapi"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/travel/seed"
	"spotnana-sandbox/mocks"
)

func validateCommand() *cobra.Command {
	var merged bool
	var openAPI string
	cmd := &cobra.Command{
		Use: "validate FILE...", Short: "Report every fault in scenario files", Args: takes(1, math.MaxInt),
		RunE: func(_ *cobra.Command, files []string) error {
			published, err := openapi.Load(openAPI)
			if err != nil {
				return err
			}
			warn(published.Warnings())
			if merged {
				return printMerged(published, files)
			}
			var faults []error
			for _, file := range files {
				if _, err := load(published, file); err != nil {
					faults = append(faults, err)
				} else {
					fmt.Println(file + ": ok")
				}
			}
			return errors.Join(faults...)
		},
	}
	addOpenAPIFlag(cmd.Flags(), &openAPI)
	cmd.Flags().BoolVar(&merged, "print", false, "layer the files as serve does, and print the result as JSON")
	return cmd
}

// load layers scenario files as serve does, and prints their warnings.
func load(published *openapi.Files, files ...string) (*scenario.Scenario, error) {
	s, err := scenario.Load(files, os.LookupEnv)
	if err != nil {
		return nil, err
	}
	notes, err := seed.Check(s, time.Now().UTC())
	if err != nil {
		return nil, err
	}
	warn(notes)
	warn(slices.Concat(s.Warnings, pipeline.RoutesForRules(mocks.Roles(published)).Review(s), published.Review(s)))
	return s, nil
}

func printMerged(published *openapi.Files, files []string) error {
	s, err := load(published, files...)
	if err != nil {
		return err
	}
	encoder := json.NewEncoder(os.Stdout)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(s)
}

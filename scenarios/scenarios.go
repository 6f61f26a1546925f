// Package scenarios holds the built-in scenario files and their JSON Schema.
package scenarios

import (
	"embed"
	"io/fs"
	"strings"

	"spotnana-sandbox/fixtures"
	"spotnana-sandbox/internal/sliceutil"
)

//go:embed *.yaml
var files embed.FS

// Schema is the JSON Schema of scenario files.
//
//go:embed schema.json
var Schema string

// Names lists the built-in scenarios, sorted.
func Names() []string {
	entries, _ := files.ReadDir(".") // an embedded folder always reads
	return sliceutil.Map(entries, func(entry fs.DirEntry) string { return strings.TrimSuffix(entry.Name(), ".yaml") })
}

// Read returns the text of a built-in scenario, and whether there is one.
func Read(name string) ([]byte, bool) {
	text, err := files.ReadFile(name + ".yaml")
	if name == "default" {
		text = append(text, "\n"+fixtures.World...)
	}
	return text, err == nil
}

// Description returns the description line of a built-in scenario.
func Description(name string) string {
	text, _ := Read(name)
	_, rest, _ := strings.Cut(string(text), "\ndescription: ")
	line, _, _ := strings.Cut(rest, "\n")
	return strings.TrimSpace(line)
}

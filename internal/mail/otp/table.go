package otp

import (
	"slices"
	"strings"

	"spotnana-sandbox/internal/sliceutil"
)

// A Table is the text of each cell, by rows.
type Table struct {
	Rows   [][]string
	Headed bool // the first row is marked as headings
}

// drawnTables returns the tables that a text draws with bars.
func drawnTables(text string) (tables []Table) {
	if !strings.Contains(text, "|") {
		return nil
	}
	var table Table
	for line := range strings.Lines(text + "\n\n") {
		line = strings.TrimSpace(line)
		switch {
		case line != "" && strings.Trim(line, "|+-=: ") == "":
			table.Headed = table.Headed || len(table.Rows) == 1 && line[0] != '+' // a box rules every row
		case strings.Contains(line, "|") && line[0] != '>':
			table.Rows = append(table.Rows, strings.Split(strings.Trim(line, "|"), "|"))
		case len(table.Rows) > 0:
			tables = append(tables, table)
			table = Table{}
		}
	}
	return tables
}

// columnsAsLines writes each value in a column of codes as a line "heading: value".
func columnsAsLines(tables []Table) string {
	const maxRows, maxCell = 20, 60
	var lines strings.Builder
	for _, table := range tables {
		headings := table.Rows[0]
		if slices.ContainsFunc(headings, hasDigit) {
			continue
		}
		for column, heading := range headings {
			if len(heading) > maxCell || !hasTag(heading, cue) {
				continue
			}
			for _, row := range sliceutil.Take(table.Rows, maxRows)[1:] {
				// Two plain columns are more often names and their values.
				isRecord := len(row) == len(headings) && (table.Headed || len(row) > 2 || hasDigit(row[0]))
				if isRecord && len(row[column]) <= maxCell {
					lines.WriteString("\n\n" + strings.Join(strings.Fields(heading+": "+row[column]), " "))
				}
			}
		}
	}
	return lines.String()
}

// isBarBeforeValue reports whether a token is the middle bar of "| Code | 482913 |".
func (d *document) isBarBeforeValue(i int) bool {
	if d.tokens[i].text != "|" || !d.at(i-1).is(cue) || d.at(i+1).code == "" {
		return false
	}
	opensLine := d.at(d.skip(i-2, back, purpose|signIn|confirm|yours)).is(newline) // unlike a footer's "Get a code |"
	isBoxed := d.at(d.sentenceEdge(i-1, back)).text == "|" && d.at(i+2).text == "|" && d.at(i+3).is(newline)
	return isBoxed || opensLine && d.at(i+2).is(newline|sentenceEnd)
}

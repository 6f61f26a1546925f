package mail

import (
	"strings"

	"golang.org/x/net/html/atom"

	"spotnana-sandbox/internal/mail/otp"
)

// A tableReader notes the rows of a page's innermost tables, so that a value can be read with its column's heading.
type tableReader struct {
	tables  []otp.Table
	table   otp.Table
	cells   []int // where in the page's words each cell of the open row begins
	hasData bool  // the open row has a td
}

// startTag takes a visible start tag, and the page's words up to it.
func (t *tableReader) startTag(name atom.Atom, words []byte) {
	const maxCells = 64
	if (name == atom.Td || name == atom.Th) && len(t.cells) < maxCells && len(words) < maxScanned {
		t.cells = append(t.cells, len(words))
		t.hasData = t.hasData || name == atom.Td
	}
	t.endRowOrTable(name, words)
}

// endRowOrTable closes the open row at a start or end tag of tr or table, and at the latter the open table too.
func (t *tableReader) endRowOrTable(name atom.Atom, words []byte) {
	if name != atom.Tr && name != atom.Table {
		return
	}
	if len(t.cells) > 1 && len(words) > t.cells[0] {
		row := make([]string, len(t.cells))
		for i, end := range append(t.cells[1:], len(words)) {
			row[i] = strings.TrimSpace(string(words[t.cells[i]:end]))
		}
		t.table.Headed = t.table.Headed || len(t.table.Rows) == 0 && !t.hasData
		t.table.Rows = append(t.table.Rows, row)
	}
	t.cells, t.hasData = t.cells[:0], false
	if name == atom.Table {
		if len(t.table.Rows) > 1 {
			t.tables = append(t.tables, t.table)
		}
		t.table = otp.Table{}
	}
}

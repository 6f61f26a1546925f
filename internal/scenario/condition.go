package scenario

import (
	"encoding/json"
	"fmt"
)

// Values is one text, or a list of them.
type Values []string

// MarshalJSON writes the values as a scenario does.
func (v Values) MarshalJSON() ([]byte, error) {
	if len(v) == 1 {
		return compactJSON(v[0]), nil
	}
	return json.Marshal([]string(v))
}

func (v *Values) decode(_ *decoder, n *node) error {
	items := []*node{n}
	if n.kind == list && len(n.items) > 0 {
		items = n.items
	}
	for _, item := range items {
		if item.kind == mapping || item.kind == list {
			return fmt.Errorf("%w. If it is text, put quotes around it",
				item.isNot("a single value, or a list of them"))
		}
		*v = append(*v, item.text)
	}
	return nil
}

// Wanted is what a condition asks of a header, parameter or field: all these values, or if nil, none.
type Wanted struct{ Values }

func (w *Wanted) decode(d *decoder, n *node) error {
	if n.kind == null {
		return nil
	}
	return w.Values.decode(d, n)
}

// WantedBody is what a condition asks of a body: its whole text, or some fields.
type WantedBody struct {
	Text   *string
	Fields map[string]Wanted
}

// MarshalJSON writes the condition as a scenario does.
func (w WantedBody) MarshalJSON() ([]byte, error) {
	if w.Text != nil {
		return compactJSON(*w.Text), nil
	}
	return json.Marshal(w.Fields)
}

func (w *WantedBody) decode(d *decoder, n *node) error {
	if n.kind == scalar {
		w.Text = &n.text
		return nil
	}
	d.decode(n, &w.Fields)
	return nil
}

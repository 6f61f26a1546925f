package booking

import (
	"encoding/json"

	"spotnana-sandbox/internal/schema"
)

// OrderFields are what a request for a booking takes, besides whom it is for.
func OrderFields() schema.Fields {
	text, amount := schema.Text(), schema.Number()
	return schema.Fields{
		"kind!":       schema.OneOf(Kinds()...),
		"tripId":      text,
		"startDate":   text,
		"endDate":     text,
		"origin":      text,
		"destination": text.Length(0, 100),
		"amount":      amount,
		"currency":    text,
		"serviceFee":  amount,
		"ticketed":    schema.Bool(),
	}
}

// ActionShape is what a request for one of the Actions takes.
func ActionShape() *schema.Shape {
	text, amount := schema.Text(), schema.Number()
	return schema.Only(schema.Fields{
		"startDate":  text,
		"endDate":    text,
		"amount":     amount,
		"penalty":    amount,
		"by":         text,
		"serviceFee": amount,
	})
}

// OptionsOf reads a request that has passed either shape.
func OptionsOf(in schema.Doc) (o Options) {
	_ = json.Unmarshal(in.JSON(), &o) // the shapes have the types of Options
	return o
}

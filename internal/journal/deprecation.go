package journal

// A Deprecation is the use of an operation, or of one of its fields, that Spotnana means to remove.
type Deprecation struct {
	Operation string `json:"operation"`
	Field     string `json:"field,omitempty"`
	Sunset    string `json:"sunset,omitempty"` // the day on which it goes
}

func (d Deprecation) String() string {
	text := d.Operation + " is deprecated"
	if d.Field != "" {
		text = "The field " + d.Field + " of " + text
	}
	if d.Sunset != "" {
		text += ", with a sunset on " + d.Sunset
	}
	return text + "."
}

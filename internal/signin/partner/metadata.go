package partner

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/crewjam/saml"
)

func metadataDecoder(data []byte) *xml.Decoder {
	decoder := xml.NewDecoder(bytes.NewReader(data))
	// A file is UTF-8 by now, whatever its declaration says.
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	return decoder
}

// parseMetadata reads an EntityDescriptor or an EntitiesDescriptor, and returns at least one entity.
func parseMetadata(data []byte) ([]saml.EntityDescriptor, error) {
	var root struct{ XMLName xml.Name }
	err := metadataDecoder(data).Decode(&root)
	switch {
	case errors.Is(err, io.EOF):
		return nil, errors.New("it has no XML element, where an EntityDescriptor is expected")
	case err != nil:
		return nil, fmt.Errorf("it is not well-formed XML (%w)", err)
	}
	group := saml.EntitiesDescriptor{}
	var into any = &group
	switch root.XMLName.Local {
	case "EntityDescriptor":
		group.EntityDescriptors = make([]saml.EntityDescriptor, 1)
		into = &group.EntityDescriptors[0]
	case "EntitiesDescriptor":
	default:
		return nil, fmt.Errorf("its root element is %s, where an EntityDescriptor is expected", root.XMLName.Local)
	}
	decoder := metadataDecoder(data)
	if err := decoder.Decode(into); err != nil {
		return nil, explainAttribute(data[:decoder.InputOffset()], err)
	}
	entities := flatten(group)
	if len(entities) == 0 {
		return nil, errors.New("its EntitiesDescriptor has no EntityDescriptor")
	}
	return entities, nil
}

// explainAttribute replaces the library's error with one that names the attribute at fault: the last malformed one in
// the part of the document that had been read.
func explainAttribute(read []byte, failure error) error {
	decoder := metadataDecoder(read)
	for {
		next, err := decoder.Token()
		if err != nil {
			return failure
		}
		element, _ := next.(xml.StartElement)
		for _, attribute := range element.Attr {
			if wanted := expectedForm(attribute.Name.Local, strings.TrimSpace(attribute.Value)); wanted != "" {
				failure = fmt.Errorf("its %s has the %s %.200q, which must be %s",
					element.Name.Local, attribute.Name.Local, attribute.Value, wanted)
			}
		}
	}
}

// expectedForm returns what an attribute of metadata must be, or "" if it is that.
func expectedForm(name, value string) (wanted string) {
	var err error
	switch name {
	case "Location", "ResponseLocation":
		if !isWebURL(value) {
			return "an absolute URL, with http or https"
		}
	case "validUntil":
		wanted, err = "a time like 2030-01-31T09:00:00Z", new(saml.RelaxedTime).UnmarshalText([]byte(value))
	case "cacheDuration":
		wanted, err = "a duration like PT1H", new(saml.Duration).UnmarshalText([]byte(value))
	case "WantAuthnRequestsSigned", "AuthnRequestsSigned", "WantAssertionsSigned", "isDefault":
		wanted = "true or false"
		_, err = strconv.ParseBool(value)
	case "index":
		wanted = "a whole number"
		_, err = strconv.Atoi(value)
	}
	if err == nil {
		return ""
	}
	return wanted
}

// flatten returns a group's entities, each valid no longer than the groups around it (SAML metadata 2.3.1).
func flatten(group saml.EntitiesDescriptor) []saml.EntityDescriptor {
	entities := group.EntityDescriptors
	for _, inner := range group.EntitiesDescriptors {
		entities = append(entities, flatten(inner)...)
	}
	for i := range entities {
		entities[i].ValidUntil = earlier(entities[i].ValidUntil, group.ValidUntil)
	}
	return entities
}

// earlier returns the earlier of two end times. A zero time, and nil, stand for no end.
func earlier(end time.Time, other *time.Time) time.Time {
	if other != nil && !other.IsZero() && (end.IsZero() || other.Before(end)) {
		return *other
	}
	return end
}

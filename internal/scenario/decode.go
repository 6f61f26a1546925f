package scenario

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/sliceutil"
)

// A decoder fills the scenario's types from nodes, going on after a fault so
// that all are reported at once.
type decoder struct {
	*loader
	fields map[reflect.Type][]field
}

// A field is one key of a struct, as its tags describe it.
type field struct {
	reflect.StructField
	key      string
	is       string // the name of a constraint
	enum     []string
	fallback *node // the default
}

func fieldsOf(t reflect.Type) []field {
	var fields []field
	for _, f := range reflect.VisibleFields(t) {
		key, _, _ := strings.Cut(f.Tag.Get("json"), ",")
		if key == "" || key == "-" {
			continue
		}
		described := field{StructField: f, key: key, is: f.Tag.Get("is")}
		if enum := f.Tag.Get("enum"); enum != "" {
			described.enum = strings.Split(enum, ",")
		}
		if text := f.Tag.Get("default"); text != "" {
			described.fallback = &node{kind: scalar, text: text}
		}
		fields = append(fields, described)
	}
	return fields
}

// fieldsOf caches the function of that name, since a world may have many thousands of entries.
func (d *decoder) fieldsOf(t reflect.Type) []field {
	if d.fields[t] == nil {
		d.fields[t] = fieldsOf(t)
	}
	return d.fields[t]
}

// decode fills what target points to, starting from its defaults.
func (d *decoder) decode(n *node, target any) {
	v := reflect.ValueOf(target).Elem()
	d.setDefaults(v)
	d.value(n, v, field{})
}

func (d *decoder) setDefaults(v reflect.Value) {
	if v.Kind() != reflect.Struct {
		return
	}
	for _, f := range d.fieldsOf(v.Type()) {
		if f.fallback != nil {
			d.value(f.fallback, v.FieldByIndex(f.Index), f)
		}
		d.setDefaults(v.FieldByIndex(f.Index))
	}
}

// value fills v from n, and reports what is wrong under the key of the field f.
func (d *decoder) value(n *node, v reflect.Value, f field) {
	if v.Kind() == reflect.Pointer {
		v.Set(reflect.New(v.Type().Elem()))
		v = v.Elem()
		d.setDefaults(v)
	}
	if n.broken && n.kind == scalar {
		return
	}
	var err error
	switch target, isCustom := v.Addr().Interface().(selfDecoder); {
	case isCustom:
		err = target.decode(d, n)
	case v.Kind() == reflect.Slice:
		d.list(n, v, f)
		return
	case n.absent():
		return
	case v.Kind() == reflect.Struct:
		err = d.object(n, v)
	case v.Kind() == reflect.Map:
		err = d.entries(n, v)
	default:
		err = decodeScalar(n, v, f.enum)
	}
	if err == nil && f.is != "" {
		err = constrain(f.is, n, v)
	}
	if err != nil {
		d.addFault(n.position, "%s%v", f.label(), err)
		n.broken = true
	}
}

// label returns the start of a message about the field.
func (f field) label() string {
	if f.key == "" {
		return ""
	}
	return f.key + ": "
}

// list takes a lone value as a list of one.
func (d *decoder) list(n *node, v reflect.Value, f field) {
	items := n.items
	if n.kind == mapping && (len(n.pairs) > 0 || n.raw != nil) {
		d.addFault(n.position, `%s%v. Start each item with "- "`, f.label(), n.isNot("a list"))
		n.broken = true
	} else if n.kind == scalar {
		items = []*node{n}
	}
	n.items = slices.DeleteFunc(items, (*node).absent)
	v.Set(reflect.MakeSlice(v.Type(), len(n.items), len(n.items)))
	for i, item := range n.items {
		d.setDefaults(v.Index(i))
		d.value(item, v.Index(i), f)
	}
}

func (d *decoder) object(n *node, v reflect.Value) error {
	if n.kind == list && len(n.items) == 0 {
		return nil
	}
	n.unpack()
	fields := d.fieldsOf(v.Type())
	if n.kind != mapping {
		return n.isNot("a map with keys such as " + fields[0].key)
	}
	for _, p := range n.pairs {
		f, known := sliceutil.Find(fields, func(f field) bool { return f.key == p.key.text })
		if !known {
			d.addFault(p.key.position, "unknown key %s. %s", excerpt(p.key.text), adviseOnKey(p.key.text, fields))
		} else if !p.value.absent() {
			d.value(p.value, v.FieldByIndex(f.Index), f)
		}
		n.broken = n.broken || !known || p.value.broken
	}
	return nil
}

func adviseOnKey(key string, fields []field) string {
	keys := sliceutil.Map(fields, func(f field) string { return f.key })
	isKey := func(f field) bool { return f.key == key }
	switch name, _, glued := strings.Cut(key, ":"); {
	case glued && slices.Contains(keys, name):
		return "Put a space after the colon."
	case strings.ContainsRune(key, '\u00a0'):
		return "It has no-break spaces, as text copied from a web page does. Use plain ones."
	case key == "rules" && slices.Contains(keys, "world"):
		return "Rules go under a role, such as spotnana-server."
	case slices.Contains(keys, "world") && slices.ContainsFunc(fieldsOf(reflect.TypeFor[World]()), isKey):
		return "It goes under world."
	}
	return suggest.Choice(key, keys)
}

func (d *decoder) entries(n *node, v reflect.Value) error {
	if n.kind != mapping && (n.kind != list || len(n.items) > 0) {
		return n.isNot("a map, with a key for each entry")
	}
	v.Set(reflect.MakeMapWithSize(v.Type(), len(n.pairs)))
	for _, p := range n.pairs {
		entry := reflect.New(v.Type().Elem()).Elem()
		if p.value.kind == null && entry.Kind() == reflect.Pointer {
			d.warn(p.key.position, "null removes an entry, but there is no %q to remove.", p.key.text)
			continue
		}
		if p.value.kind == null && entry.Kind() == reflect.String {
			p.value.kind = scalar
		}
		d.value(p.value, entry, field{key: p.key.text})
		v.SetMapIndex(reflect.ValueOf(p.key.text), entry)
	}
	return nil
}

func decodeScalar(n *node, v reflect.Value, enum []string) error {
	if n.kind != scalar {
		return fmt.Errorf("%w. If it is text, put quotes around it", n.isNot("a single value"))
	}
	switch v.Kind() {
	case reflect.Bool:
		value, err := parseBool(n.text)
		v.SetBool(value)
		return err
	case reflect.Int:
		value, err := strconv.ParseInt(n.text, 10, 0)
		v.SetInt(value)
		if err != nil {
			return n.isNot("a whole number")
		}
	case reflect.Float64:
		value, err := strconv.ParseFloat(n.text, 64)
		v.SetFloat(value)
		if err != nil {
			return n.isNot("a number like 0.25")
		}
	default:
		v.SetString(n.text)
	}
	if enum == nil {
		return nil
	}
	choice, known := sliceutil.Find(enum, func(choice string) bool { return strings.EqualFold(choice, n.text) })
	if !known {
		return fmt.Errorf("unknown value %q. %s", n.text, suggest.Choice(n.text, enum))
	}
	v.SetString(choice)
	return nil
}

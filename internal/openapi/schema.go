package openapi

import (
	"cmp"
	"regexp"
	"slices"

	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
)

// shape returns the shape of the schema at the target. There is one for each, compiled when a value first reaches it.
func (t target) shape() *schema.Shape {
	all := t.file.all
	all.mu.Lock()
	defer all.mu.Unlock()
	if all.shapes[t] == nil {
		all.shapes[t] = schema.Lazy(func() *schema.Shape { return t.node().shape() })
	}
	return all.shapes[t]
}

// shape compiles a schema.
func (n node) shape() *schema.Shape {
	if n.value == false {
		return schema.Any().Not(schema.Any())
	}
	var parts []*schema.Shape
	if to, ok := n.ref(); ok {
		parts = append(parts, to.shape())
	}
	parts = append(parts, sliceutil.Map(n.list("allOf"), node.shape)...)
	parts = append(parts, n.withLimits(n.shapeOfType()))
	if tag, branches := n.discriminator(); len(branches) > 0 {
		shapes := map[string]*schema.Shape{}
		for value, branch := range branches {
			shapes[value] = branch.shape()
		}
		parts = append(parts, schema.Tagged(tag, shapes))
	} else {
		for _, keyword := range []string{"oneOf", "anyOf"} {
			if branches := n.list(keyword); len(branches) > 0 {
				parts = append(parts, schema.AnyOf(sliceutil.Map(branches, node.shape)...))
			}
		}
	}
	if len(parts) == 1 {
		return n.withFlags(parts[0])
	}
	return n.withFlags(schema.AllOf(parts...))
}

// discriminator returns a discriminator's field, and the branch for each of its values.
func (n node) discriminator() (tag string, branches map[string]target) {
	discriminator := n.get("discriminator")
	listed := slices.Concat(n.list("oneOf"), n.list("anyOf"))
	tag = discriminator.text("propertyName")
	if tag == "" || len(listed) == 0 {
		return "", nil
	}
	branches, mapped := map[string]target{}, map[target]bool{}
	mapping := discriminator.get("mapping")
	for _, value := range mapping.keys() {
		if to, err := n.file.follow(mappedRef(mapping.text(value))); err == nil {
			branches[value], mapped[to] = to, true
		}
	}
	for _, branch := range listed {
		to, ok := branch.ref()
		if !ok {
			return "", nil // a branch without a name has no value that stands for it
		}
		if !mapped[to] {
			branches[to.name()] = to
		}
	}
	return tag, branches
}

// kinds returns the schema's types but for null.
func (n node) kinds() []string {
	return slices.DeleteFunc(n.texts("type"), func(kind string) bool { return kind == "null" })
}

func (n node) shapeOfType() *schema.Shape {
	switch kinds := n.kinds(); {
	case len(kinds) == 1:
		return n.shapeOfKind(kinds[0])
	case len(kinds) > 1:
		return schema.AnyOf(sliceutil.Map(kinds, n.shapeOfKind)...)
	case n.texts("type") != nil:
		return schema.Null()
	case n.has("items"):
		return n.shapeOfKind("array").OrOtherType()
	}
	return n.shapeOfKind("object").OrOtherType()
}

func (n node) shapeOfKind(kind string) *schema.Shape {
	switch kind {
	case "string":
		if values := n.texts("enum"); values != nil {
			return schema.OneOf(values...)
		}
		return schema.Text()
	case "integer":
		return schema.Integer()
	case "number":
		return schema.Number()
	case "boolean":
		return schema.Bool()
	case "array":
		if n.has("prefixItems") { // a tuple, whose items say only what follows those
			return schema.List(schema.Any())
		}
		return schema.List(n.get("items").shape())
	case "object":
		return n.shapeOfObject()
	}
	return schema.Any()
}

func (n node) shapeOfObject() *schema.Shape {
	fields := schema.Fields{}
	properties := n.get("properties")
	required := n.texts("required")
	for _, name := range properties.keys() {
		key := name
		if slices.Contains(required, name) {
			key += "!"
		}
		fields[key] = properties.get(name).shape()
	}
	s := schema.Object(fields)
	switch others := n.get("additionalProperties"); {
	case n.has("patternProperties"): // any name may be one of those
		s = s.Open()
	case others.value == false:
		s = s.Closed()
	case others.value != nil:
		s = s.Others(others.shape())
	}
	// Spotnana's files require some names that are no property of their object. Requiring ignores those.
	return s.Requiring(slices.DeleteFunc(required, properties.has)...)
}

func (n node) withLimits(s *schema.Shape) *schema.Shape {
	s = s.Format(n.text("format"))
	if values := n.values("enum"); values != nil && !slices.Equal(n.kinds(), []string{"string"}) {
		s = s.Among(values...)
	}
	if n.has("const") {
		s = s.Among(n.get("const").value)
	}
	if n.has("pattern") {
		if pattern, err := regexp.Compile(n.text("pattern")); err == nil { // loading has warned of one that fails
			s = s.Matching(pattern, n.text("example"))
		}
	}
	if n.is("uniqueItems") {
		s = s.Unique()
	}
	if n.has("not") {
		s = s.Not(n.get("not").shape())
	}
	return n.withSizes(n.withBounds(s))
}

func (n node) withBounds(s *schema.Shape) *schema.Shape {
	type narrow func(*schema.Shape, float64) *schema.Shape
	least, most := narrow((*schema.Shape).AtLeast), narrow((*schema.Shape).AtMost)
	// In OpenAPI 3.0 these two keywords are booleans, which change the meaning of minimum and maximum.
	if n.is("exclusiveMinimum") {
		least = (*schema.Shape).Above
	}
	if n.is("exclusiveMaximum") {
		most = (*schema.Shape).Below
	}
	for _, bound := range []struct {
		keyword string
		narrow  narrow
	}{
		{"minimum", least},
		{"maximum", most},
		{"exclusiveMinimum", (*schema.Shape).Above},
		{"exclusiveMaximum", (*schema.Shape).Below},
		{"multipleOf", (*schema.Shape).MultipleOf},
	} {
		if value, ok := n.number(bound.keyword); ok {
			s = bound.narrow(s, value)
		}
	}
	return s
}

func (n node) withSizes(s *schema.Shape) *schema.Shape {
	for _, size := range []struct {
		least, most string
		narrow      func(*schema.Shape, int, int) *schema.Shape
	}{
		{"minLength", "maxLength", (*schema.Shape).Length},
		{"minItems", "maxItems", (*schema.Shape).Items},
		{"minProperties", "maxProperties", (*schema.Shape).FieldCount},
	} {
		if n.has(size.least) || n.has(size.most) {
			s = size.narrow(s, n.count(size.least, 0), n.count(size.most, schema.Unbounded))
		}
	}
	return s
}

func (n node) withFlags(s *schema.Shape) *schema.Shape {
	if n.is("nullable") || slices.Contains(n.texts("type"), "null") {
		s = s.Nullable()
	}
	if n.is("readOnly") {
		s = s.ReadOnly()
	}
	if n.is("deprecated") {
		s = s.Deprecated(cmp.Or(n.text("x-sunset"), n.get("schema").text("x-sunset")))
	}
	return s
}

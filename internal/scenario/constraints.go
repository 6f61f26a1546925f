package scenario

import (
	"errors"
	"net/url"
	"reflect"
	"strings"
	"time"

	"golang.org/x/net/http/httpguts"

	"spotnana-sandbox/internal/schema"
)

// constrain applies the constraint that an "is" tag names. It trims a text, and where there is one right way
// to write a value, it stores that in v.
func constrain(is string, n *node, v reflect.Value) error {
	expect := func(ok bool, what string) error {
		if ok {
			return nil
		}
		return n.isNot(what)
	}
	text := strings.TrimSpace(n.text)
	if v.Kind() == reflect.String {
		v.SetString(text)
	}
	switch is {
	case "positive":
		return expect(v.Int() > 0, "more than zero")
	case "count":
		return expect(v.Int() >= 0, "zero or more")
	case "lifetime":
		return expect(v.Int() >= int64(time.Second), "1s or more")
	case "digits":
		return expect(v.Int() >= 4 && v.Int() <= 10, "4 to 10")
	case "share":
		return expect(v.Float() >= 0 && v.Float() <= 1, "a share from 0 to 1")
	case "object":
		return expect(n.kind == mapping, "a map")
	case "uuid":
		v.SetString(strings.ToLower(text))
		return expect(schema.IsUUID(v.String()), "a UUID, as Spotnana's ids are (leave it out to have one derived)")
	case "email":
		return expect(schema.IsEmail(text), "an email address")
	case "domain":
		v.SetString(strings.TrimPrefix(FoldEmail(text), "@"))
		return expect(schema.IsEmail("a@"+v.String()), "a domain like acme.example")
	case "header":
		return expect(httpguts.ValidHeaderFieldName(text), "a header's name")
	case "path":
		return expect((strings.HasPrefix(text, "/") || strings.HasPrefix(text, "*")) && !strings.Contains(text, "?"),
			"a path that starts with / (a query goes under when.query)")
	case "date":
		_, err := time.Parse(time.DateOnly, text)
		return expect(err == nil || Date(text).IsRelative(), "a date like 2027-03-15, or days from today like +14d")
	case "amount":
		return expect(jsonNumber.MatchString(text), "an amount like 612.40")
	case "jsonpath":
		_, err := parsePath(text)
		return expect(err == nil && text != "", "a JSON path like $.user.email")
	case "uri":
		u, err := url.Parse(text)
		return expect(err == nil && u.IsAbs() && u.Fragment == "", "an absolute URL with no fragment")
	case "url":
		return expect(text == "" || isWebURL(text), "a URL that starts with http:// or https://")
	case "origin":
		if isWebURL(text) {
			v.SetString(originOf(text))
		}
		return expect(isWebURL(text) && v.String() != "",
			"an origin like http://localhost:3000, with no path or wildcard")
	}
	return errors.New("the sandbox has no constraint " + is)
}

func isWebURL(text string) bool {
	u, err := url.Parse(text)
	return err == nil && (u.Scheme == "http" || u.Scheme == "https") && u.Hostname() != ""
}

// originOf writes a URL as browsers write its origin, or "" if it is more than one.
func originOf(text string) string {
	u, err := url.Parse(strings.ToLower(text))
	if err != nil || strings.Trim(u.Path, "/") != "" || u.RawQuery != "" || strings.Contains(u.Host, "*") {
		return ""
	}
	usual := map[string]string{"http": ":80", "https": ":443"}[u.Scheme]
	return u.Scheme + "://" + strings.TrimSuffix(u.Host, usual)
}

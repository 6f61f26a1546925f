package check

import (
	"cmp"
	"encoding/json"
	"html"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"spotnana-sandbox/internal/pipeline/outbound"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/mask"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/signin/partner"
	"spotnana-sandbox/internal/sliceutil"
)

// This file fills in the forms of the user's own identity provider, with the values of a check's signIn.

// submit returns the request that sends the page's form: one that takes values of signIn, or else one that asks
// for nothing, as a consent page's does. found is false if the page has no form to go on by.
func (b *browser) submit(at *url.URL, page partner.Page) (out outbound.Request, found bool, err error) {
	var forms []filledForm
	for _, element := range elements(page.Root, "form") {
		if form := fill(element, b.SignIn); !form.declines {
			forms = append(forms, form)
		}
	}
	if forms == nil {
		return out, false, nil
	}
	// A sign-in form goes before a search box or a choice of language, and a form that posts before one that does not.
	weight := func(f filledForm) int {
		if strings.EqualFold(f.method, http.MethodPost) {
			return 1 + 2*len(f.blank) + 100*len(f.filled)
		}
		return 100 * len(f.filled)
	}
	form := slices.MaxFunc(forms, func(a, b filledForm) int { return cmp.Compare(weight(a), weight(b)) })
	wasTyped := func(name string) bool { return b.typed[name] }
	switch {
	case form.needsMore || form.filled == nil && form.blank != nil:
		return out, true, refusal.PartnerRefused.Hint("The form at %s asks for %s, and signIn has only %s. "+
			"Its keys must be the names of the form's fields. %s",
			withoutQuery(at), suggest.List(form.blank), suggest.List(slices.Sorted(maps.Keys(b.SignIn))), page)
	case form.filled != nil && sliceutil.All(form.filled, wasTyped):
		// To try again could lock the account.
		return out, true, refusal.PartnerRefused.Hint("The identity provider asks for %s again at %s, so it did not "+
			"take the values of signIn. %s", suggest.List(form.filled), withoutQuery(at), page)
	}
	for _, name := range form.filled {
		b.typed[name] = true
	}
	target, err := at.Parse(form.action)
	if err != nil {
		return out, true, refusal.PartnerBadReply.Hint("The form at %s goes to %q, which is no URL.",
			withoutQuery(at), form.action)
	}
	if target.Scheme != at.Scheme || target.Host != at.Host {
		return out, true, b.needsPerson("The form at " + withoutQuery(at).String() + " goes to " +
			withoutQuery(target).String() + ", and a check sends the values of signIn to no other origin.")
	}
	if strings.EqualFold(form.method, http.MethodPost) {
		out = out.WithForm(form.values).WithHeader("Origin", at.Scheme+"://"+at.Host)
	} else {
		target.RawQuery = form.values.Encode()
	}
	out.URL = target.String()
	return out.WithHeader("Referer", at.String()), true, nil
}

// warnOfUntyped names the keys of signIn that no form of a finished sign-in had.
func (b *browser) warnOfUntyped() {
	untyped := slices.DeleteFunc(slices.Sorted(maps.Keys(b.SignIn)), func(name string) bool { return b.typed[name] })
	if _, atFake := b.Client().FakePath(role.PartnerIdP, b.idpOrigin+"/"); len(untyped) > 0 && !atFake {
		b.Warn(refusal.InvalidScenario.Hint("No form of the identity provider had a field for %s of signIn. "+
			"Check the name, or remove it.", suggest.List(untyped)))
	}
}

// maskerOf returns a function that hides the values of signIn, as a form sends them and as a page may repeat them.
func maskerOf(signIn map[string]string) func(string) string {
	const shortest = 4 // a shorter value is hidden only beside its name, since it is part of too much else
	hidden := map[string]string{}
	for name, value := range signIn {
		field := url.QueryEscape(name) + "="
		hidden[field+url.QueryEscape(value)] = field + mask.Mark
		if len(value) >= shortest {
			quoted, _ := json.Marshal(value) // a text always encodes
			inJSON := string(quoted[1 : len(quoted)-1])
			for _, form := range []string{value, url.QueryEscape(value), html.EscapeString(value), inJSON} {
				hidden[form] = mask.Mark
			}
		}
	}
	var pairs []string
	// The longest goes first, since one value may begin with another.
	for _, text := range slices.SortedFunc(maps.Keys(hidden), func(a, b string) int { return len(b) - len(a) }) {
		pairs = append(pairs, text, hidden[text])
	}
	return strings.NewReplacer(pairs...).Replace
}

// fieldsToFill names the fields that a person would type into, in all of a page's forms.
func fieldsToFill(page partner.Page) (names []string) {
	for _, form := range elements(page.Root, "form") {
		names = append(names, fill(form, nil).typeable...)
	}
	return names
}

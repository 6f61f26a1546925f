package check

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/net/html"

	"spotnana-sandbox/internal/pipeline/outbound"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/partner"
	"spotnana-sandbox/internal/sliceutil"
)

// A browser plays the user's web browser in single sign-on.
type browser struct {
	*player
	email     string // of the person who signs in
	jar       http.CookieJar
	idpOrigin string              // the origin of the identity provider to which Spotnana IdP sent the browser
	typed     map[string]bool     // the keys of signIn that a form has taken
	mask      func(string) string // hides the values of signIn
}

// browse does what a browser would, from start until it is sent to callback, and
// returns the query that it brings there. It visits the fakes, and the one origin
// that Spotnana IdP sends it to.
func (p *player) browse(who person, callback, start string) (url.Values, error) {
	jar, _ := cookiejar.New(nil) // it never fails
	b := &browser{player: p, email: who.email, jar: jar, typed: map[string]bool{}, mask: maskerOf(p.SignIn)}
	answer, err := b.follow(outbound.Request{URL: start}, callback)
	if why, skipped := errors.AsType[skip](err); skipped {
		return nil, skip(b.mask(string(why)))
	}
	if err != nil {
		refusal.From(err).Hint = b.mask(refusal.From(err).Hint)
		return nil, err
	}
	b.warnOfUntyped()
	return answer, nil
}

func (b *browser) follow(out outbound.Request, callback string) (url.Values, error) {
	const maxPages = 20
	for range maxPages {
		at, err := url.Parse(out.URL)
		if err != nil {
			return nil, refusal.PartnerBadReply.Hint("The browser was sent to %q, which is no URL.", out.URL)
		}
		if strings.HasPrefix(out.URL, callback+"?") {
			return at.Query(), nil
		}
		if out, err = b.withRole(at, out); err != nil {
			return nil, err
		}
		reply, err := b.visit(at, out)
		if err != nil {
			return nil, err
		}
		if out, err = b.next(at, reply); err != nil {
			return nil, err
		}
	}
	return nil, refusal.PartnerBadReply.Hint("The sign-in had not ended after %d pages. "+
		"The identity provider may redirect in a circle.", maxPages)
}

// withRole returns the request with the role that it goes to, or says why the browser does not go there.
func (b *browser) withRole(at *url.URL, out outbound.Request) (outbound.Request, error) {
	_, atSpotnana := b.Client().FakePath(role.SpotnanaIdP, out.URL)
	isAnswer := out.Form.Has("SAMLResponse") || at.Query().Has("code") && at.Query().Has("state")
	origin := at.Scheme + "://" + at.Host
	out.Role = role.PartnerIdP
	switch {
	case atSpotnana:
		out.Role = role.SpotnanaIdP
	case b.idpOrigin == "":
		b.idpOrigin, out.Endpoint = origin, role.Authorize
		if b.Flow == scenario.LoginSAML {
			out.Endpoint = role.SAMLSignOn
		}
	case strings.HasSuffix(b.idpOrigin, "//"+at.Host): // it stays at the identity provider
	case isAnswer || at.Path == b.returnURL().Path:
		return out, b.explainWrongReturn(at)
	default:
		return out, b.needsPerson("The identity provider sends the browser on to another host, which a check does " +
			"not visit. A person must sign in at " + out.URL)
	}
	return out, nil
}

// returnURL returns where the identity provider was told to answer.
func (b *browser) returnURL() *url.URL {
	path := "/oauth2/idpresponse"
	if b.Flow == scenario.LoginSAML {
		path = "/saml2/idpresponse"
	}
	u, err := url.Parse(b.Site.Browser().URL(role.SpotnanaIdP) + path)
	if err != nil {
		return &url.URL{Path: path}
	}
	return u
}

// explainWrongReturn is for an answer that goes to the URL on file at the identity provider, and not to this run's.
func (b *browser) explainWrongReturn(at *url.URL) error {
	ours := b.returnURL()
	var flags []string
	if port, err := strconv.Atoi(at.Port()); err == nil && at.Port() != ours.Port() {
		flags = append(flags, "--port "+strconv.Itoa(port-slices.Index(role.All(), role.SpotnanaIdP)))
	}
	if at.Hostname() != ours.Hostname() {
		flags = append(flags, "--browser-host "+at.Hostname())
	}
	if at.Scheme == "https" && ours.Scheme == "http" {
		flags = append(flags, "--tls")
	}
	cure := "Register that there, and keep its port the same with --port."
	if at.Path == ours.Path && at.Port() != "" && flags != nil {
		cure = "Run sandbox check with " + strings.Join(flags, " ") + ", so that the two are the same."
	}
	return refusal.RedirectNotAllowed.Hint("The identity provider sends its answer to %s, but in this run Spotnana "+
		"waits at %s. %s", withoutQuery(at), ours, cure)
}

func (b *browser) visit(at *url.URL, out outbound.Request) (*outbound.Reply, error) {
	if cookies := sliceutil.Map(b.jar.Cookies(at), (*http.Cookie).String); len(cookies) > 0 {
		out = out.WithHeader("Cookie", strings.Join(cookies, "; "))
	}
	if len(b.SignIn) > 0 && out.Role == role.PartnerIdP {
		out = out.WithHeader("Accept", "text/html, */*") // some providers give a program no form
		out.Mask = b.mask
	}
	reply, err := b.Client().Send(out)
	if err == nil {
		b.jar.SetCookies(at, (&http.Response{Header: reply.Header}).Cookies())
	}
	return reply, err
}

// next returns where a reply leads: its redirect, or the form that it would post by itself.
func (b *browser) next(at *url.URL, reply *outbound.Reply) (outbound.Request, error) {
	resolve := func(target string) string {
		if u, err := at.Parse(target); err == nil {
			return u.String()
		}
		return target
	}
	location := reply.Header.Get("Location")
	switch {
	case reply.Status/100 == 3 && location == "":
		return outbound.Request{}, reply.Unusable("it is a redirect with no Location.")
	case reply.Status/100 == 3:
		return outbound.Request{URL: resolve(location)}, nil
	case !reply.OK() && reply.Header.Get(refusal.ReasonHeader) != "":
		return outbound.Request{}, reply.Relayed()
	}
	page := partner.ReadPage(reply.Body)
	_, atFake := b.Client().FakePath(role.PartnerIdP, at.String())
	for _, form := range elements(page.Root, "form") {
		out := outbound.Request{URL: resolve(attribute(form, "action")), Form: hiddenFields(form)}
		isAnswer := out.Form.Has("SAMLResponse") ||
			out.Form.Has("state") && strings.Contains(out.URL, b.returnURL().Path)
		switch {
		case isAnswer, out.Form.Has("SAMLRequest") && reply.To.Role == role.SpotnanaIdP:
			return out, nil
		case atFake:
			out.Form.Set("email", b.email)
			return out, nil
		}
	}
	if len(b.SignIn) > 0 && reply.To.Role == role.PartnerIdP && (reply.OK() || len(b.typed) > 0) {
		// A provider may show its form again under an error status.
		if out, found, err := b.submit(at, page); found && (err != nil || reply.OK()) {
			return out, err
		}
	}
	return outbound.Request{}, b.explainStop(at, reply, page)
}

// explainStop is the verdict on a reply that leads nowhere by itself.
func (b *browser) explainStop(at *url.URL, reply *outbound.Reply, page partner.Page) error {
	isPassword := func(input *html.Node) bool { return typeOf(input) == "password" }
	asksForPassword := slices.ContainsFunc(elements(page.Root, "input"), isPassword)
	unauthorized := reply.Status == http.StatusUnauthorized
	isError := partner.ErrorIn(schema.Parse(reply.Body)).Code != ""
	switch {
	case asksForPassword && (reply.OK() || unauthorized):
		return b.needsPerson(fmt.Sprintf("A person must sign in at %s\n%s\nTo have the check do it, give it "+
			"signIn: {FIELD: VALUE}, with the names of the form's fields: %s.",
			at, page, suggest.List(fieldsToFill(page))))
	case unauthorized && !isError && reply.Header.Get("WWW-Authenticate") != "":
		return b.needsPerson(fmt.Sprintf("A person must sign in at %s\nIt asks for HTTP authentication.", at))
	case reply.OK() && !isError && len(b.typed) > 0:
		return refusal.PartnerRefused.Hint("After the values of signIn were sent, the sign-in stopped at %s, which "+
			"has no form to go on by. A check runs no scripts. %s", withoutQuery(at), partner.QuoteReply(reply))
	case reply.OK() && !isError:
		return b.needsPerson(fmt.Sprintf("The sign-in stopped at %s\nThat may be an error, or a page for a person. %s",
			at, partner.QuoteReply(reply)))
	}
	reason := refusal.PartnerRefused
	if !reply.OK() {
		reason = reply.Refusal().Reason
	}
	return reason.Hint("%s %s answered %d. %s", reply.Method, withoutQuery(at), reply.Status, b.causeOf(reply))
}

// causeOf quotes an error page. What Spotnana sent matters only if the identity provider found fault with it.
func (b *browser) causeOf(reply *outbound.Reply) string {
	switch {
	case reply.Rule != "":
		return fmt.Sprintf("The rule %q answered in the identity provider's place.", reply.Rule)
	case reply.Status > http.StatusInternalServerError: // many answer 500 to a request that they do not like
		return partner.QuoteReply(reply)
	}
	cause := fmt.Sprintf("%s Spotnana asked to be answered at %s; --port keeps that the same from run to run.",
		partner.QuoteReply(reply), b.returnURL())
	if b.Flow == scenario.LoginSAML {
		cause += " Its requests are unsigned, and come from " + scenario.SpotnanaEntityID + "."
	}
	return cause
}

func (b *browser) needsPerson(why string) error {
	return skip(fmt.Sprintf("%s\nTo finish by hand, run sandbox serve with this scenario, open its Spotnana UI (by "+
		"default http://localhost:8703) and enter %s.", why, b.email))
}

// withoutQuery returns a URL without its query, which would crowd out the rest of a hint.
func withoutQuery(u *url.URL) *url.URL { return &url.URL{Scheme: u.Scheme, Host: u.Host, Path: u.Path} }

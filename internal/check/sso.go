package check

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"fmt"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/oauth2"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/wire"
)

func (p *player) sso() error {
	who, err := p.who(signsInBy(p.Flow))
	if err != nil {
		return err
	}
	config, err := p.config(who)
	if err != nil {
		return err
	}
	if kind := config.Text("authProviderType"); !strings.EqualFold(kind, p.Flow) {
		return refusal.SSONotConfigured.Hint("%s signs in by %s, not by %s. Name another user, or change the org's login.", who.email, strings.ToLower(kind), p.Flow)
	}
	verifier, callback := oauth2.GenerateVerifier(), p.Site.Browser().URL(role.SpotnanaUI)+"/auth/callback"
	ui := oauth2.Config{ClientID: scenario.UIClient, RedirectURL: callback, Endpoint: oauth2.Endpoint{AuthURL: p.Site.URL(role.SpotnanaIdP) + "/oauth2/authorize"}}
	answer, err := p.browse(who, callback, ui.AuthCodeURL(rand.Text(), oauth2.S256ChallengeOption(verifier),
		oauth2.SetAuthURLParam("login_hint", who.email), oauth2.SetAuthURLParam("org_id", config.Text("orgId"))))
	if err != nil {
		return err
	}
	if answer.Has("error") {
		return refusal.Reason(cmp.Or(answer.Get("sandbox_reason"), string(refusal.PartnerRefused))).Hint("%s", answer.Get("error_description"))
	}
	p.hold()
	tokens, err := p.Relay(p.To(role.SpotnanaIdP, "/oauth2/token").WithForm(url.Values{
		"grant_type": {"authorization_code"}, "client_id": {scenario.UIClient}, "code": {answer.Get("code")}, "redirect_uri": {callback}, "code_verifier": {verifier},
	}))
	if err != nil {
		return err
	}
	return p.useToken(who, tokens.Text("access_token"))
}

// browse does what a browser would, from start until it is sent to callback, and
// returns the query that it brings there. It visits the fakes, and the one origin
// that Spotnana IdP sends it to.
func (p *player) browse(who person, callback, start string) (url.Values, error) {
	const mostPages = 12
	jar, _ := cookiejar.New(nil) // fails for no options
	out, idpOrigin := wire.Out{URL: start}, ""
	for range mostPages {
		at, err := url.Parse(out.URL)
		if err != nil {
			return nil, refusal.PartnerBadReply.Hint("The browser was sent to %q, which is no URL.", out.URL)
		}
		if strings.HasPrefix(out.URL, callback+"?") {
			return at.Query(), nil
		}
		_, atSpotnana := p.FakePath(role.SpotnanaIdP, out.URL)
		_, atFake := p.FakePath(role.PartnerIdP, out.URL)
		if out.Role = role.SpotnanaIdP; !atSpotnana {
			if out.Role, idpOrigin = role.PartnerIdP, cmp.Or(idpOrigin, at.Host); at.Host != idpOrigin {
				return nil, p.needsPerson(who, out.URL)
			}
		}
		reply, err := p.visit(jar, at, out)
		if err != nil {
			return nil, err
		}
		if out, err = p.next(who, at, reply, atFake); err != nil {
			return nil, err
		}
	}
	return nil, refusal.PartnerBadReply.Hint("The sign-in had not ended after %d pages. The identity provider may redirect in a circle.", mostPages)
}

func (p *player) visit(jar http.CookieJar, at *url.URL, out wire.Out) (*wire.Reply, error) {
	var cookies []string
	for _, cookie := range jar.Cookies(at) {
		cookies = append(cookies, cookie.String())
	}
	if cookies != nil {
		out = out.WithHeader("Cookie", strings.Join(cookies, "; "))
	}
	reply, err := p.Send(out)
	if err == nil {
		jar.SetCookies(at, (&http.Response{Header: reply.Header}).Cookies())
	}
	return reply, err
}

// next returns where a reply leads: its redirect, or the form that it would post by itself.
func (p *player) next(who person, at *url.URL, reply *wire.Reply, atFake bool) (wire.Out, error) {
	resolve := func(target string) string {
		if u, err := at.Parse(target); err == nil {
			return u.String()
		}
		return target
	}
	action, fields := readForm(reply.Body)
	switch fromRole := reply.Header.Get(wire.ReasonHeader) != ""; {
	case reply.Status/100 == 3:
		return wire.Out{URL: resolve(reply.Header.Get("Location"))}, nil
	case !reply.OK() && fromRole:
		return wire.Out{}, reply.Relayed()
	case !reply.OK() && reply.Status != http.StatusUnauthorized:
		r := reply.Refusal()
		r.Hint = fmt.Sprintf("%s answered %d. Check that Spotnana is registered there, with URLs under %s (fix the port with --port). %s",
			reply, reply.Status, p.Site.Browser().URL(role.SpotnanaIdP), reply.Excerpt())
		return wire.Out{}, r
	case fields.Has("SAMLResponse"), fields.Has("SAMLRequest") && reply.To.Role == role.SpotnanaIdP:
	case atFake && action != "":
		fields.Set("email", who.email)
	default:
		return wire.Out{}, p.needsPerson(who, at.String())
	}
	return wire.Out{URL: resolve(action), Form: fields}, nil
}

func (p *player) needsPerson(who person, page string) error {
	return skip(fmt.Sprintf("A person must sign in at %s\nTo finish by hand, run sandbox serve with this scenario, open its Spotnana UI (by default http://localhost:8703) and enter %s.", page, who.email))
}

// readForm returns the action and the hidden fields of a page's first form.
func readForm(page []byte) (action string, fields url.Values) {
	fields = url.Values{}
	tokens := html.NewTokenizer(bytes.NewReader(page))
	for tokens.Next() != html.ErrorToken {
		tag, attributes := tokens.Token(), map[string]string{}
		for _, attribute := range tag.Attr {
			attributes[attribute.Key] = attribute.Val
		}
		switch {
		case tag.Type == html.EndTagToken && tag.Data == "form":
			return action, fields
		case tag.Type == html.StartTagToken && tag.Data == "form":
			action = attributes["action"]
		case tag.Data == "input" && strings.EqualFold(attributes["type"], "hidden"):
			fields.Set(attributes["name"], attributes["value"])
		}
	}
	return action, fields
}

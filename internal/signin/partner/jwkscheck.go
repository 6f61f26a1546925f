package partner

import (
	"cmp"
	"fmt"

	"github.com/go-jose/go-jose/v4"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/pipeline/outbound"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/signing/token"
)

// A keySurvey sorts the entries of a JWKS by what a verifier can do with them.
type keySurvey struct {
	url             string
	withKid         int              // how many keys can verify RS256, and have a kid
	withoutKid      int              // how many can, and have no kid
	unfit           string           // a sentence on each key that cannot
	duplicateKid    string           // a kid that two signing keys share
	secret          *refusal.Refusal // set if an entry is a private or secret key
	keyOpsViolation *refusal.Refusal // set if the key_ops of every signing key forbid verifying
}

func surveyKeys(url string, keys []jose.JSONWebKey) keySurvey {
	s, seen := keySurvey{url: url}, map[string]bool{}
	for i, key := range keys {
		_, unreadable := key.Key.(token.Unreadable)
		if !unreadable && !key.IsPublic() {
			s.secret = refusal.PartnerUnsafe.Hint("Entry %d of the JWKS at %s is a private or secret key. "+
				"Publish only kty, kid, n and e, and replace that key.", i+1, url)
		}
		if _, unfit := token.SigningKey(key); unfit != "" {
			s.unfit += fmt.Sprintf(" The key %s %s.", cmp.Or(key.KeyID, "with no kid"), unfit)
		}
	}
	for _, key := range token.SigningKeys(keys) {
		s.keyOpsViolation = cmp.Or(s.keyOpsViolation, token.KeyOpsViolation(key, "the JWKS at "+url))
		switch {
		case key.KeyID == "":
			s.withoutKid++
		case seen[key.KeyID]:
			s.duplicateKid = key.KeyID
		default:
			s.withKid++
			seen[key.KeyID] = true
		}
	}
	return s
}

// check looks for the faults that any JWKS can have.
func (s keySurvey) check(c *pipeline.Call) error {
	if s.withKid+s.withoutKid == 0 {
		return cmp.Or(s.secret, refusal.PartnerBadReply.Hint("The JWKS at %s has no RSA key that Spotnana can verify "+
			"with.%s", s.url, cmp.Or(s.unfit, " It is empty.")))
	}
	if s.duplicateKid != "" {
		c.Warn(refusal.PartnerBadReply.Hint("The JWKS at %s has two signing keys with the kid %s. Both are tried "+
			"here, but a verifier may try only one. Give each key a kid of its own.", s.url, s.duplicateKid))
	}
	if s.keyOpsViolation != nil {
		return c.RefuseIfStrict(s.keyOpsViolation)
	}
	return nil
}

// signerFault returns what is wrong with a JWKS for subject tokens or callback tokens, which always need a kid.
func (s keySurvey) signerFault() *refusal.Refusal {
	if s.secret == nil && s.withoutKid > 0 {
		return refusal.PartnerBadReply.Hint("The JWKS at %s has a signing key with no kid, so no token can name it. "+
			"Give each key a kid of its own.", s.url)
	}
	return s.secret
}

// CheckKeys refuses a JWKS that is not fit for subject tokens or callback tokens.
func CheckKeys(c *pipeline.Call, url string, keys []jose.JSONWebKey) error {
	s := surveyKeys(url, keys)
	if fault := s.signerFault(); fault != nil {
		return fault
	}
	return s.check(c)
}

// OfSigner returns the keys of subject tokens or callback tokens, which the partner publishes at url. If one of them
// can verify a token, what CheckKeys would refuse gets a warning, and is refused only when strict.
func (k *Keys) OfSigner(c *pipeline.Call, from outbound.Request, url string) token.Source {
	source := k.checkedSource(c, from, func(keys []jose.JSONWebKey) error {
		s := surveyKeys(url, keys)
		if s.withKid == 0 {
			return nil // the token is refused, with a hint that names its kid
		}
		if fault := s.signerFault(); fault != nil {
			return c.RefuseIfStrict(fault)
		}
		return s.check(c)
	})
	source.Name = "the JWKS at " + url
	return source
}

// checkProviderKeys refuses a JWKS with which no ID token could be verified. One that only breaks the standards gets a
// warning, and is refused when strict.
func checkProviderKeys(c *pipeline.Call, url string, keys []jose.JSONWebKey) error {
	s := surveyKeys(url, keys)
	if err := s.check(c); err != nil {
		return err
	}
	var violations []*refusal.Refusal
	if s.secret != nil {
		violations = append(violations, s.secret)
	}
	if s.withoutKid > 0 && s.withKid+s.withoutKid > 1 {
		violation := refusal.PartnerBadReply.Hint("The JWKS at %s has several signing keys, %d of them with no kid. "+
			"Give each a kid of its own, and put it into the tokens' header (OIDC Core 10.1).", url, s.withoutKid)
		if s.withKid == 0 {
			return violation
		}
		violations = append(violations, violation)
	}
	return RefuseEachIfStrict(c, violations)
}

// OfProvider returns the keys of an OpenID provider.
// Asking for them checks the JWKS, in the flow as in a contract check.
func (k *Keys) OfProvider(c *pipeline.Call, provider Provider) token.Source {
	from := outbound.Request{Role: role.PartnerIdP, URL: provider.JWKS}
	source := k.checkedSource(c, from, func(keys []jose.JSONWebKey) error {
		return checkProviderKeys(c, from.URL, keys)
	})
	source.KidOptional = true
	return source
}

// checkedSource is Source, but it checks the keys each time that they are asked for.
func (k *Keys) checkedSource(
	c *pipeline.Call, from outbound.Request, check func([]jose.JSONWebKey) error,
) token.Source {
	source := k.Source(c, from)
	fetch := source.Keys
	source.Keys = func(kid string) ([]jose.JSONWebKey, error) {
		keys, err := fetch(kid)
		if err != nil {
			return nil, err
		}
		err = check(keys)
		if err != nil {
			k.cache.Forget(from.URL) // so that a mended JWKS is seen
		}
		return keys, err
	}
	return source
}

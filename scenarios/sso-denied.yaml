name: sso-denied
description: The partner's IdP turns every user away.

# As when users have not been assigned to the Spotnana app.
partner-idp:
  deny: ["*"] # or name addresses, like "*@globex.example"

checks:
  - {flow: oidc, user: globex-traveler, expect: partner_refused}
  - {flow: saml, user: initech-traveler, expect: partner_refused}
  - {flow: password, user: acme-traveler}

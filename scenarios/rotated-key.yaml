name: rotated-key
description: The partner rotates its signing keys, and sign-ins go on.

# To rotate one by hand: POST /control/keys/partner-server/rotate
world:
  tmcs:
    wayfare: {partner: {subjectToken: jwt}}

checks:
  - {flow: iframe, user: acme-traveler}
  - {rotateKey: partner-server}
  - {flow: iframe, user: acme-traveler}
  - {flow: saml, user: initech-traveler}
  - {rotateKey: partner-idp}
  - {flow: saml, user: initech-traveler}
  - {flow: oidc, user: globex-traveler}

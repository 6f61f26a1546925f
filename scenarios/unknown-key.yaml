name: unknown-key
description: The partner signs with a key that it has not published.

world:
  tmcs:
    wayfare: {partner: {subjectToken: jwt}}

# This is a rotation in the wrong order: the new key signs before the JWKS has it.
partner-server:
  rules:
    - {name: an unpublished key, tamper: unknown-key}
partner-idp:
  rules:
    - {name: an unpublished key, tamper: unknown-key}

checks:
  - {flow: iframe, user: acme-traveler, expect: unknown_key}
  - {flow: oidc, user: globex-traveler, expect: unknown_key}
  - {flow: saml, user: initech-traveler, expect: unknown_key}
  - {flow: m2m, user: acme-traveler, expect: unknown_key}

name: default
description: Two TMCs, four orgs and every flow working.
extends: none

checks:
  - {flow: password, user: acme-traveler}
  - {flow: signup, org: acme}
  - {flow: reset, user: acme-traveler}
  - {flow: oidc, user: globex-traveler}
  - {flow: saml, user: initech-traveler}
  - {flow: api, apiUser: backend}
  - {flow: api-legacy, apiUser: legacy}
  - {flow: iframe, user: acme-traveler}
  - {flow: auth-code, user: acme-traveler}
  - {flow: m2m, user: acme-traveler}

name: short-tokens
description: Tokens last one minute, so your code must renew them.

spotnana-idp:
  accessTokenTTL: 1m
  legacyTokenTTL: 1m

checks:
  - {flow: api, apiUser: backend, hold: 30s}
  # A token that was cached for too long is refused with 401.
  - {flow: api, apiUser: backend, hold: 61s, expect: token_expired}
  - {flow: iframe, user: acme-traveler, hold: 61s, expect: token_expired}

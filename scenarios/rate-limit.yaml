name: rate-limit
description: Three token requests a minute, then 429.

# Spotnana sends no Retry-After, so your code must back off by itself.
spotnana-server:
  rateLimit: {requests: 3, per: 1m}

checks:
  - {flow: api, apiUser: backend, repeat: 3}
  - {flow: api, apiUser: backend, expect: rate_limited}
  - {flow: api, apiUser: portal} # each client has a window of its own
  - {advanceClock: 1m}
  - {flow: api, apiUser: backend}

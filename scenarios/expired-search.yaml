name: expired-search
description: Each search for a flight or a hotel has expired by the next step.

# The reply is a 410, as when the clock has passed the id's life. Spotnana publishes neither, so both are our choice.
spotnana-server:
  rules:
    - {name: the search has expired, trouble: expired-search} # add times: 1, and a second try works

checks:
  - {flow: air, user: acme-traveler, expect: id_expired}
  - {flow: hotel, user: acme-traveler, expect: id_expired}

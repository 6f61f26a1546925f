name: no-results
description: No search for a flight or a hotel finds anything.

# The reply is a 200, with an empty list.
spotnana-server:
  rules:
    - {name: nothing is found, trouble: no-results} # add times: 1, and a second try works

checks:
  - {flow: air, user: acme-traveler, expect: scripted}
  - {flow: hotel, user: acme-traveler, expect: scripted}

name: sold-out
description: Each flight and hotel rate is gone when its price is checked.

# The reply is a 409, and nothing is booked. Spotnana publishes no error for this, so that is our choice.
spotnana-server:
  rules:
    - {name: it is sold out, trouble: sold-out} # add times: 1, and a second try works

checks:
  - {flow: air, user: acme-traveler, expect: sold_out}
  - {flow: hotel, user: acme-traveler, expect: sold_out}

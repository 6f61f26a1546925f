name: sold-out
description: Each flight and hotel rate is gone when its price is checked.

# The reply is a 409, and nothing is booked. Spotnana publishes no error for this, so that is our choice.
spotnana-server:
  rules:
    - {name: it is sold out, trouble: sold-out} # add times: 1, and a second try works

checks:
  - {flow: air, expect: sold_out}
  - {flow: hotel, expect: sold_out}

name: price-change
description: Each flight and hotel rate costs a tenth more when its price is checked.

# The reply is a 200. For a hotel, read priceChange; for a flight, compare the totals.
# Code that books without sending the new price as the payment's amount gets advice.
spotnana-server:
  rules:
    - {name: the price goes up, trouble: price-change} # add times: 1, and a second try works

checks:
  - {flow: air, user: acme-traveler, expect: scripted}
  - {flow: hotel, user: acme-traveler, expect: scripted}

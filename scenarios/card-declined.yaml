name: card-declined
description: Each card is declined when a flight or a hotel is booked.

# The reply is a 402, and nothing is booked, so the same key can be sent again.
# Spotnana publishes no error for this, so that is our choice.
spotnana-server:
  rules:
    - {name: the card is declined, trouble: card-declined} # add times: 1, and a second try works

checks:
  - {flow: air, user: acme-traveler, expect: card_declined}
  - {flow: hotel, user: acme-traveler, expect: card_declined}

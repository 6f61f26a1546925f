name: pending-booking
description: Each flight and hotel booking waits for its supplier to confirm it.

# The reply is a 200 with the pnrStatus CONFIRMATION_PENDING. Nothing is charged until you take
# the action ticket on the flight, or confirm on the hotel, in the console or by the control API.
spotnana-server:
  rules:
    - {name: the supplier is slow, trouble: pending-booking} # add times: 1, and a second try works

checks:
  - {flow: air, user: acme-traveler, expect: scripted}
  - {flow: hotel, user: acme-traveler, expect: scripted}

name: bounced-otp
description: The first OTP mail bounces, and the second vanishes.

# The user is told nothing either way, and has to ask for the code again.
mailbox:
  rules:
    - {name: mailbox unavailable, times: 1, respond: {status: 550}}
    - {name: a spam filter, times: 1, fault: drop}

checks:
  - {flow: reset, user: acme-traveler, repeat: 2, expect: scripted}
  - {flow: reset, user: acme-traveler}

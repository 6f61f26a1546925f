name: late-otp
description: The OTP mail takes three seconds to arrive.

# Sign-up answers at once, so a test must wait for the mail: GET /control/otp does.
mailbox:
  rules:
    - {name: a slow mail server, delay: 3s}

checks:
  - {flow: signup, org: acme}

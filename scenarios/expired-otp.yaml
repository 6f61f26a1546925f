name: expired-otp
description: An OTP lasts only twenty seconds.

spotnana-idp:
  otp: {ttl: 20s}

checks:
  - {flow: signup, org: acme}
  - {flow: signup, org: acme, hold: 21s, expect: otp_expired}

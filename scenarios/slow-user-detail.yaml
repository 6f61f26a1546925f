name: slow-user-detail
description: The partner's user-detail API is slow, and once too slow.

spotnana-server:
  partnerTimeout: 2s

partner-server:
  rules:
    - name: too slow the first time
      when: {path: /v1/user-detail}
      times: 1
      delay: 5s
    - name: sluggish after that
      when: {path: /v1/user-detail}
      delay: 200ms..600ms

checks:
  - {flow: iframe, user: acme-traveler, expect: partner_unreachable}
  - {flow: iframe, user: acme-traveler}

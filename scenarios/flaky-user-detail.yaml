name: flaky-user-detail
description: The partner's user-detail API fails in three ways in turn, then works once.

# Each rule hands over to the next through the state, round and round.
partner-server:
  rules:
    - {name: a 500, when: {path: /v1/user-detail, state: start}, respond: {status: 500}, setState: second}
    - {name: a broken connection, when: {path: /v1/user-detail, state: second}, fault: reset, setState: third}
    - name: a proxy's page
      when: {path: /v1/user-detail, state: third}
      respond: {status: 200, body: <h1>Down for maintenance</h1>}
      setState: fine
    - {name: a good reply, when: {path: /v1/user-detail, state: fine}, setState: start}

checks:
  - {flow: iframe, user: acme-traveler, expect: partner_bad_reply}
  - {flow: iframe, user: acme-traveler, expect: partner_unreachable}
  - {flow: iframe, user: acme-traveler, expect: partner_bad_reply}
  - {flow: iframe, user: acme-traveler}

name: outage
description: The Spotnana server answers 503 three times, then recovers.

spotnana-server:
  rules:
    - name: three 503s, then fine
      times: 3 # remove this for an outage that lasts
      respond: {status: 503}

checks:
  - {flow: api, apiUser: backend, repeat: 3, expect: scripted}
  - {flow: api, apiUser: backend}

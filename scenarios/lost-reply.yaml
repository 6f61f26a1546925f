name: lost-reply
description: Spotnana does the work, but the first reply never arrives.

spotnana-server:
  rules:
    - name: the first token is lost
      when: {method: POST, path: /v2/auth/oauth2-token}
      times: 1
      fault: lost-reply
    # The user exists afterwards, so a blind retry gets 409. Look them up first.
    - name: the first new user's id is lost
      when: {method: POST, path: /v2/users}
      times: 1
      fault: lost-reply

checks:
  - {flow: api, apiUser: backend, expect: scripted}
  - {flow: api, apiUser: backend}

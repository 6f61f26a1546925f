name: json-token-request
description: The partner's IdP takes token requests only as JSON, so Spotnana translates.

partner-idp: {accepts: json}

world:
  orgs:
    globex: {oidc: {tokenRequest: json}} # with form, the sign-in fails

checks:
  - {flow: oidc, user: globex-traveler}

name: shared-emails
description: One address has a profile in two orgs.

world:
  tmcs:
    wayfare: {allowSharedEmails: true}
  orgs:
    hooli: {tmc: wayfare, name: Hooli, domains: [hooli.example]}
  users:
    hooli-contractor: {org: hooli, email: traveler@acme.example, name: Hooli Contractor}

checks:
  # The address alone is not enough. With the org, it is.
  - {flow: password, user: traveler@acme.example, expect: ambiguous_user}
  - {flow: password, user: hooli-contractor}
  - {flow: iframe, user: acme-traveler, expect: ambiguous_user}
  # Such a TMC cannot use authorization codes for anybody.
  - {flow: auth-code, user: acme-admin, expect: shared_emails}

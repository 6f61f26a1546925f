name: soft-approval
description: A booking that is out of policy goes ahead, and an approver has a day in which to deny it.

# As a built-in scenario, this gives the policy to every org. An org with no admin also gets a stand-in approver.
# The usual one-click flight, hotel and car all cost more.
world:
  policies:
    travel: {org: acme, name: Soft approval, maxFare: 500, maxNightlyRate: 200, maxDailyCarRate: 60, outOfPolicy: soft}

checks:
  - {flow: approval, user: acme-traveler}

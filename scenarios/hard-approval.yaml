name: hard-approval
description: A booking that is out of policy waits for an approver, and is cancelled unless they approve within a day.

# As a built-in scenario, this gives the policy to every org. An org with no admin also gets a stand-in approver.
# The usual one-click flight, hotel and car all cost more.
world:
  policies:
    travel: {org: acme, name: Hard approval, maxFare: 500, maxNightlyRate: 200, maxDailyCarRate: 60, outOfPolicy: hard}

checks:
  - {flow: approval, user: acme-traveler}

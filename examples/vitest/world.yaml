# Twenty-one users, and twenty trips with a refunded flight and a hotel each.
extends: none

world:
  tmcs:
    fernweh: {name: Fernweh Travel}
  apiUsers:
    expenses: {tmc: fernweh}
  orgs:
    kestrel:
      tmc: fernweh
      departments:
        sales: {name: Sales}
  users:
    boss: {org: kestrel, email: boss@kestrel.example}
    staff-{n}:
      count: 20
      org: kestrel
      email: staff{n}@kestrel.example
      department: sales
      manager: boss
  trips:
    fair-{n}:
      count: 20
      user: staff-{n}
      startDate: +14d
      endDate: +16d
      bookings:
        - {kind: air, then: [refund]}
        - {kind: hotel}

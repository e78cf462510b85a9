# A bank's customers with their accounts and devices, and a quarter's payments, transfers and wires.
version: 1

nodes:
  Customer:
    count: 7150
    labels: [Person]
    properties:
      name: name()
      born: date(1940-01-01, 2005-12-31)
      email: email(unique=true)
      phone: phone()
      street: words(3)
      city: city()
      region: integer(1, 12)
      segment: choice(retail=80, affluent=15, business=5)
      checks_passed: choice(1=20, 2=60, 3=20)
      income: lognormal(10.8, 0.5, digits=0)
      activity: lognormal(0, 0.7, digits=4)
      joined: date(2015-01-01, 2021-12-31)
  Account:
    count: 10000
    properties:
      number: sequence(prefix="AC", width=10, unique=true)
      reference: sequence(prefix="ref-")
      kind: choice(current=60, savings=28, credit=12)
      status: choice(active=90, dormant=8, closed=2)
      currency: fixed(EUR)
      region: integer(1, 12)
      balance: lognormal(8, 1.2, digits=2)
      opened: date(2022-01-01, 2024-12-31)
  Merchant:
    count: 200
    properties:
      name: company()
      category: choice(groceries=30, dining=20, fuel=10, travel=5, utilities=10, retail=25)
      city: city()
      region: integer(1, 12)
      size: lognormal(0, 1.2, digits=4)
  Device:
    count: 8600
    properties:
      fingerprint: uuid(unique=true)
      kind: choice(mobile=65, desktop=25, tablet=10)
      system: choice(android=40, ios=30, windows=18, macos=10, linux=2)
      region: integer(1, 12)
      first_seen: date(2022-01-01, 2024-12-31)
  Counterparty:
    count: 50
    properties:
      name: company()
      country: country()
      account: sequence(prefix="XX00", width=18)
      region: integer(1, 12)

relationships:
  - type: OWNS
    from: Customer
    to: Account
    per_target: 1
    properties:
      since: after(target.opened, days=0)
  - type: USES
    from: Customer
    to: Device
    per_target: choice(1=94, 2=6)
    properties:
      first_seen: after(target.first_seen, days=30)
  - type: PAID
    from: Account
    to: Merchant
    count: 60000
    parallel_edges: true
    targets: power_law(2.5)
    properties:
      reference: sequence(prefix="pay-")
      amount: lognormal(3.3, 1, digits=2)
      at: &quarter datetime(2025-01-01, 2025-03-31)
      memo: choice(card=70, online=20, subscription=7, "direct debit"=3)
      recurring: boolean(0.1)
  - type: TRANSFERRED
    from: Account
    to: Account
    count: 28000
    parallel_edges: true
    sources: power_law(3)
    targets: power_law(2.5)
    properties:
      reference: sequence(prefix="trf-")
      amount: lognormal(5, 1.3, digits=2)
      at: *quarter
      memo: choice(transfer=55, salary=20, rent=15, gift=10)
      recurring: boolean(0.35)
  - type: WIRED
    from: Account
    to: Counterparty
    count: 1900
    parallel_edges: true
    properties:
      reference: sequence(prefix="wir-")
      amount: lognormal(7, 1.5, digits=2)
      at: *quarter
      memo: choice(invoice=60, family=30, investment=10)
      recurring: boolean(0.05)

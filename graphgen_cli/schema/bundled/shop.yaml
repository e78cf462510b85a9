# Customers who place orders for products, and who know each other.
version: 1

nodes:
  Customer:
    count: 10000
    labels: [Person]
    properties:
      name: name()
      email: email(unique=true)
      nickname: first_name(missing=0.3)
      age: integer(18, 90)
      tier: choice(free=0.8, pro=0.15, enterprise=0.05)
      joined: date(2020-01-01, 2024-12-31)
  Product:
    count: 2000
    properties:
      sku: sequence(prefix="P-")
      price: lognormal(3, 0.8, digits=2)
      active: boolean(0.9)
      embedding: floats(8)
  Order:
    count: 30000
    properties:
      reference: uuid()

relationships:
  # Each order belongs to one customer, and some customers order far more than most.
  - type: PLACED
    from: Customer
    to: Order
    per_target: 1
    sources: power_law(2.5)
    properties:
      at: after(source.joined, days=365)
  # One to five different products an order, with a few bestsellers.
  - type: CONTAINS
    from: Order
    to: Product
    per_source: integer(1, 5)
    targets: power_law(2.5)
    properties:
      quantity: integer(1, 4)
  - type: KNOWS
    from: Customer
    to: Customer
    model: {name: barabasi-albert, m: 3}
    properties:
      strength: uniform(0, 1)

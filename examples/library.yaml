# Authors, their books, and the members who borrow them.
version: 1

nodes:
  Author:
    count: 50
    labels: [Person]
    properties:
      name: name(unique=true)
      born: date(1900-01-01, 1970-12-31)
  Book:
    count: 400
    properties:
      title: words(3)
      shelfmark: sequence(prefix="B", width=6)
      language: choice(en=7, de=2, pt=1)
  Member:
    count: 200
    labels: [Person]
    properties:
      email: email(unique=true)
      phone: phone(missing=0.4)
      joined: date(2015-01-01, 2024-12-31)

relationships:
  # One or two authors a book, a few of whom write many.
  - type: WROTE
    from: Author
    to: Book
    per_target: integer(1, 2)
    sources: power_law(2.5)
  # A member may borrow a book again.
  - type: BORROWED
    from: Member
    to: Book
    per_source: poisson(4)
    targets: power_law(2.2)
    parallel_edges: true
    properties:
      taken: after(source.joined, days=700)
      returned: after(taken, days=28, missing=0.1)
  - type: CITES
    from: Book
    to: Book
    model: {name: barabasi-albert, m: 1}

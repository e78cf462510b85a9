# Every key of version 1.
version: 1
nodes:
  Author:
    count: 4
    labels: [Person]
    properties:
      name: name(unique=true)
      born: date(1900-01-01, 1995-12-31)
  Book:
    count: 6
    properties:
      price: uniform(5, 50, digits=2, missing=0.3)
      shelf: choice(a=2, "b, c"=1)
      found: point
      tags: integers(2, 1, 9)
relationships:
  - {type: WROTE, from: Author, to: Book, per_target: 1, sources: power_law(2.5)}
  - type: READ
    from: Author
    to: Book
    per_source: integer(1, 2)
    targets: power_law(3)
    properties:
      day: after(source.born, days=9000)
  - {type: KNOWS, from: Author, to: Author, count: 5, self_loops: true, parallel_edges: true}
  - {type: CITES, from: Book, to: Book, model: {name: barabasi-albert, m: 1}}

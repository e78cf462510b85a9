# People who follow and befriend each other, write posts, tag them and like them.
version: 1

nodes:
  User:
    count: 10000
    labels: [Person]
    properties:
      name: name()
      email: email(unique=true)
      bio: words(8, missing=0.4)
      born: date(1950-01-01, 2005-12-31)
      joined: datetime(2018-01-01, 2023-12-31)
      city: city()
      location: point(-10, 36, 30, 60, digits=4, missing=0.2)
      verified: boolean(0.02)
  Post:
    count: 40000
    properties:
      text: words(12)
      language: choice(en=0.6, es=0.15, de=0.1, fr=0.1, pt=0.05)
      published: datetime(2024-01-01, 2024-12-31)
      views: power_law(2, max=1M)
  Topic:
    count: 500
    properties:
      slug: sequence(prefix="topic-", unique=true)
      title: words(2)

relationships:
  # Most people follow a few others, and a few are followed by very many.
  - type: FOLLOWS
    from: User
    to: User
    per_source: poisson(12)
    targets: power_law(2.2)
    properties:
      since: after(source.joined, target.joined, days=365)
  # A small world: friends of friends tend to be friends.
  - type: FRIENDS_WITH
    from: User
    to: User
    model: {name: watts-strogatz, k: 6, p: 0.1}
  - type: WROTE
    from: User
    to: Post
    per_target: 1
    sources: power_law(2.5)
  - type: TAGGED
    from: Post
    to: Topic
    per_source: integer(0, 3)
    targets: power_law(2.2)
  - type: LIKED
    from: User
    to: Post
    count: 100000
    sources: power_law(3)
    targets: power_law(2.2)
    properties:
      at: after(target.published, days=14)

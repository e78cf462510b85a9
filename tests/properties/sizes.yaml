# Each way of sizing a relationship, for pinned.json.
nodes:
  A: {count: 40}
  B: {count: 20}
relationships:
  - {type: MIXED, from: A, to: B, per_source: "integer(0, 20)", targets: power_law(2)}
  - {type: CROWDED, from: A, to: A, per_target: 30}
  - {type: REPEATED, from: A, to: A, per_source: 3, parallel_edges: true}
  - {type: MATCHED, from: A, to: B, per_source: 1, per_target: 2}
  - {type: ACROSS, from: A, to: B, count: 100}
  - {type: WITHIN, from: A, to: A, count: 100}
  - {type: LOOPS, from: B, to: B, count: 100, self_loops: true}
  - {type: NEARLY_ALL, from: A, to: B, count: 750, sources: power_law(2), targets: power_law(3)}

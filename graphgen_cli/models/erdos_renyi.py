from graphgen_cli.graph import Graph
from graphgen_cli.models.declaration import model, plain_graph
from graphgen_cli.models.methods.pair_sampling import CHANCE_OR_COUNT, by_chance_or_count
from graphgen_cli.models.methods.pairs import all_pairs
from graphgen_cli.models.parameters import Switch, nodes
from graphgen_cli.randomness.streams import Stream


@model(
    "erdos-renyi",
    "er",
    "2",
    parameters=[
        nodes(),
        *CHANCE_OR_COUNT,
        Switch("directed", "treat u → v and v → u as two pairs"),
    ],
    example="-n 1000 -p 0.01",
    picture="-n 60 -p 0.06",
    cost="Streams in constant memory.",
    source="Erdős and Rényi 1959; Gilbert 1959.",
)
def erdos_renyi(stream: Stream, n: int, p: float | None, m: int | None, directed: bool) -> Graph:
    """Uniformly random edges.

    With -p, each pair of nodes is an edge independently with that probability. With -m, the graph is
    uniform among those with exactly m edges.
    """
    pairs = all_pairs(n, directed)
    edges = by_chance_or_count(stream, pairs, p, m, f"-n {n}")
    complete = n != 1 and edges.exact and edges.count == pairs.size
    return plain_graph(n, edges, directed=directed, may_have_isolated_nodes=not complete)

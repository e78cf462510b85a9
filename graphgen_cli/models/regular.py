import numpy as np

from graphgen_cli.graph import EdgeBatch, EdgeTable, Graph
from graphgen_cli.models.declaration import ImpossibleError, model, plain_graph
from graphgen_cli.models.methods.degree_sequences import random_graph, state_bytes
from graphgen_cli.models.methods.edge_keys import MAX_KEYED_NODES, batches_of
from graphgen_cli.models.methods.out_edges import OutEdges, UniformTargets
from graphgen_cli.models.parameters import Choice, Count, Switch, nodes
from graphgen_cli.randomness.streams import Stream

_DIRECTION = Choice(
    "direction",
    "with --directed, the side on which degrees are k; out if not given",
    "out",
    "in",
    required=False,
)
# A batch holds all the arcs of a node, however many.
_ARC_BYTES = 256


@model(
    "regular",
    parameters=[
        nodes(),
        Count("k", "the degree of every node"),
        Switch("directed", "let each node pick k others"),
        _DIRECTION,
    ],
    example="-n 1000 -k 4",
    picture="-n 50 -k 3",
    cost=(
        "Directed, it streams and is exactly uniform. Undirected, it keeps 20 bytes an edge and 32 a node, "
        "or up to 90 and 64 when k is above n/16, and is made as `configuration` makes it: exactly uniform "
        "when small and sparse, else repaired. Repair alone is off by a total variation of at most 0.04 for "
        "-n 6 -k 2, and has about k²/4 edges to mend however large n is. "
        "Every --part of an undirected graph recomputes the whole."
    ),
    source="Bollobás 1980.",
)
def regular(stream: Stream, n: int, k: int, directed: bool, direction: str | None) -> Graph:
    """A random graph in which every node has degree k.

    There are nk/2 edges, so n or k must be even. With --directed, each node picks k distinct others
    uniformly, as its targets or, with --direction in, as its sources. Only that side is regular, and there
    are nk arcs.
    """
    if direction and not directed:
        raise ImpossibleError(
            f"needs --directed with --direction {direction}. Add --directed or remove --direction."
        )
    if k and k >= n:
        raise ImpossibleError(
            f"needs -k below -n, got -k {k} with -n {n}. Lower -k to {max(n - 1, 0)} or less."
        )
    edges = _arcs(stream, n, k, direction) if directed else _edges(stream, n, k)
    held = _ARC_BYTES * k if directed or not k else state_bytes(n, edges.count, k)
    return plain_graph(n, edges, directed=directed, may_have_isolated_nodes=not k, state_bytes=held)


def _arcs(stream: Stream, n: int, k: int, direction: str | None) -> EdgeTable:
    batches = OutEdges(UniformTargets(n)).batches(stream, k, lambda first, stop: np.full(stop - first, k))
    if direction == "in":
        batches = batches.map(lambda batch: EdgeBatch(batch.targets, batch.sources))
    return EdgeTable(n * k, batches)


def _edges(stream: Stream, n: int, k: int) -> EdgeTable:
    if n * k % 2:
        raise ImpossibleError(
            f"needs -n or -k to be even, as an edge has two ends, got -n {n} and -k {k}. Change one by 1."
        )
    if k and n > MAX_KEYED_NODES:
        raise ImpossibleError(
            f"takes at most {MAX_KEYED_NODES:,} nodes, got -n {n}. Lower -n or add --directed."
        )
    count = n * k // 2
    return EdgeTable(count, batches_of(count, lambda: random_graph(stream, np.full(n, k))))

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from graphgen_cli.graph import (
    BATCH_ROWS,
    Batches,
    EdgeBatch,
    EdgeTable,
    Graph,
    Ids,
    batch_bounds,
    batch_count,
)
from graphgen_cli.models.declaration import MAX_STORED_NODES, model, plain_graph
from graphgen_cli.models.parameters import nodes
from graphgen_cli.randomness.streams import Stream, below_each

_NODES_PER_BATCH = BATCH_ROWS // 2


@model(
    "dorogovtsev-mendes",
    "dm",
    "1",
    parameters=[nodes(minimum=3, maximum=MAX_STORED_NODES)],
    example="-n 1000",
    picture="-n 60",
    cost="Keeps 4 bytes an edge; a batch needs the ones before it. "
    "A --part recomputes the edges before its own.",
    source="Dorogovtsev, Mendes and Samukhin 2001.",
)
def dorogovtsev_mendes(stream: Stream, n: int) -> Graph:
    """A planar scale-free graph that grows by triangles.

    It starts as a triangle, and each new node joins both ends of a uniformly chosen edge. There are
    2n − 3 edges. With the same seed, the first t nodes form the graph that -n t gives.
    """
    edge_count = 2 * n - 3

    def tasks() -> Iterator[Callable[[], EdgeBatch]]:
        targets = np.zeros(edge_count, np.uint32)
        targets[:3] = 0, 0, 1
        for index in range(batch_count(n, _NODES_PER_BATCH)):
            first, stop = batch_bounds(index, n, _NODES_PER_BATCH)
            _grow(stream, targets, max(first, 3), stop)
            yield partial(_edges, targets, max(2 * first - 3, 0), 2 * stop - 3)

    edges = EdgeTable(edge_count, Batches.sequential(batch_count(n, _NODES_PER_BATCH), tasks))
    return plain_graph(n, edges, directed=False, may_have_isolated_nodes=False, state_bytes=4 * edge_count)


def _source_of(edges: Ids) -> Ids:
    """Node v brings edges 2v − 3 and 2v − 2. The triangle, as 1–0, 2–0, 2–1, fits the same rule."""
    return (edges + 3) >> 1


def _edges(targets: NDArray[np.uint32], start: int, stop: int) -> EdgeBatch:
    return EdgeBatch(_source_of(np.arange(start, stop, dtype=np.int64)), targets[start:stop].astype(np.int64))


def _grow(stream: Stream, targets: NDArray[np.uint32], first: int, stop: int) -> None:
    start, end = 2 * first - 3, 2 * stop - 3
    picked = below_each(stream.words(stop - first, first), np.arange(start, end, 2, dtype=np.float64))
    targets[start:end:2] = _source_of(picked)
    copies = targets[start + 1 : end : 2]
    copies[:] = targets.take(picked)
    # A copy from within this block may have been stale. Chains of copies are short, so repeats settle it.
    recent = np.flatnonzero(picked >= start)
    while not np.array_equal(fresh := targets[picked[recent]], copies[recent]):
        copies[recent] = fresh

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from graphgen_cli.graph import Batches, EdgeBatch, EdgeTable, Graph, Ids, batch_bounds, batch_count
from graphgen_cli.models.declaration import MAX_STORED_NODES, model, plain_graph
from graphgen_cli.models.parameters import nodes
from graphgen_cli.randomness.permutations import shuffled
from graphgen_cli.randomness.streams import Stream, below


@model(
    "uniform-tree",
    "tree",
    parameters=[nodes(maximum=MAX_STORED_NODES)],
    example="-n 1000",
    picture="-n 80",
    cost="Keeps 8 bytes a node, for a random order of the nodes; after that, batches are independent. "
    "Every --part recomputes the order.",
    source="Aldous 1990.",
)
def uniform_tree(stream: Stream, n: int) -> Graph:
    """A uniformly random tree.

    Each of the n^(n−2) trees on the nodes 0..n−1 is equally likely. There are n − 1 edges.
    """
    count = max(n - 1, 0)

    def batch(labels: Ids, index: int) -> EdgeBatch:
        # Before it gets its label, node i + 1 joins a uniform node, or node i if that one comes later.
        start, stop = batch_bounds(index, count)
        parents = below(stream.child("parents").words(stop - start, start), n)
        np.minimum(parents, np.arange(start, stop), out=parents)
        return EdgeBatch(labels.take(parents), labels[start + 1 : stop + 1])

    def tasks_from(first: int) -> Iterator[Callable[[], EdgeBatch]]:
        labels = shuffled(stream.child("labels"), n)
        yield from (partial(batch, labels, index) for index in range(first, batch_count(count)))

    edges = EdgeTable(count, Batches(batch_count(count), tasks_from))
    return plain_graph(n, edges, directed=False, may_have_isolated_nodes=n == 1, state_bytes=8 * n)

import numpy as np

from graphgen_cli.graph import Batches, EdgeBatch, EdgeTable, Graph, batch_bounds, batch_count
from graphgen_cli.models.declaration import model, plain_graph
from graphgen_cli.models.methods.pairs import UnorderedPairs
from graphgen_cli.models.parameters import nodes
from graphgen_cli.randomness.streams import Stream


@model(
    "tournament",
    parameters=[nodes()],
    example="-n 20",
    picture="-n 6",
    cost="Streams in constant memory.",
    source="Moon 1968.",
)
def tournament(stream: Stream, n: int) -> Graph:
    """One arc between every two nodes, in a direction tossed by a fair coin."""
    pairs = UnorderedPairs(n)

    def batch(index: int) -> EdgeBatch:
        start, stop = batch_bounds(index, pairs.size)
        edges = pairs.at(start, np.arange(stop - start, dtype=np.int64))
        # All ones where the arc turns round, so that the two XORs swap its ends.
        swap = (stream.words(stop - start, start).view(np.int64) >> 63) & (edges.sources ^ edges.targets)
        return EdgeBatch(edges.sources ^ swap, edges.targets ^ swap)

    edges = EdgeTable(pairs.size, Batches.independent(batch_count(pairs.size), batch))
    return plain_graph(n, edges, directed=True, may_have_isolated_nodes=n == 1)

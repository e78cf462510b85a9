from functools import partial

from graphgen_cli.graph import EdgeTable, Graph, Ids
from graphgen_cli.models.declaration import model, plain_graph
from graphgen_cli.models.methods.degree_sequences import random_graph, require_graphical, state_bytes
from graphgen_cli.models.methods.edge_keys import batches_of
from graphgen_cli.models.parameters import Counts
from graphgen_cli.randomness.streams import Stream


@model(
    "configuration",
    parameters=[Counts("degrees", "each node's degree")],
    example="--degrees 3,3,2,2,2,1,1",
    cost=(
        "Keeps the whole graph: 20 bytes an edge and 32 a node, or up to 90 and 64 with large hubs or dense "
        "degrees. A small sparse graph, or its complement, is exactly uniform whenever one of the whole "
        "pairings tried is simple. Otherwise one pairing is repaired, which is slightly biased: alone, by a "
        "total variation of about 0.04 for 3,3,2,2,1,1. Small graphs are then shuffled by switches, and no "
        "bias showed above a sampling noise of 0.04 to 0.08 in tight sequences of 11 nodes. Large ones are "
        "not, and hubs are joined a little too often: the ends' log degrees correlated by −0.197 instead "
        "of −0.210 in a power law of 5,000 nodes. Where repair fails, near the limit of what is possible, "
        "the graph is built hubs first and shuffled for 32 rounds, at some 40 times the time per edge. "
        "Every --part recomputes the whole graph."
    ),
    source="Bollobás 1980; Erdős and Gallai 1960; Havel 1955; Hakimi 1962.",
)
def configuration(stream: Stream, degrees: Ids) -> Graph:
    """A random simple graph with exactly the given degrees.

    Node i gets the i-th degree. A sequence that no simple graph has is refused, with the reason.
    """
    require_graphical(degrees)
    count = int(degrees.sum()) // 2
    return plain_graph(
        len(degrees),
        EdgeTable(count, batches_of(count, partial(random_graph, stream, degrees))),
        directed=False,
        may_have_isolated_nodes=not degrees.all(),
        state_bytes=state_bytes(len(degrees), count, int(degrees.max())),
    )

from graphgen_cli.graph import EdgeTable, Graph
from graphgen_cli.models.declaration import ImpossibleError, model, plain_graph
from graphgen_cli.models.methods.hyperbolic_bands import BYTES_PER_NODE, Bands
from graphgen_cli.models.methods.pair_sampling import each_pair_with
from graphgen_cli.models.methods.pairs import UnorderedPairs
from graphgen_cli.models.parameters import Number, nodes
from graphgen_cli.randomness.streams import Stream


@model(
    "hyperbolic",
    parameters=[
        nodes(),
        Number("k", "the mean degree"),
        Number("exponent", "the exponent of the degrees' power law, above 2", minimum=2),
    ],
    example="-n 1000 -k 10 --exponent 2.5",
    picture="-n 90 -k 4 --exponent 2.5",
    cost="Holds 40 bytes a node; the edges stream. With -k 10, one graph's mean degree was off by 3.4% at "
    "n = 100, 1.5% at 1,000 and 0.2% at 100,000 (root mean square), and the average over seeds by under 1%. "
    "Every --part places all the nodes again.",
    source="Krioukov, Papadopoulos, Kitsak, Vahdat and Boguñá 2010.",
)
def hyperbolic(stream: Stream, n: int, k: float, exponent: float) -> Graph:
    """Close points in a hyperbolic disk: hubs and high clustering together.

    Each node gets a uniform angle, and a radius r up to R with density proportional to sinh(a·r), where
    a = (exponent − 1)/2. Two nodes are joined if their hyperbolic distance is below R.

    R is fitted to the radii as they were drawn, so the mean degree is near k in each graph, and not only over
    many. In a graph so dense that R would fall below 1, it stays 1 and the joining distance grows instead, up
    to the complete graph at k = n − 1. Nodes are numbered in rings from the centre, so hubs come first.
    """
    if exponent == 2:
        raise ImpossibleError("needs --exponent above 2, got 2. Raise it, to 2.1 for example.")
    if k > (most := max(n - 1, 0)):
        raise ImpossibleError(
            f"needs -k at most n − 1, got -k {k:.15g} with -n {n}. Lower -k to {most} or less."
        )
    if k in (0, most):
        edges = each_pair_with(stream, UnorderedPairs(n), 1 if k else 0)
        return plain_graph(n, edges, directed=False, may_have_isolated_nodes=not k)
    edges = EdgeTable(round(n * k / 2), Bands(stream, n, k, (exponent - 1) / 2).batches(), exact=False)
    return plain_graph(n, edges, directed=False, state_bytes=BYTES_PER_NODE * n)

from graphgen_cli.graph import Graph, Ids
from graphgen_cli.models.declaration import model
from graphgen_cli.models.methods.blocks import nodes_in_blocks
from graphgen_cli.models.methods.pair_sampling import CHANCE_OR_COUNT, by_chance_or_count
from graphgen_cli.models.methods.pairs import CrossPairs
from graphgen_cli.models.parameters import Counts, Switch
from graphgen_cli.randomness.streams import Stream


@model(
    "random-bipartite",
    parameters=[
        Counts("sizes", "the sizes of the two sides", length=2),
        *CHANCE_OR_COUNT,
        Switch("directed", "treat u → v and v → u as two pairs"),
    ],
    example="--sizes 100,20 -p 0.1",
    picture="--sizes 40,10 -p 0.2",
    cost="Streams in constant memory.",
    source="Erdős and Rényi 1964.",
)
def random_bipartite(stream: Stream, sizes: Ids, p: float | None, m: int | None, directed: bool) -> Graph:
    """Uniformly random edges between two sides.

    With -p, each pair across the sides is an edge independently with that probability. With -m, exactly m
    such pairs are chosen uniformly. The first side has the lower ids. The node property `block` is 0 or 1.
    """
    first, second = sizes.tolist()
    edges = by_chance_or_count(stream, CrossPairs(first, second, directed), p, m, f"--sizes {first},{second}")
    return Graph((nodes_in_blocks(sizes),), (edges,), directed)

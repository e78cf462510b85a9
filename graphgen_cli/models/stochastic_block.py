from typing import Any

import numpy as np

from graphgen_cli.columns import ColumnType
from graphgen_cli.graph import EdgeTable, Graph, Ids
from graphgen_cli.models.declaration import ImpossibleError, model, nodes_with
from graphgen_cli.models.methods import affinities
from graphgen_cli.models.methods.blocks import nodes_in_blocks
from graphgen_cli.models.methods.pair_sampling import require_room
from graphgen_cli.models.methods.tiles import Hits, as_edges
from graphgen_cli.models.methods.weighted_draws import LEAST_WEIGHT, WeightedPairs, draw_distinct
from graphgen_cli.models.parameters import MAX_EDGES, Count, Counts, Switch
from graphgen_cli.randomness import portable
from graphgen_cli.randomness.streams import Stream

_LAST_BLOCK = (1 << 20) - 1


@model(
    "stochastic-block",
    "sbm",
    parameters=[
        Counts("sizes", "the sizes of consecutive blocks; give this or --blocks", required=False),
        Counts("blocks", "each node's block, counted from 0", maximum=_LAST_BLOCK, required=False),
        *affinities.PARAMETERS,
        Count(
            "m",
            "the exact number of edges; the affinities are then weights",
            maximum=MAX_EDGES,
            required=False,
        ),
        Switch("directed", "treat u → v and v → u as two pairs"),
    ],
    example="--sizes 50,50,50 --p-in 0.2 --p-out 0.01",
    picture="--sizes 20,20,20 --p-in 0.25 --p-out 0.01",
    cost="Streams. With -m it first makes one pass over the edges. Every --part then makes that pass again.",
    source="Holland, Laskey and Leinhardt 1983.",
)
def stochastic_block(
    stream: Stream, sizes: Ids | None, blocks: Ids | None, m: int | None, directed: bool, **affinity: Any
) -> Graph:
    """Communities: the chance of an edge depends on the blocks of its ends.

    Pairs are independent, and the node property `block` is the ground truth. Give the affinities in one
    form: --probabilities; --p-in with --p-out; --near-bipartite with --p-in and --p-between; --neighbours;
    or its short form, --c-in with --c-out. Of --neighbours only the upper triangle is read: the chance is
    c/(size − 1) within a block, and c/(size of the later block) between two.

    With -m, pairs are drawn in proportion to their affinity, and repeats drawn again, until there are m.
    """
    if blocks is not None and sizes is None:
        sizes, members = np.bincount(blocks), blocks.argsort(kind="stable")
        node_table = nodes_with(len(blocks), "block", ColumnType.INTEGER, blocks.take)
    elif sizes is not None and blocks is None:
        members, node_table = None, nodes_in_blocks(sizes)
    else:
        raise ImpossibleError(
            f"needs either --sizes or --blocks, got {'neither' if sizes is None else 'both'}."
        )

    def ends(hits: Hits) -> tuple[Ids, Ids]:
        return (hits.rows, hits.columns) if members is None else (members[hits.rows], members[hits.columns])

    tiles, values, named = affinities.affinity_tiles(sizes, affinity, directed)
    possible = (values > 0) & (tiles.sizes() > 0)
    tiles, values = tiles.only(possible), values[possible]
    if m is not None:
        require_room(tiles.exact_size(), m, "the pairs of positive affinity")
        weights = np.maximum(values / values.max(initial=0), LEAST_WEIGHT)
        pairs = WeightedPairs(
            tiles,
            weights,
            weights,
            weights,
            lambda hits: np.broadcast_to(weights[hits.tiles], hits.rows.shape),
            ends,
        )
        edges = draw_distinct(stream, pairs, m)
    elif values.max(initial=0) > 1:
        raise ImpossibleError(
            f"needs chances of at most 1, and {named} gives {values.max():g}. "
            "Lower it, or add -m to make it a weight."
        )
    else:
        batches = tiles.sample(stream, values).map(lambda hits: as_edges(*ends(hits), directed))
        edges = EdgeTable(round(portable.total(tiles.sizes() * values)), batches, exact=False)
    return Graph((node_table,), (edges,), directed)

import math
from collections.abc import Callable, Iterator
from functools import cache, partial

import numpy as np

from graphgen_cli.execution.threads import spread
from graphgen_cli.graph import Batches, EdgeBatch, EdgeTable, Graph, batch_bounds, batch_count
from graphgen_cli.models.declaration import ImpossibleError, model, plain_graph
from graphgen_cli.models.parameters import MAX_EDGES, MAX_NODES, Count, Numbers, Switch
from graphgen_cli.randomness.alias import AliasTable
from graphgen_cli.randomness.permutations import scrambled
from graphgen_cli.randomness.streams import Floats, Stream, Words

# One draw from a table of 4⁷ outcomes descends seven levels (Hübschle-Schneider and Sanders 2020).
_LEVELS_A_DRAW = 7
_HALF = np.uint64(32)
_LOW_HALF = np.uint64((1 << 32) - 1)


@model(
    "kronecker",
    "rmat",
    parameters=[
        Count("scale", "the base-2 logarithm of the number of nodes", maximum=MAX_NODES.bit_length() - 1),
        Count("edge_factor", "the draws for each node", maximum=MAX_EDGES, default=16),
        Numbers(
            "abc",
            "the chances of three quadrants; the fourth has the rest",
            maximum=1,
            length=3,
            default="0.57,0.19,0.19",
        ),
        Switch("self_loops", "keep loops"),
        Switch("parallel_edges", "keep repeated arcs"),
    ],
    example="--scale 10",
    picture="--scale 6 --edge-factor 3",
    cost="Keeps 8 bytes a draw, to sort them. With --parallel-edges it streams in constant memory. "
    "Without that, every --part makes and sorts all the draws.",
    source="Chakrabarti, Zhan and Faloutsos 2004; the defaults are Graph500's.",
)
def kronecker(
    stream: Stream, scale: int, edge_factor: int, abc: Floats, self_loops: bool, parallel_edges: bool
) -> Graph:
    """The directed, heavily skewed graph of the Graph500 benchmark.

    There are 2^scale nodes and edge-factor times as many draws. A draw picks a quadrant of the adjacency
    matrix with chances a (top left), b (top right), c and d, then a quadrant of that, and so on down to one
    arc. The ids are then permuted by a seeded scramble. Loops and repeats are dropped unless asked for, and
    the summary says how many.
    """
    a, b, c = abc.tolist()
    if a + b + c > 1 + 1e-9:
        raise ImpossibleError(f"needs --abc to add up to at most 1, got {a + b + c:g}. Lower one of them.")
    if not parallel_edges and scale > 32:
        raise ImpossibleError(f"drops repeats only up to --scale 32, got {scale}. Add --parallel-edges.")
    draws = edge_factor << scale
    if draws > MAX_EDGES:
        raise ImpossibleError(
            f"would make {draws:,} draws, and the limit is {MAX_EDGES:,}. Lower --edge-factor."
        )
    chances = (a, b, c, max(0.0, 1 - a - b - c))
    drawing = _Drawing(stream, scale, draws, chances, self_loops)
    count = batch_count(draws)
    if parallel_edges:
        expected = draws if self_loops else round(draws * (1 - (a + chances[3]) ** scale))
        edges = EdgeTable(expected, Batches.independent(count, drawing.batch), exact=self_loops)
    else:
        expected = round(_expected_distinct(scale, draws, chances, self_loops))
        edges = EdgeTable(expected, Batches.sequential(count, drawing.distinct_tasks), exact=False)
    return plain_graph(
        1 << scale,
        edges,
        directed=True,
        may_have_self_loops=self_loops,
        may_have_parallel_edges=parallel_edges,
        draws=None if self_loops and parallel_edges else draws,
        state_bytes=0 if parallel_edges else 8 * draws,
    )


class _Drawing:
    def __init__(
        self, stream: Stream, scale: int, draws: int, chances: tuple[float, ...], self_loops: bool
    ) -> None:
        self._stream, self._scale, self._draws, self._self_loops = stream, scale, draws, self_loops
        self._table = cache(partial(_quadrant_table, chances))

    def batch(self, index: int) -> EdgeBatch:
        return self._kept(self._draw(index), np.True_)

    def distinct_tasks(self) -> Iterator[Callable[[], EdgeBatch]]:
        keys, indices = np.empty(self._draws, np.uint64), range(batch_count(self._draws))

        def fill(index: int) -> None:
            edges = self._draw(index)
            keys[slice(*batch_bounds(index, len(keys)))] = (edges.sources << 32 | edges.targets).view(
                np.uint64
            )

        def batch(index: int) -> EdgeBatch:
            start, stop = batch_bounds(index, len(keys))
            own = keys[start:stop]
            first = np.concatenate([[start == 0 or own[0] != keys[start - 1]], own[1:] != own[:-1]])
            return self._kept(_unpacked(own), first)

        list(spread(fill, indices))
        keys.sort()
        yield from (partial(batch, index) for index in indices)

    def _kept(
        self, edges: EdgeBatch, keep: np.ndarray[tuple[int, ...], np.dtype[np.bool_]] | np.bool_
    ) -> EdgeBatch:
        if not self._self_loops:
            keep = keep & (edges.sources != edges.targets)
        return edges if keep.all() else EdgeBatch(edges.sources[keep], edges.targets[keep])

    def _draw(self, index: int) -> EdgeBatch:
        start, stop = batch_bounds(index, self._draws)
        sources, targets = np.zeros((2, stop - start), np.int64)
        for level in range(0, self._scale, _LEVELS_A_DRAW):
            table = self._table(min(_LEVELS_A_DRAW, self._scale - level))
            bits = _unpacked(table.draw(self._stream.child("levels", level).words(stop - start, start)))
            sources |= bits.sources << level
            targets |= bits.targets << level
        order = self._stream.child("ids")
        return EdgeBatch(scrambled(order, sources, self._scale), scrambled(order, targets, self._scale))


def _unpacked(keys: Words) -> EdgeBatch:
    return EdgeBatch((keys >> _HALF).view(np.int64), (keys & _LOW_HALF).view(np.int64))


def _quadrant_table(chances: tuple[float, ...], levels: int) -> AliasTable:
    """Outcomes hold the source's bits in their high half and the target's in their low half."""
    weights, outcomes = np.ones(1), np.zeros(1, np.uint64)
    quadrants = np.array([0, 1, 1 << 32, 1 << 32 | 1], np.uint64)
    for _ in range(levels):
        weights = np.outer(weights, chances).reshape(-1)
        outcomes = (outcomes[:, None] << np.uint64(1) | quadrants).reshape(-1)
    return AliasTable(weights, outcomes)


def _expected_distinct(scale: int, draws: int, chances: tuple[float, ...], self_loops: bool) -> float:
    """Arcs that take each quadrant equally often are equally likely, so they are counted together."""
    a, b, c, d = chances
    total = 0.0
    for in_a in range(scale + 1):
        for in_b in range(scale + 1 - in_a):
            for in_c in range(scale + 1 - in_a - in_b):
                if self_loops or in_b or in_c:
                    arcs = (
                        math.comb(scale, in_a)
                        * math.comb(scale - in_a, in_b)
                        * math.comb(scale - in_a - in_b, in_c)
                    )
                    chance = a**in_a * b**in_b * c**in_c * d ** (scale - in_a - in_b - in_c)
                    total += arcs * (
                        -math.expm1(draws * math.log1p(-chance)) if chance < 1 else min(draws, 1)
                    )
    return total

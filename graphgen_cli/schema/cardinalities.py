"""The edges between two sets of nodes, by a count for each node or for all. Each set is numbered from 0."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from graphgen_cli.graph import BATCH_ROWS, Batches, EdgeBatch, EdgeTable, Ids, batch_bounds, batch_count
from graphgen_cli.models.methods.out_edges import OutEdges, UniformTargets
from graphgen_cli.models.methods.pair_sampling import exactly
from graphgen_cli.models.methods.pairs import CrossPairs, all_pairs
from graphgen_cli.properties.once import Once
from graphgen_cli.randomness.permutations import Permutation
from graphgen_cli.randomness.streams import Floats, Stream, Words
from graphgen_cli.randomness.weighted import PowerLaw, Weighted

Degrees = Callable[[int, int], Ids]
"""Those of the nodes from one number up to another."""

_MAX_TABULATED = 1 << 20
_MAX_COUNTED = 1 << 24
_MAX_SHARED_QUICKLY = 1 << 25


class Skewed(UniformTargets):
    """The r-th most popular node has a weight near r^(−1/(exponent − 1)). The seed decides who that is."""

    def __init__(self, count: int, exponent: float, stream: Stream) -> None:
        super().__init__(count)
        self._ranks, self._order = PowerLaw(1 / (exponent - 1), 1, count), Permutation(stream, count)

    def draw(self, words: Words) -> Ids:
        ranks = self._ranks.draw(words) - 1
        return (
            self._by_rank[ranks].astype(np.int64) if self.count <= _MAX_TABULATED else self._order.at(ranks)
        )

    def weights(self) -> Floats:
        weights = np.empty(self.count)
        weights[self._by_rank] = self._ranks.chances()
        return weights

    @cached_property
    def _by_rank(self) -> Ids:
        starts = range(0, self.count, BATCH_ROWS)
        pieces = (self._order.at(np.arange(start, min(start + BATCH_ROWS, self.count))) for start in starts)
        return np.concatenate([piece.astype(np.min_scalar_type(self.count)) for piece in pieces])


@dataclass(frozen=True)
class Sides:
    """The nodes that choose, and those that are chosen."""

    choosers: UniformTargets
    chosen: UniformTargets
    bars_loops: bool
    """Whether they are the same nodes, none of which may choose itself."""
    parallel_edges: bool

    @property
    def partners(self) -> int:
        return max(self.chosen.count - self.bars_loops, 0)

    def reversed(self) -> Sides:
        return replace(self, choosers=self.chosen, chosen=self.choosers)


def survey(degrees: Degrees, nodes: int) -> tuple[int, int]:
    """The degrees' sum and about the greatest. Of very many nodes, the first stand for all."""
    counted, total, greatest = min(nodes, _MAX_COUNTED), 0, 0
    for index in range(batch_count(counted)):
        piece = degrees(*batch_bounds(index, counted))
        total, greatest = total + int(piece.sum()), max(greatest, int(piece.max()))
    # The largest of n draws grows no faster than n, for any law that has a mean.
    return (total * nodes // counted, greatest * nodes // counted) if counted else (0, 0)


def by_fixed_degree(stream: Stream, sides: Sides, degree: int) -> EdgeTable:
    total = degree * sides.choosers.count
    table = _by_degree(stream, sides, lambda first, stop: np.full(stop - first, degree), total)
    return replace(table, edges_before=lambda index: index * OutEdges.block(degree) * degree)


def by_drawn_degree(stream: Stream, sides: Sides, degrees: Degrees, total: int) -> EdgeTable:
    """`total` is from `survey`."""
    return _by_degree(stream, sides, degrees, total, exact=sides.choosers.count <= _MAX_COUNTED)


def _by_degree(stream: Stream, sides: Sides, degrees: Degrees, total: int, exact: bool = True) -> EdgeTable:
    if exact and not total:
        return EdgeTable(0, Batches.none())
    nodes = sides.choosers.count
    mean = max(1, batch_count(total, nodes))
    edges = OutEdges(sides.chosen, not sides.bars_loops, sides.parallel_edges, sources=nodes)
    sums = Once(lambda: _sums(degrees, nodes, OutEdges.block(mean)))
    # Nodes that were too many to count are too many to add up before the first batch.
    before = (lambda index: int(sums()[index])) if exact else None
    return EdgeTable(total, edges.batches(stream, mean, degrees), exact, edges_before=before)


def by_count(stream: Stream, sides: Sides, count: int) -> EdgeTable:
    """Exactly `count` edges, for which there is room."""
    if sides.parallel_edges:
        return _independent_pairs(stream, sides, count)
    if isinstance(sides.choosers, Skewed) or isinstance(sides.chosen, Skewed):
        degrees = Once(lambda: _shares(stream.child("degrees"), sides, count))
        table = _by_degree(stream, sides, lambda first, stop: degrees()[first:stop], count)
        # Any one batch first costs a draw for every edge, which a dry run must not wait for.
        return replace(table, batches=replace(table.batches, can_skip=count <= _MAX_SHARED_QUICKLY))
    nodes = sides.choosers.count
    if sides.bars_loops:
        return exactly(stream, all_pairs(nodes, True), count)

    def apart(batch: EdgeBatch) -> EdgeBatch:
        return EdgeBatch(np.minimum(*batch.keys), np.maximum(*batch.keys) - nodes)

    table = exactly(stream, CrossPairs(nodes, sides.chosen.count, False), count)
    return replace(table, batches=table.batches.map(apart))


def dealt_out(stream: Stream, sides: Sides, each: int) -> EdgeTable:
    """Every chooser gets `each` of the chosen, and none of those is chosen twice."""
    count = sides.chosen.count
    order = Permutation(stream, count)

    def batch(index: int) -> EdgeBatch:
        places = np.arange(*batch_bounds(index, count))
        return EdgeBatch(places // each, order.at(places))

    return _in_full_batches(count, batch)


def _independent_pairs(stream: Stream, sides: Sides, count: int) -> EdgeTable:
    def batch(index: int) -> EdgeBatch:
        start, stop = batch_bounds(index, count)
        first, second = stream.child("sources", index), stream.child("targets", index)
        sources, targets = (
            sides.choosers.draw(first.words(stop - start)),
            sides.chosen.draw(second.words(stop - start)),
        )
        drawn = len(targets)
        while sides.bars_loops and len(loops := np.flatnonzero(sources == targets)):
            targets[loops] = sides.chosen.draw(second.words(len(loops), drawn))
            drawn += len(loops)
        return EdgeBatch(sources, targets)

    return _in_full_batches(count, batch)


def _in_full_batches(count: int, batch: Callable[[int], EdgeBatch]) -> EdgeTable:
    return EdgeTable(
        count, Batches.independent(batch_count(count), batch), edges_before=lambda i: i * BATCH_ROWS
    )


def _shares(stream: Stream, sides: Sides, count: int) -> Ids:
    """How often each chooser is drawn. Draws of one that has every partner already go to the others."""
    degrees = np.zeros(sides.choosers.count, np.int64)
    draw, drawn = sides.choosers.draw, 0
    while count:
        for start in range(0, count, BATCH_ROWS):
            np.add.at(degrees, draw(stream.words(min(BATCH_ROWS, count - start), drawn + start)), 1)
        drawn += count
        count = int(np.maximum(degrees - sides.partners, 0).sum())
        np.minimum(degrees, sides.partners, out=degrees)
        if count:
            draw = Weighted(sides.choosers.weights() * (degrees < sides.partners)).draw
    return degrees


def _sums(degrees: Degrees, nodes: int, block: int) -> Ids:
    """The degrees' sum before each block of nodes, and after the last."""
    step = block * max(1, BATCH_ROWS // block)
    pieces = (degrees(start, min(start + step, nodes)) for start in range(0, nodes, step))
    return np.concatenate([[0], *(np.add.reduceat(p, np.arange(0, len(p), block)) for p in pieces)]).cumsum()

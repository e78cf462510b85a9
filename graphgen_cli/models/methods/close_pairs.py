"""The edges of a Euclidean graph, cut into batches: for points in memory, and for drawn ones by slabs."""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from graphgen_cli.columns import Array, ColumnType
from graphgen_cli.graph import BATCH_ROWS, Batches, EdgeBatch, EdgeTable, Ids, batch_bounds, batch_count
from graphgen_cli.models.methods.box_points import STRIP, BoxPoints
from graphgen_cli.models.methods.cell_index import CROWDED, CellIndex
from graphgen_cli.models.methods.metric import Metric
from graphgen_cli.randomness.streams import Floats, Stream, fractions

COLUMNS = {"distance": ColumnType.FLOAT}

_CANDIDATES_PER_BATCH = 2 * BATCH_ROWS
# Coordinates compared in one batch, or in estimating the number of edges.
_COMPARISONS = 1 << 22
_LEAST_SLAB = 16 * STRIP
# A slab is this many cutoffs wide, since the rim of the next one is searched with it and again later.
_CUTOFFS_PER_SLAB = 6


def index_bytes(count: int, dimensions: int) -> int:
    """The peak while points are indexed, which also covers a batch of one point joined to all the others."""
    return count * (112 + 48 * dimensions)


def edges_among(points: Floats, metric: Metric, cutoff: float) -> EdgeTable:
    """Batches are cut by the points' candidates for a neighbour, so a cluster makes more, not larger ones."""
    index = CellIndex(points.T, metric, cutoff)
    candidates = np.cumsum(index.candidate_counts(np.arange(index.size)))
    total = int(candidates[-1])
    count = min(batch_count(total, _CANDIDATES_PER_BATCH), index.size)

    def batch(number: int) -> EdgeBatch:
        marks = [total * number // count, total * (number + 1) // count]
        return _edges(index, index.order, np.arange(*candidates.searchsorted(marks, side="right")))

    batches = Batches.independent(count, batch)
    if cutoff == math.inf or not total:
        return EdgeTable(total, batches, columns=COLUMNS)
    sampled = min(index.size, max(16, index.size * _COMPARISONS // (total * points.shape[1])))
    hits = len(index.close_pairs(((np.arange(sampled) + 0.5) * (index.size / sampled)).astype(np.int64))[0])
    return EdgeTable(hits * index.size // sampled, batches, exact=sampled == index.size, columns=COLUMNS)


class Slabs:
    """Drawn points, indexed one slab of the box at a time. An edge between two belongs to the earlier."""

    def __init__(self, points: BoxPoints, metric: Metric, cutoff: float) -> None:
        self._points, self._metric, self._cutoff = points, metric, cutoff
        self._reach = min(cutoff / points.side, 1)
        count = int(points.count / max(_LEAST_SLAB, _CUTOFFS_PER_SLAB * self._reach * points.count))
        # Around a ring of two slabs, each would be the other's next.
        self._count = count if count >= 3 else 1
        held = min(points.count, 2 * points.count // self._count)
        self.state_bytes = points.state_bytes + index_bytes(held, points.dimensions)

    def edges(self) -> EdgeTable:
        n = self._points.count
        expected = pairs = n * (n - 1) // 2
        if self._cutoff < math.inf:
            expected = round(pairs * self._chance_of_edge())
        wanted = max(expected / BATCH_ROWS, self._comparisons(pairs) / _COMPARISONS)
        pieces = max(1, math.ceil(min(wanted, n) / self._count))

        def tasks_from(first: int) -> Iterator[Callable[[], EdgeBatch]]:
            for slab in range(first // pieces, self._count):
                make = self._prepare(slab, pieces)
                yield from (partial(make, piece) for piece in range(max(0, first - slab * pieces), pieces))

        batches = Batches(self._count * pieces, tasks_from, can_skip=True)
        return EdgeTable(expected, batches, exact=self._cutoff == math.inf, columns=COLUMNS)

    def _prepare(self, slab: int, pieces: int) -> Callable[[int], EdgeBatch]:
        own = self._ids(slab)
        ids = np.append(np.arange(own.start, own.stop), self._rim((slab + 1) % self._count))
        index = CellIndex(self._points.at(ids).T, self._metric, self._cutoff)
        ids, owned = ids[index.order], index.order < len(own)

        def batch(piece: int) -> EdgeBatch:
            points = np.arange(*batch_bounds(piece, index.size, batch_count(index.size, pieces)))
            return _edges(index, ids, points, None if owned[points].all() else owned)

        return batch

    def _ids(self, slab: int) -> range:
        n = self._points.count
        start, stop = (n // STRIP * border // self._count * STRIP for border in (slab, slab + 1))
        return range(start, n if slab == self._count - 1 else stop)

    def _rim(self, slab: int) -> Ids:
        """The slab's points that may be within the cutoff of the slab before."""
        if self._count == 1 or (slab == 0 and self._metric.period is None):
            return np.empty(0, np.int64)
        ids, borders = self._ids(slab), self._points.borders
        limit = borders[ids.start // STRIP] + self._cutoff
        near = np.arange(ids.start, min(ids.stop, int(borders.searchsorted(limit, side="right")) * STRIP))
        return near.compress(self._points.at(near)[:, 0] <= limit)

    def _chance_of_edge(self) -> float:
        """The chance that every gap is below the cutoff, times the share of such pairs that are close."""
        dimensions, periodic = self._points.dimensions, self._metric.period is not None
        each = min(2 * self._reach, 1) if periodic else self._reach * (2 - self._reach)
        samples = min(1 << 14, max(16, (1 << 18) // dimensions), self._points.count**2)
        shares = fractions(Stream(b"gaps").words(dimensions * samples)).reshape(dimensions, samples) * each
        gaps = shares / 2 if periodic else shares / (1 + np.sqrt(1 - shares))
        close = self._metric.lengths(lambda: map(np.copy, gaps)) < self._cutoff / self._points.side
        return math.prod([each] * dimensions) * int(np.count_nonzero(close)) / samples

    def _comparisons(self, pairs: float) -> float:
        """About how many coordinates the index compares. In many dimensions, few of them yield an edge."""
        crowd = float(self._points.count)
        for _ in range(self._points.dimensions):
            if crowd > CROWDED:
                crowd, pairs = crowd * self._reach, pairs * min(3 * self._reach, 1)
        return pairs * self._points.dimensions


def _edges(index: CellIndex, ids: Ids, points: Ids, owned: Array | None = None) -> EdgeBatch:
    """The edges of some of the index's points. With `owned`, only those that have an owned end."""
    first, second, distances = index.close_pairs(points)
    if owned is not None:
        kept = np.flatnonzero(owned.take(first) | owned.take(second))
        first, second, distances = first.take(kept), second.take(kept), distances.take(kept)
    first, second = ids.take(first), ids.take(second)
    return EdgeBatch(np.minimum(first, second), np.maximum(first, second), {"distance": distances})

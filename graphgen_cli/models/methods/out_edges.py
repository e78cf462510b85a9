"""Directed graphs in which every node chooses its own targets, a block of nodes to a batch."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from graphgen_cli.graph import BATCH_ROWS, Batches, EdgeBatch, Ids, batch_bounds, batch_count
from graphgen_cli.randomness import portable
from graphgen_cli.randomness.distributions import exponentials
from graphgen_cli.randomness.streams import Floats, Stream, Words, below, fractions
from graphgen_cli.randomness.subsets import sorted_distinct


class UniformTargets:
    def __init__(self, count: int) -> None:
        self.count = count

    def draw(self, words: Words) -> Ids:
        return below(words, self.count)

    def weights(self) -> Floats:
        return np.ones(self.count)


class PowerLawTargets(UniformTargets):
    """⌊n·u³⌋: node i's weight falls as i^(−2/3), which gives in-degrees the exponent 2.5."""

    def draw(self, words: Words) -> Ids:
        uniforms = fractions(words)
        return (uniforms * uniforms * uniforms * self.count).astype(np.int64)

    def weights(self) -> Floats:
        return np.diff(portable.power(np.arange(1.0, self.count + 1), 1 / 3), prepend=0)


@dataclass(frozen=True)
class OutEdges:
    """Each node draws targets, passing over those that the switches forbid, until it has its degree."""

    targets: UniformTargets
    self_loops: bool = False
    parallel_edges: bool = False
    sources: int | None = None
    """How many nodes choose, if they are not the targets themselves."""

    @staticmethod
    def block(mean_degree: int) -> int:
        """The nodes in a batch."""
        return max(1, BATCH_ROWS // max(mean_degree, 1))

    def batches(
        self, stream: Stream, mean_degree: int, degrees: Callable[[int, int], Ids]
    ) -> Batches[EdgeBatch]:
        """`degrees(first, stop)` gives the out-degrees of those nodes."""
        n, block = self.targets.count if self.sources is None else self.sources, self.block(mean_degree)

        def batch(index: int) -> EdgeBatch:
            first, stop = batch_bounds(index, n, block)
            wanted = degrees(first, stop)
            sources = np.arange(first, stop, dtype=np.int64).repeat(wanted)
            choose = self._with_repeats if self.parallel_edges else self._distinct
            return EdgeBatch(sources, choose(stream.child("targets", index), first, wanted))

        return Batches.independent(batch_count(n, block) if mean_degree else 0, batch)

    def _with_repeats(self, stream: Stream, first: int, degrees: Ids) -> Ids:
        sources = np.arange(first, first + len(degrees)).repeat(degrees)
        targets, drawn = self.targets.draw(stream.words(len(sources))), len(sources)
        while not self.self_loops and len(loops := np.flatnonzero(targets == sources)):
            targets[loops] = self.targets.draw(stream.words(len(loops), drawn))
            drawn += len(loops)
        return targets

    def _distinct(self, stream: Stream, first: int, degrees: Ids) -> Ids:
        bits = (self.targets.count - 1).bit_length()
        # Redrawing would take too long for a node that wants a good part of all the nodes.
        crowded, keys = np.flatnonzero(degrees > max(1, self.targets.count // 4)), np.empty(0, np.int64)
        if len(crowded):
            places, targets = self._race(stream.child("clocks"), first + crowded, degrees[crowded])
            keys = crowded[places] << bits | targets
        missing = degrees.copy()
        missing[crowded] = 0
        drawn = 0
        while len(rows := np.arange(len(degrees)).repeat(missing)):
            targets = self.targets.draw(stream.words(len(rows), drawn))
            drawn += len(rows)
            fresh = rows << bits | targets
            fresh = sorted_distinct(fresh if self.self_loops else fresh[targets != rows + first])
            if len(keys):
                fresh = fresh[keys.take(keys.searchsorted(fresh), mode="clip") != fresh]
                keys = np.insert(keys, keys.searchsorted(fresh), fresh)
            else:
                keys = fresh
            missing -= np.bincount(fresh >> bits, minlength=len(degrees))
        return keys & ((1 << bits) - 1)

    def _race(self, stream: Stream, nodes: Ids, degrees: Ids) -> tuple[Ids, Ids]:
        """The first to ring among exponential clocks are a draw without repeats, at the same weights.

        Returns the places among the nodes, and the targets.
        """
        rows = np.arange(len(nodes))
        times = exponentials(stream, len(nodes) * self.targets.count).reshape(len(nodes), -1)
        times /= self.targets.weights()
        if not self.self_loops:
            times[rows, nodes] = np.inf
        rung = times <= np.sort(times)[rows, degrees - 1, None]
        # Two clocks may tie.
        rung &= rung.cumsum(axis=1) <= degrees[:, None]
        places, targets = rung.nonzero()
        return places, targets

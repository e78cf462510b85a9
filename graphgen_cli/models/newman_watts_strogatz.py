from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from graphgen_cli.graph import Batches, EdgeBatch, EdgeTable, Graph, Ids, batch_bounds, batch_count
from graphgen_cli.models.declaration import model, plain_graph
from graphgen_cli.models.methods import ring
from graphgen_cli.models.methods.edge_keys import are_in
from graphgen_cli.models.methods.pairs import all_pairs
from graphgen_cli.models.parameters import Probability, nodes
from graphgen_cli.randomness.streams import Stream, Words, below, below_each
from graphgen_cli.randomness.subsets import bernoulli_subset

Tasks = Iterator[Callable[[], EdgeBatch]]

_BYTES_PER_SHORTCUT = 8


@model(
    "newman-watts-strogatz",
    "nws",
    parameters=[
        nodes(minimum=1),
        ring.NEIGHBOURS,
        Probability("p", "the chance that a ring edge brings a shortcut"),
        ring.CLOCKWISE,
    ],
    example="-n 1000 -k 4 -p 0.1",
    picture="-n 60 -k 4 -p 0.04",
    cost=f"Directed, it streams. Undirected, it keeps {_BYTES_PER_SHORTCUT} bytes a shortcut (8 bytes a "
    "ring edge when k passes n/4), and a batch needs the ones before it. "
    "A --part of an undirected graph recomputes the edges before its own.",
    source="Newman and Watts 1999.",
)
def newman_watts_strogatz(stream: Stream, n: int, k: int, p: float, directed: bool) -> Graph:
    """A small world that stays connected: a ring with shortcuts added.

    This is `watts-strogatz`, except that the ring edge stays and the rewired one is added. A shortcut's far
    end is uniform among the nodes that are neither its source nor already a neighbour, and the ring edge's
    own far end; picking that one adds nothing.
    """
    ring.check_ring(n, k, directed)
    reach = k // 2
    shortcuts = _Shortcuts(stream, n, reach, p, directed)
    expected = min(round(n * reach * (1 + p)), all_pairs(n, directed).size)
    if directed:
        batches, state_bytes = Batches.independent(shortcuts.block_count, shortcuts.directed_batch), 0
    elif ring.is_dense(n, reach):
        batches, state_bytes = Batches.sequential(shortcuts.block_count, shortcuts.dense_tasks), n * n
    else:
        batches = Batches.sequential(shortcuts.block_count, shortcuts.sparse_tasks)
        state_bytes = _BYTES_PER_SHORTCUT * (expected - n * reach)
    return plain_graph(
        n,
        EdgeTable(expected, batches, exact=not (p and reach)),
        directed=directed,
        may_have_isolated_nodes=k < 2,
        state_bytes=state_bytes + 128 * reach,
        warnings=ring.ring_warnings("newman-watts-strogatz", k),
    )


class _Shortcuts:
    def __init__(self, stream: Stream, n: int, reach: int, p: float, directed: bool) -> None:
        self._stream, self._n, self._reach, self._p, self._directed = stream, n, reach, p, directed
        self._block_nodes = ring.nodes_per_block(reach)
        self.block_count = batch_count(n, self._block_nodes) if reach else 0
        # Going round from a node: its ring targets, this many others, then its ring sources if undirected.
        self._beyond = n - 1 - reach * (1 if directed else 2)

    def directed_batch(self, index: int) -> EdgeBatch:
        sources = self._sources(index)
        if ring.is_dense(self._n, self._reach):
            return self._batch(index, *self._by_listing(sources, None))
        return self._batch(index, sources, self._by_drawing(index, sources, np.empty(0, np.uint64)))

    def sparse_tasks(self) -> Tasks:
        # The shortcuts that lead to a later node, which is all that a later block can collide with.
        forward = np.empty(sum(len(self._sources(index)) for index in range(self.block_count)), np.uint64)
        count = 0
        for index in range(self.block_count):
            sources = self._sources(index)
            targets = self._by_drawing(index, sources, forward[:count])
            added = np.sort(self._keys(sources, targets)[sources < targets])
            forward[count : count + len(added)] = added
            count += len(added)
            yield partial(self._batch, index, sources, targets)

    def dense_tasks(self) -> Tasks:
        points_at = np.zeros((self._n, self._n), np.bool_)
        for index in range(self.block_count):
            yield partial(self._batch, index, *self._by_listing(self._sources(index), points_at))

    def _sources(self, index: int) -> Ids:
        first, stop = batch_bounds(index, self._n, self._block_nodes)
        chosen = bernoulli_subset(self._stream.child("chosen", index), (stop - first) * self._reach, self._p)
        return chosen // self._reach + first

    def _batch(self, index: int, sources: Ids, targets: Ids) -> EdgeBatch:
        """The block's ring edges, then its shortcuts. A target that equals its source adds nothing."""
        first, stop = batch_bounds(index, self._n, self._block_nodes)
        added = sources != targets
        return EdgeBatch(
            np.concatenate([ring.ring_sources(first, stop, self._reach), sources[added]]),
            np.concatenate([ring.ring_targets(first, stop, self._reach, self._n), targets[added]]),
        )

    def _keys(self, low: Ids, high: Ids) -> Words:
        keys: Words = low.view(np.uint64) * np.uint64(self._n) + high.view(np.uint64)
        return keys

    def _by_drawing(self, index: int, sources: Ids, earlier: Words) -> Ids:
        """All pick at once, and of those that want one pair all but the first draw again.

        A pair never becomes free again, so each ends with what it would get by taking turns.
        """
        stream = self._stream.child("picks", index)
        targets, keys = np.empty_like(sources), np.empty(len(sources), np.uint64)
        attempts, drawing = np.zeros_like(sources), np.arange(len(sources))
        while len(drawing):
            own = sources[drawing]
            picks = below(stream.words_at(attempts[drawing] << 40 | drawing), self._beyond + 1)
            ends = np.where(picks == self._beyond, own, (own + self._reach + 1 + picks) % self._n)
            targets[drawing] = ends
            if self._directed:
                keys[drawing] = self._keys(own - sources[0], ends)
            else:
                keys[drawing] = self._keys(np.minimum(own, ends), np.maximum(own, ends))
            attempts[drawing] += 1
            back = drawing[ends < sources[0]]
            drawing = back[_among(keys[back], earlier)]
            if not len(drawing):
                drawing = _later_twins(keys)
                drawing = drawing[sources[drawing] != targets[drawing]]
        return targets

    def _by_listing(self, sources: Ids, points_at: NDArray[np.bool_] | None) -> tuple[Ids, Ids]:
        """`points_at[u, v]` says that v has a shortcut to u."""
        found = [np.empty((2, 0), np.int64)]
        counts = np.bincount(sources)
        for node in np.flatnonzero(counts).tolist():
            stream = self._stream.child("node", node)
            free = (np.arange(self._beyond) + (node + self._reach + 1)) % self._n
            if points_at is not None:
                free = free[~points_at[node, free]]
            if taken := _successes(stream.child("tries"), counts[node], len(free)):
                # A stream's words are distinct, so exactly that many are the least.
                words = stream.words(len(free))
                targets = free[words <= np.partition(words, taken - 1)[taken - 1]]
                found.append(np.stack([np.full(taken, node), targets]))
                if points_at is not None:
                    points_at[targets, node] = True
        all_sources, all_targets = np.concatenate(found, axis=1)
        return all_sources, all_targets


def _among(values: Words, ordered: Words) -> NDArray[np.bool_]:
    found = np.zeros(len(values), np.bool_)
    order = values.argsort()
    found[order] = are_in(ordered, values[order])
    return found


def _later_twins(keys: Words) -> Ids:
    """The places of keys that also occur earlier."""
    ordered = np.sort(keys)
    if not len(repeated := ordered[1:][ordered[1:] == ordered[:-1]]):
        return np.empty(0, np.int64)
    rivals = np.flatnonzero(repeated.take(repeated.searchsorted(keys), mode="clip") == keys)
    rivals = rivals[keys[rivals].argsort(kind="stable")]
    later: Ids = rivals[1:][keys[rivals[1:]] == keys[rivals[:-1]]]
    return later


def _successes(stream: Stream, tries: int, free: int) -> int:
    """How many tries take a free node, when each takes the ring edge's own end instead once in free + 1."""
    taken = drawn = 0
    while tries and taken < free:
        run = min(tries, free - taken)
        fails = np.flatnonzero(below_each(stream.words(run, drawn), free - taken + 1.0 - np.arange(run)) == 0)
        drawn += run
        successes = int(fails[0]) if len(fails) else run
        taken, tries = taken + successes, tries - min(successes + 1, run)
    return taken

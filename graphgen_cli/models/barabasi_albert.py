from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count

import numpy as np
from numpy.typing import NDArray

from graphgen_cli.graph import (
    BATCH_ROWS,
    Batches,
    EdgeBatch,
    EdgeTable,
    Graph,
    Ids,
    batch_bounds,
    batch_count,
)
from graphgen_cli.models.declaration import MAX_STORED_NODES, ImpossibleError, model, plain_graph
from graphgen_cli.models.methods.pair_sampling import each_pair_with
from graphgen_cli.models.methods.pairs import all_pairs
from graphgen_cli.models.parameters import Count, Switch, nodes
from graphgen_cli.randomness.streams import Stream, below_each
from graphgen_cli.randomness.subsets import sorted_distinct, uniform_subset

StoredIds = NDArray[np.uint32]

_UNKNOWN = np.uint32(MAX_STORED_NODES)
# An edge's later draws lie this far apart in the stream, clear of every other edge's.
_ATTEMPT_STRIDE = 1 << 44
# From this m on, a node has enough edges to pay for a Python loop of its own.
_WIDE = 512


def _grow(
    stream: Stream, start: Graph, n: int, m: int, initial: int | None, complete: bool, directed: bool
) -> Graph:
    from graphgen_cli.models.methods.extension import extended

    first = start.node_count
    if initial is not None or complete:
        raise ImpossibleError(
            "starts from the graph in --from, so it takes neither --initial nor --complete."
        )
    if n < first:
        raise ImpossibleError(
            f"needs -n, the nodes in the end, to be at least the {first:,} in --from, got -n {n}."
        )
    is_joined = np.zeros(first, np.bool_)
    for ends in (ends for table in start.edge_tables for batch in table.batches for ends in batch.keys):
        is_joined[ends] = True
    if n > first and m > (choices := int(is_joined.sum()) or first):
        raise ImpossibleError(f"has {choices:,} nodes in --from to attach to, got -m {m}. Lower -m.")
    earlier = start.expected_edge_count
    edges = EdgeTable((n - first) * m, _batches(stream, start.edge_tables, first, n, m, skipped=earlier))
    return extended(start, n - first, edges, state_bytes=8 * earlier + 4 * edges.count + 64 * m)


@model(
    "barabasi-albert",
    "ba",
    "0",
    parameters=[
        nodes(minimum=1, maximum=MAX_STORED_NODES),
        Count("m", "the edges that each new node brings", minimum=1, maximum=MAX_STORED_NODES),
        Count("initial", "the nodes to start from (default: m)", maximum=MAX_STORED_NODES, required=False),
        Switch("complete", "start from a complete graph instead of isolated nodes"),
        Switch("directed", "make arcs from each new node to the earlier ones"),
    ],
    example="-n 1000 -m 3",
    picture="-n 100 -m 1",
    cost="Keeps 4 bytes an edge, and 8 an initial one; a batch needs the ones before it. "
    "A --part recomputes the edges before its own.",
    source="Barabási and Albert 1999.",
    grow=_grow,
)
def barabasi_albert(
    stream: Stream, n: int, m: int, initial: int | None, complete: bool, directed: bool
) -> Graph:
    """Preferential attachment: a few hubs and many small nodes.

    After the initial nodes, each new node links to m distinct earlier nodes, chosen in proportion to
    their total degree, or uniformly while there are no edges. That adds (n − initial)·m edges.

    With --from, the initial nodes and edges are those of the given graph, and -n counts them too. New
    nodes take the whole numbers after its highest id.
    """
    if initial is None and m > n:
        raise ImpossibleError(f"needs -m at most -n, got -m {m} with -n {n}. Lower -m or raise -n.")
    first = m if initial is None else initial
    if not m <= first <= n:
        raise ImpossibleError(f"needs --initial from -m to -n, got --initial {first} with -m {m} and -n {n}.")
    start = each_pair_with(stream, all_pairs(first, directed), 1 if complete else 0)
    edge_count = start.count + (n - first) * m
    return plain_graph(
        n,
        EdgeTable(edge_count, _batches(stream, [start], first, n, m)),
        directed=directed,
        may_have_isolated_nodes=not start.count and (first > m or first == n),
        state_bytes=4 * (edge_count + start.count) + 64 * m,
    )


def _batches(
    stream: Stream, start: Sequence[EdgeTable], first: int, n: int, m: int, skipped: int = 0
) -> Batches[EdgeBatch]:
    total = sum(table.count for table in start) + (n - first) * m - skipped

    def tasks() -> Iterator[Callable[[], EdgeBatch]]:
        growth = _Growth(stream, start, first, n, m)
        for index in range(batch_count(total)):
            begin, end = (skipped + bound for bound in batch_bounds(index, total))
            growth.reach(end)
            yield partial(growth.batch, begin, end)

    return Batches.sequential(batch_count(total), tasks, is_quick_to_redo=True)


class _Growth:
    """Choosing a node by degree is copying a uniform end of an earlier edge (Sanders and Schulz 2016).

    Each node has its own endless sequence of such draws and takes the first m distinct nodes in it, so
    the graph does not depend on how many nodes are attached at a time.
    """

    def __init__(self, stream: Stream, start: Sequence[EdgeTable], first: int, n: int, m: int) -> None:
        self._stream, self._n, self._m = stream.child("ends"), n, m
        # A new edge's source follows from its number, so only the initial edges' are kept.
        initial = sum(table.count for table in start)
        self._sources, self._shift = np.empty(initial, np.uint32), first * m - initial
        self._targets = np.empty(initial + (n - first) * m, np.uint32)
        self._seen = np.zeros(n + 1 if m >= _WIDE else 0, np.bool_)
        self._next_node, self._edge_count = first, 0
        for batch in (batch for table in start for batch in table.batches):
            self._sources[self._edge_count :][: len(batch)] = batch.sources
            self._append(len(batch), batch.targets)
        if not self._edge_count and first < n:
            self._append(m, uniform_subset(stream.child("first"), first, m))
            self._next_node += 1

    def reach(self, edge_count: int) -> None:
        m = self._m
        while self._edge_count < edge_count:
            # A block stays small beside the graph so far, so that few of its nodes wait for each other.
            size = min(BATCH_ROWS // m, 2 * self._edge_count // (m * m), self._n - self._next_node)
            self._attach(max(size, 1))

    def batch(self, begin: int, end: int) -> EdgeBatch:
        return EdgeBatch(self._sources_of(np.arange(begin, end)), self._targets[begin:end].astype(np.int64))

    def _sources_of(self, edges: Ids) -> Ids:
        sources = ((edges + self._shift).view(np.uint64) // np.uint64(self._m)).view(np.int64)
        if len(self._sources):
            initial = edges < len(self._sources)
            sources[initial] = self._sources[edges[initial]]
        return sources

    def _ends(self, places: Ids) -> StoredIds:
        """An even place is an edge's source, and an odd one its target."""
        edges, is_target = places >> 1, places.astype(np.uint32) & np.uint32(1)
        ends = self._sources_of(edges).astype(np.uint32)
        # A source looks up the first edge, which is in the cache. Arithmetic then beats a choice.
        edges *= is_target
        difference = self._targets.take(edges, mode="wrap")
        difference -= ends
        difference *= is_target
        ends += difference
        return ends

    def _append(self, size: int, targets: Ids | np.uint32) -> StoredIds:
        added = self._targets[self._edge_count : self._edge_count + size]
        added[:] = targets
        self._edge_count += size
        return added

    def _attach(self, size: int) -> None:
        m, begin = self._m, self._edge_count
        targets = self._append(size * m, _UNKNOWN).reshape(size, m)
        self._next_node += size

        edges_before = np.arange(begin, begin + size * m, m, dtype=np.int64)
        draws = below_each(self._stream.words(size * m, begin), (2.0 * edges_before).repeat(m)).reshape(
            size, m
        )
        chosen = self._choose(draws, edges_before)
        targets[:] = chosen
        # The first waiting node copies only from finished ones, so every round makes headway.
        waiting = np.flatnonzero(chosen[:, -1] == _UNKNOWN)
        while len(waiting):
            chosen = self._choose(draws[waiting], edges_before[waiting])
            targets[waiting] = chosen
            waiting = waiting[chosen[:, -1] == _UNKNOWN]

    def _choose(self, draws: Ids, edges_before: Ids) -> StoredIds:
        """Each node's targets in order, or a row of _UNKNOWN if it copies from an unfinished node."""
        chosen = self._ends(draws)
        chosen.sort(axis=1)
        flat = chosen.reshape(-1)
        twins = np.flatnonzero(flat[1:] == flat[:-1])
        twins = twins[(twins % self._m != self._m - 1) & (flat[twins] != _UNKNOWN)]
        if len(twins):
            rows = np.flatnonzero(np.bincount(twins // self._m))
            if self._m < _WIDE:
                chosen[rows] = self._first_distinct(edges_before[rows], attempts=2)
            else:
                chosen[rows] = [self._first_distinct_of_one(int(edges)) for edges in edges_before[rows]]
        chosen[np.flatnonzero(chosen[:, -1] == _UNKNOWN)] = _UNKNOWN
        return chosen

    def _first_distinct(self, edges_before: Ids, attempts: int) -> StoredIds:
        """Read `attempts` draws an edge from each node's sequence, and more where that is too few."""
        m = self._m
        steps = (np.arange(attempts, dtype=np.int64)[:, None] * _ATTEMPT_STRIDE + np.arange(m)).reshape(-1)
        words = self._stream.words_at(edges_before[:, None] + steps)
        drawn = self._ends(below_each(words, 2.0 * edges_before[:, None]))

        by_node = np.sort(drawn.astype(np.uint64) << np.uint64(32) | np.arange(len(steps), dtype=np.uint64))
        node, place = (by_node >> np.uint64(32)).astype(np.uint32), by_node.astype(np.uint32)
        place[:, 1:][node[:, 1:] == node[:, :-1]] = len(steps)
        last_place = np.partition(place, m - 1, axis=1)[:, m - 1 : m]
        enough = last_place[:, 0] < len(steps)

        chosen = np.full((len(edges_before), m), _UNKNOWN)
        chosen[enough] = node[enough][(place <= last_place)[enough]].reshape(-1, m)
        short = ~enough & (node[:, -1] != _UNKNOWN)
        if short.any():
            chosen[short] = self._first_distinct(edges_before[short], 2 * attempts)
        return chosen

    def _first_distinct_of_one(self, edges_before: int) -> Ids:
        """The same for one node, holding one attempt at a time however many it takes."""
        seen, unknown = self._seen, self._n
        found, missing = [], self._m
        for attempt in count():
            words = self._stream.words(self._m, edges_before + attempt * _ATTEMPT_STRIDE)
            drawn = self._ends(below_each(words, np.array(2.0 * edges_before))).astype(np.int64)
            np.minimum(drawn, unknown, out=drawn)
            while missing and len(drawn := drawn[~seen[drawn]]):
                found.append(sorted_distinct(drawn[:missing]))
                seen[found[-1]] = True
                missing -= len(found[-1])
            if not missing or seen[unknown]:
                break
        chosen = np.sort(np.concatenate(found))
        seen[chosen] = False
        return np.full(self._m, _UNKNOWN, np.int64) if chosen[-1] == unknown else chosen

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from graphgen_cli.graph import (
    Batches,
    EdgeBatch,
    EdgeTable,
    Graph,
    Ids,
    batch_bounds,
    batch_count,
)
from graphgen_cli.models.declaration import model, plain_graph
from graphgen_cli.models.methods.ring import (
    CLOCKWISE,
    NEIGHBOURS,
    check_ring,
    is_dense,
    nodes_per_block,
    ring_sources,
    ring_targets,
    ring_warnings,
)
from graphgen_cli.models.parameters import Probability, nodes
from graphgen_cli.randomness.streams import Stream, below
from graphgen_cli.randomness.subsets import bernoulli_subset

Tasks = Iterator[Callable[[], EdgeBatch]]

_SCANNED_REACH = 32


@model(
    "watts-strogatz",
    "ws",
    "3",
    parameters=[
        nodes(minimum=1),
        NEIGHBOURS,
        Probability("p", "the chance that an edge is rewired"),
        CLOCKWISE,
    ],
    example="-n 1000 -k 4 -p 0.1",
    picture="-n 60 -k 4 -p 0.04",
    cost="Directed, it streams. Undirected, it keeps 4 bytes an edge (up to 8 when k passes n/4), and a "
    "batch needs the ones before it. "
    "A --part of an undirected graph recomputes the edges before its own.",
    source="Watts and Strogatz 1998.",
)
def watts_strogatz(stream: Stream, n: int, k: int, p: float, directed: bool) -> Graph:
    """A small world: a ring with some edges rewired.

    Each node has edges to the ⌊k/2⌋ nodes after it on a ring. Node by node, nearest edge first, an edge's
    far end moves with probability p to a uniform node that is neither its source nor already a
    neighbour; it may stay where it is. There are n·⌊k/2⌋ edges, and an odd k acts as k − 1.
    """
    check_ring(n, k, directed)
    ring = _Ring(stream, n, k // 2, p)
    if directed:
        batches, state_bytes = Batches.independent(ring.block_count, ring.directed_batch), 0
    elif is_dense(n, ring.reach):
        batches, state_bytes = Batches.sequential(ring.block_count, ring.dense_tasks), n * n
    else:
        batches = Batches.sequential(ring.block_count, ring.sparse_tasks, is_quick_to_redo=True)
        state_bytes = 4 * n * ring.reach
    return plain_graph(
        n,
        EdgeTable(n * ring.reach, batches),
        directed=directed,
        may_have_isolated_nodes=k < 2,
        state_bytes=state_bytes + 64 * ring.reach,
        warnings=ring_warnings("watts-strogatz", k),
    )


class _Block:
    """The edges of consecutive nodes, and which of them are to move."""

    def __init__(self, stream: Stream, n: int, reach: int, p: float, first: int, stop: int) -> None:
        self.stream, self.first, self.stop = stream, first, stop
        self._n, self._reach = n, reach
        self.moving = bernoulli_subset(stream.child("moving"), (stop - first) * reach, p)
        self.movers = self.moving // reach + first

    def sources(self) -> Ids:
        return ring_sources(self.first, self.stop, self._reach)

    def draw(self, attempt: int, which: Ids) -> Ids:
        """For these moving edges, a node that the source has no ring edge to, or the source itself."""
        picks = below(self.stream.child("picks", attempt).words_at(which), self._n - self._reach)
        picks += self.movers[which] + (self._reach + 1)
        picks -= self._n * (picks >= self._n)
        return picks

    def ring_targets(self) -> Ids:
        return ring_targets(self.first, self.stop, self._reach, self._n)

    def rewired(self, picks: Ids) -> Ids:
        targets = self.ring_targets()
        _move(targets, self.moving, self.movers, picks, (self.movers - self.first) * self._n)
        return targets


def _move(targets: Ids, moving: Ids, movers: Ids | int, picks: Ids, source_keys: Ids | int) -> None:
    """Move these edges in turn, where a pick of the source itself stands for staying.

    A move takes one free node and frees another, so let the freed one take the other's place among the
    free nodes. Picks then never have to be redrawn: a repeated pick means the node last freed there.
    """
    leaving = np.flatnonzero(picks != movers)
    keys = (source_keys + picks)[leaving]
    order = keys.argsort(kind="stable")
    repeats = np.flatnonzero(np.diff(keys[order]) == 0)
    freed = targets[moving[leaving[order[repeats]]]]
    targets[moving[leaving]] = picks[leaving]
    targets[moving[leaving[order[repeats + 1]]]] = freed


class _Ring:
    """Undirected rewiring differs in one way: a node with an edge *to* the source is not free either."""

    def __init__(self, stream: Stream, n: int, reach: int, p: float) -> None:
        self._stream, self._n, self.reach, self._p = stream, n, reach, p
        self._block_nodes = nodes_per_block(reach)
        self.block_count = batch_count(n, self._block_nodes) if reach else 0

    def directed_batch(self, index: int) -> EdgeBatch:
        block = self._block(index)
        return EdgeBatch(block.sources(), block.rewired(block.draw(0, np.arange(len(block.moving)))))

    def sparse_tasks(self) -> Tasks:
        """Redraw a pick that has an edge to the source. Most picks are free, so this ends quickly."""
        table = np.zeros((self._n, self.reach), np.uint32)

        def batch(block: _Block) -> EdgeBatch:
            return EdgeBatch(block.sources(), table[block.first : block.stop].reshape(-1).astype(np.int64))

        for index in range(self.block_count):
            block = self._block(index)
            rows = table[block.first : block.stop]
            # A pick inside the block consults a row that is not final. A row depends only on earlier
            # ones, so repeating until those answers hold gives the result of going node by node.
            while True:
                picks, (asked, about, answers) = self._free_picks(block, table)
                rows[:] = block.rewired(picks).reshape(rows.shape)
                if self.reach > _SCANNED_REACH:
                    rows.sort(axis=1)
                if np.array_equal(_rows_contain(table, asked, about), answers):
                    break
            yield partial(batch, block)

    def dense_tasks(self) -> Tasks:
        """List each node's free nodes, since redrawing would take too long when few are free."""
        n, reach = self._n, self.reach
        twice_around = np.tile(np.arange(n, dtype=np.int64), 2)
        points_at = np.zeros((n, n), np.bool_)  # [u, v]: v has an edge to u
        for node in range(n):
            points_at[node, twice_around[n + node - reach : n + node]] = True
        for index in range(self.block_count):
            block = self._block(index)
            targets = block.ring_targets()
            words = block.stream.child("picks").words(len(block.moving))
            bounds = block.movers.searchsorted(np.arange(block.first, block.stop + 1)).tolist()
            for node, begin, end in zip(range(block.first, block.stop), bounds, bounds[1:], strict=False):
                beyond = twice_around[node + reach + 1 : node + n + 1]
                free = beyond[~points_at[node, beyond]]
                moving = block.moving[begin:end]
                points_at[targets[moving], node] = False
                _move(targets, moving, node, free[below(words[begin:end], len(free))], 0)
                points_at[targets[moving], node] = True
            yield partial(EdgeBatch, block.sources(), targets)

    def _block(self, index: int) -> _Block:
        bounds = batch_bounds(index, self._n, self._block_nodes)
        return _Block(self._stream.child("block", index), self._n, self.reach, self._p, *bounds)

    def _free_picks(self, block: _Block, table: NDArray[np.uint32]) -> tuple[Ids, Ids]:
        """Each moving edge's pick, and the look-ups in the block's own rows as (row, node, answer)."""
        picks = np.empty_like(block.moving)
        unsure = [np.empty((3, 0), np.int64)]
        which, attempt = np.arange(len(picks)), 0
        while len(which):
            picks[which] = drawn = block.draw(attempt, which)
            movers = block.movers[which]
            # A later node still has its ring edges, which may wrap around to the source.
            taken = drawn - movers >= self._n - self.reach
            earlier = np.flatnonzero(drawn < movers)
            taken[earlier] = _rows_contain(table, drawn[earlier], movers[earlier])
            inside = earlier[drawn[earlier] >= block.first]
            unsure.append(np.stack([drawn[inside], movers[inside], taken[inside]]))
            which, attempt = which[taken], attempt + 1
        return picks, np.concatenate(unsure, axis=1)


def _rows_contain(table: NDArray[np.uint32], rows: Ids, values: Ids) -> NDArray[np.bool_]:
    """Scan narrow rows, and bisect wide ones, which are sorted."""
    width = table.shape[1]
    if width <= _SCANNED_REACH:
        is_there = np.zeros(len(rows), np.bool_)
        matches = np.flatnonzero(table.take(rows, axis=0) == values.astype(np.uint32)[:, None])
        is_there[matches // width] = True
        return is_there
    places = rows * width
    while width > 1:
        half = width // 2
        places += half * (table.take(places + half) <= values)
        width -= half
    found: NDArray[np.bool_] = table.take(places) == values
    return found

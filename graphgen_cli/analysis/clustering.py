"""How often two neighbours of a node are joined, in a simple undirected graph."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from graphgen_cli.analysis.edges import contains, packed, pieces, row_starts, unordered, unpacked
from graphgen_cli.columns import Array
from graphgen_cli.execution.threads import in_order
from graphgen_cli.graph import Ids
from graphgen_cli.randomness.streams import Stream, below, below_each
from graphgen_cli.randomness.weighted import Weighted

MAX_EXACT_CHECKS = 300_000_000
SAMPLED_PAIRS = 1_000_000
_CHECKS_AT_ONCE = 1 << 16
_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)


@dataclass(frozen=True)
class Clustering:
    average: float
    """Over all nodes, with 0 for one that has fewer than two neighbours."""
    transitivity: float
    triangles: int
    estimated: bool


def clustering(keys: Ids, node_count: int, workers: int) -> Clustering:
    """Takes each edge once, and overwrites the array."""
    degrees = np.zeros(node_count, np.int64)
    for end in (end for piece in pieces(keys) for end in unpacked(piece)):
        np.add.at(degrees, end, 1)
    if degrees.max(initial=0) < 2:
        return Clustering(0.0, 0.0, 0, False)
    # Numbered by degree, no node has more than √(2m) higher neighbours, and only their pairs need a check.
    ranks = np.empty(node_count, np.int32)
    ranks[degrees.argsort(kind="stable")] = np.arange(node_count)
    degrees.sort()
    for piece in pieces(keys):
        piece[:] = unordered(*(ranks[end].astype(np.int64) for end in unpacked(piece)))
    keys.sort()
    starts, pairs = row_starts(keys, node_count), degrees * (degrees - 1.0) / 2
    higher = np.diff(starts)
    if (higher * (higher - 1.0) / 2).sum() > MAX_EXACT_CHECKS:
        return _estimate(keys, pairs)
    triangles = _triangles(keys, starts, workers)
    average = (triangles / np.maximum(pairs, 1)).mean()
    return Clustering(float(average), float(triangles.sum() / pairs.sum()), int(triangles.sum()) // 3, False)


def _triangles(keys: Ids, starts: Ids, workers: int) -> Ids:
    """At each node."""
    sieve, higher = _Sieve(keys), np.diff(starts)

    def closed(nodes: Ids, degree: int, first: Ids, second: Ids) -> Ids:
        neighbours = unpacked(keys[starts[nodes, None] + np.arange(degree)])[1]
        wanted = packed(neighbours.take(first, axis=1), neighbours.take(second, axis=1)).reshape(-1)
        places = sieve.candidates(wanted)
        places = places[contains(keys, wanted[places])]
        return np.concatenate([nodes[places // len(first)], *unpacked(wanted[places])])

    def tasks() -> Iterator[Callable[[], Ids]]:
        """Nodes with equally many higher neighbours form a matrix."""
        order = higher.argsort(kind="stable")
        degrees, firsts = np.unique(higher[order], return_index=True)
        for degree, nodes in zip(degrees.tolist(), np.split(order, firsts[1:]), strict=True):
            first, second = np.triu_indices(degree, 1)
            step = max(1, _CHECKS_AT_ONCE // max(len(first), 1))
            for start in range(0, len(nodes) if degree > 1 else 0, step):
                yield partial(closed, nodes[start : start + step], degree, first, second)

    triangles = np.zeros(len(higher), np.int64)
    for corners in in_order(tasks(), workers):
        np.add.at(triangles, corners, 1)
    return triangles


class _Sieve:
    """A Bloom filter with two bits in one byte, which spares most pairs the slow search."""

    def __init__(self, keys: Ids) -> None:
        bits = (2 * len(keys)).bit_length()
        self._shift, self._bytes = np.uint64(64 - bits - 6), np.zeros(1 << bits, np.uint8)
        self._masks = np.array([1 << a | 1 << b for a in range(8) for b in range(8)], np.uint8)
        for piece in pieces(keys):
            places, masks = self._hashed(piece)
            # Of several writes to one byte only the last holds, so the others go again.
            while len(places):
                self._bytes[places] |= masks
                lost = np.flatnonzero(self._bytes[places] & masks != masks)
                places, masks = places[lost], masks[lost]

    def candidates(self, wanted: Ids) -> Ids:
        places, masks = self._hashed(wanted)
        return np.flatnonzero(self._bytes.take(places, mode="wrap") & masks == masks)

    def _hashed(self, keys: Ids) -> tuple[Ids, Array]:
        hashes = (keys.view(np.uint64) * _MULTIPLIER >> self._shift).view(np.int64)
        return hashes >> 6, self._masks.take(hashes & 63, mode="wrap")


def _estimate(keys: Ids, pairs: Array) -> Clustering:
    """From random pairs of neighbours (Seshadhri, Pinar and Kolda 2013)."""
    both = np.empty(2 * len(keys), np.int64)
    both[: len(keys)] = keys
    for piece, own in zip(pieces(keys), pieces(both[len(keys) :]), strict=True):
        own[:] = packed(*unpacked(piece)[::-1])
    both.sort()
    starts, stream = row_starts(both, len(pairs)), Stream.from_seed(0).child("clustering")

    def closed_share(centres: Ids, own: Stream) -> float:
        degrees = starts[centres + 1] - starts[centres]
        first = below_each(own.child(1).words(len(centres)), degrees)
        second = (first + 1 + below_each(own.child(2).words(len(centres)), degrees - 1)) % degrees
        ends = (unpacked(both[starts[centres] + place])[1] for place in (first, second))
        return float(contains(keys, np.sort(unordered(*ends))).mean())

    eligible, words = np.flatnonzero(pairs), stream.words(SAMPLED_PAIRS)
    average = (
        closed_share(eligible[below(words, len(eligible))], stream.child("nodes"))
        * len(eligible)
        / len(pairs)
    )
    transitivity = closed_share(Weighted(pairs).draw(words), stream.child("pairs"))
    return Clustering(average, transitivity, round(transitivity * pairs.sum() / 3), True)

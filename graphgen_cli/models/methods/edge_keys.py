"""An undirected edge as one integer, so that a sorted array is a set of edges."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from graphgen_cli.columns import Array
from graphgen_cli.execution.threads import spread
from graphgen_cli.graph import BATCH_ROWS, Batches, EdgeBatch, Ids, batch_count

Keys = NDArray[np.int64]
Mask = NDArray[np.bool_]

MAX_KEYED_NODES = 1 << 31
_LOW_HALF = (1 << 32) - 1
_SORTED_AT_ONCE = 1 << 21
_LOOKED_UP_AT_ONCE = 1 << 13


def keys_of(first: Ids, second: Ids) -> Keys:
    keys: Keys = np.minimum(first, second)
    keys <<= 32
    keys |= np.maximum(first, second)
    return keys


def ends_of(keys: Keys) -> tuple[Ids, Ids]:
    """The lower ends and the higher ends."""
    return keys >> 32, keys & _LOW_HALF


def are_loops(keys: Keys) -> Mask:
    loops: Mask = np.equal(*ends_of(keys))
    return loops


def are_in(ordered: Array, keys: Array) -> Mask:
    """Both are sorted, so a piece of `keys` is looked for in only a piece of `ordered`."""
    if not len(ordered) or not len(keys):
        return np.zeros(len(keys), np.bool_)

    def look_up(start: int) -> Mask:
        piece = keys[start : start + _LOOKED_UP_AT_ONCE]
        low = min(int(ordered.searchsorted(piece[0])), len(ordered) - 1)
        window = ordered[low : ordered.searchsorted(piece[-1]) + 1]
        found: Mask = window.take(window.searchsorted(piece), mode="clip") == piece
        return found

    starts = range(0, len(keys), _LOOKED_UP_AT_ONCE)
    return np.concatenate(list((spread if len(keys) > BATCH_ROWS else map)(look_up, starts)))


def relabel(keys: Keys, labels: Ids) -> None:
    def piece(start: int) -> None:
        low, high = ends_of(keys[start : start + BATCH_ROWS])
        keys[start : start + BATCH_ROWS] = keys_of(labels.take(low), labels.take(high))

    list(spread(piece, range(0, len(keys), BATCH_ROWS)))


def sort_on_threads(values: Keys) -> None:
    if len(values) <= _SORTED_AT_ONCE:
        values.sort()
        return

    def halves(piece: Keys) -> tuple[Keys, Keys]:
        middle = len(piece) // 2
        piece.partition(middle)
        return piece[:middle], piece[middle:]

    pieces = [values]
    while len(pieces[0]) > _SORTED_AT_ONCE:
        pieces = [half for both in spread(halves, pieces) for half in both]
    list(spread(np.ndarray.sort, pieces))


def batches_of(expected_count: int, make_keys: Callable[[], Keys]) -> Batches[EdgeBatch]:
    """The edges that `make_keys` gives on each reading, in equal shares."""
    count = batch_count(expected_count)

    def batch(keys: Keys, index: int) -> EdgeBatch:
        return EdgeBatch(*ends_of(keys[len(keys) * index // count : len(keys) * (index + 1) // count]))

    def tasks() -> Iterator[Callable[[], EdgeBatch]]:
        if count:
            keys = make_keys()
            yield from (partial(batch, keys, index) for index in range(count))

    return Batches.sequential(count, tasks)

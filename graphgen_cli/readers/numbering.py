"""Number the nodes from 0: those that are listed in their order, then those that only edges name."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from graphgen_cli.columns import Array, Picks, Positions, Texts, concatenate
from graphgen_cli.graph import BATCH_ROWS, Ids
from graphgen_cli.held import narrow_type
from graphgen_cli.randomness.subsets import sorted_distinct
from graphgen_cli.readers.files import UnreadableError
from graphgen_cli.readers.groups import Keys, numbered
from graphgen_cli.readers.separated import MAX_ID_BYTES, spelled_out

_STEP = 16 * BATCH_ROWS


@dataclass(frozen=True)
class Numbering:
    count: int
    ids: Ids | Texts | None
    """None if each node's id is its number."""
    ends: list[Array]


def number_nodes(listed: Sequence[Keys], ends: Sequence[Keys]) -> Numbering:
    columns = [column for column in (*listed, *ends) if len(column)]
    if all(isinstance(column, np.ndarray) for column in columns):
        arrays = [
            [np.asarray(c) if len(c) else np.empty(0, np.int32) for c in each] for each in (listed, ends)
        ]
        return _of_integers(np.concatenate([np.empty(0, np.int64), *arrays[0]]), arrays[1])
    return _of_texts(listed, ends)


def are_whole(floats: Array) -> bool:
    """And small enough that no two integers became one of them."""
    return bool(((floats == np.floor(floats)) & (np.abs(floats) < 2.0**53)).all())


def check_id_lengths(ids: Texts) -> None:
    if len(wrong := np.flatnonzero((ids.lengths == 0) | (ids.lengths > MAX_ID_BYTES))):
        raise UnreadableError(
            f"an id has 1 to {MAX_ID_BYTES:,} bytes, got {ids[wrong[:1]].tolist()[0]!r:.60}. Fix it."
        )


def _of_integers(listed: Ids, ends: list[Array]) -> Numbering:
    """Unlisted nodes are in the order of their ids."""
    own = np.sort(listed)
    if len(twice := own[1:][own[1:] == own[:-1]]):
        raise _listed_twice(int(twice[0]))
    columns = [column for column in (own, *ends) if len(column)]
    least, greatest = (
        min((int(c.min()) for c in columns), default=0),
        max((int(c.max()) for c in columns), default=-1),
    )
    is_dense = least >= 0 and greatest < 4 * sum(map(len, columns)) + 1000
    if is_dense:
        unlisted = np.zeros(greatest + 1, np.bool_)
        for piece in _pieces(ends):
            unlisted[piece] = True
        unlisted[listed] = False
        ids = np.concatenate([listed, np.flatnonzero(unlisted)])
    else:
        named = sorted_distinct(np.concatenate([own, *map(sorted_distinct, _pieces(ends))]))
        ids = np.concatenate([listed, np.delete(named, named.searchsorted(own))])
    if is_dense and np.array_equal(ids, np.arange(len(ids))):
        return Numbering(len(ids), None, ends)

    numbers: Array = np.empty(greatest + 1 if is_dense else len(ids), narrow_type(len(ids)))
    numbers[ids if is_dense else named.searchsorted(ids)] = np.arange(len(ids))

    def renumbered(column: Array) -> Array:
        pieces = (numbers[piece if is_dense else _places(named, piece)] for piece in _pieces([column]))
        return np.concatenate([numbers[:0], *pieces])

    return Numbering(len(ids), ids, [*map(renumbered, ends)])


def _places(ordered: Ids, values: Array) -> Positions:
    """A bisection is several times faster for values in order."""
    order, places = values.argsort(), np.empty(len(values), np.int64)
    places[order] = ordered.searchsorted(values[order])
    return places


def _pieces(columns: Sequence[Array]) -> list[Array]:
    return [column[start : start + _STEP] for column in columns for start in range(0, len(column), _STEP)]


def _of_texts(listed: Sequence[Keys], ends: Sequence[Keys]) -> Numbering:
    """Unlisted nodes are in the order in which the edges first name them."""
    numbers: dict[Any, int] = {}
    for column in map(_as_text, listed):
        first = len(numbers)
        if len(twice := np.flatnonzero(numbered(column, numbers) != np.arange(first, first + len(column)))):
            raise _listed_twice(column[twice[:1]].tolist()[0])
    numbered_ends: list[Array] = []
    for sources, targets in zip(ends[::2], ends[1::2], strict=True):
        both: Array = np.empty((len(sources), 2), narrow_type(len(numbers) + 2 * len(sources)))
        for start in range(0, len(sources), BATCH_ROWS):
            pair = [_as_text(column[start : start + BATCH_ROWS]) for column in (sources, targets)]
            alternating = np.arange(2 * len(pair[0])).reshape(2, -1).T.reshape(-1)
            both[start : start + BATCH_ROWS] = numbered(concatenate(pair)[alternating], numbers).reshape(
                -1, 2
            )
        numbered_ends += [both[:, 0], both[:, 1]]
    return Numbering(len(numbers), Texts.of(numbers), numbered_ends)


def _as_text(column: Keys) -> Texts | Picks:
    return spelled_out(column) if isinstance(column, np.ndarray) else column


def _listed_twice(node: object) -> UnreadableError:
    return UnreadableError(f"the node {node!r:.60} is listed twice. Remove one, or give it another id.")

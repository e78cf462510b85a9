"""What a generator is once its arguments are read: a function from rows to a column."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from graphgen_cli.columns import ColumnType, Positions, Texts, Values
from graphgen_cli.randomness.permutations import Permutation
from graphgen_cli.randomness.streams import Stream, below

MAX_CAPACITY = 1 << 62

Draw = Callable[[Stream, Positions], Values]
"""A row's value depends only on the stream and the row's key, so rows can be drawn in any grouping."""


@dataclass(frozen=True)
class Draws:
    kind: ColumnType
    draw: Draw
    distinct: Callable[[int], Draw] | None = None
    """For so many rows, a draw that gives no two of their numbers the same value."""
    capacity: int = MAX_CAPACITY
    """The most rows that `distinct` can serve."""
    counts_rows: bool = False
    """Whether `draw` too needs the rows' numbers as their keys."""
    width: int = 1
    """About how many times eight bytes a value takes."""
    specimens: Texts | None = None
    """For text: as `NodeTable.specimens`."""
    bounds: tuple[int, int] | None = None
    """The least and the greatest integer, or the days since 1970 of the first and the last date."""
    is_open_ended: bool = False
    """Whether the greatest integer is only where a long tail is cut."""
    at: Callable[[Positions], Values] | None = None
    """Where the values are equally likely, those with these numbers."""


def evenly(kind: ColumnType, size: int, at: Callable[[Positions], Values], **facts: Any) -> Draws:
    """`at` numbers `size` different values, which are equally likely."""
    return Draws(
        kind,
        lambda stream, keys: at(indices(stream, keys, size)),
        lambda rows: lambda stream, numbers: at(Permutation(stream, size).at(numbers)),
        size,
        at=at,
        **facts,
    )


def indices(stream: Stream, keys: Positions, size: int) -> Positions:
    """Uniform below `size`, which is at most 2⁶⁴. Those from 2⁶³ on wrap round to negative numbers."""
    words = stream.words_at(keys)
    if size == 1 << 64:
        return words.view(np.int64)
    if size > 1 << 32:
        # The remainder alone would favour the low values of a range this wide.
        limit, attempt = (1 << 64) // size * size - 1, 0
        while (excess := words > limit).any():
            attempt += 1
            words[excess] = stream.child(attempt).words_at(keys[excess])
    return below(words, size)


def item_keys(stream: Stream, keys: Positions, length: int) -> Positions:
    """A row of keys for each list. They start at a random place, so no two lists share any."""
    result: Positions = stream.child("lists").words_at(keys).view(np.int64)[:, None] + np.arange(length)
    return result

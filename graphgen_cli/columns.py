"""The types of property, and the columns that hold a batch of their values."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Bytes = NDArray[np.uint8]
Positions = NDArray[np.int64]

PADDING = 0xFF
"""Fills a matrix of text out to its width. It never occurs in UTF-8."""


class ColumnType(Enum):
    """What a property holds. Manifests store these names."""

    INTEGER = "integer"
    FLOAT = "float"
    BOOLEAN = "boolean"
    TEXT = "text"
    """`Texts` or `Picks`."""
    DATE = "date"
    """datetime64[D], in the years 1 to 9999."""
    DATETIME = "datetime"
    """datetime64[us] in UTC, in the years 1 to 9999."""

    # A row of floats for each value, in the order of POINT_AXES.
    POINT = "point"
    POINT_3D = "3d point"
    CARTESIAN_POINT = "cartesian point"
    CARTESIAN_POINT_3D = "3d cartesian point"

    # `Lists`, or a two-dimensional array of numbers where the lists are equally long.
    INTEGER_LIST = "integer list"
    FLOAT_LIST = "float list"
    BOOLEAN_LIST = "boolean list"
    TEXT_LIST = "text list"

    # Only passed on, never computed with, so `Texts` in ISO 8601.
    ZONED_DATETIME = "zoned datetime"
    LOCAL_DATETIME = "local datetime"
    TIME = "time"
    LOCAL_TIME = "local time"
    DURATION = "duration"


POINT_AXES = {
    ColumnType.POINT: ("longitude", "latitude"),
    ColumnType.POINT_3D: ("longitude", "latitude", "height"),
    ColumnType.CARTESIAN_POINT: ("x", "y"),
    ColumnType.CARTESIAN_POINT_3D: ("x", "y", "z"),
}
ITEM_TYPES = {
    ColumnType.INTEGER_LIST: ColumnType.INTEGER,
    ColumnType.FLOAT_LIST: ColumnType.FLOAT,
    ColumnType.BOOLEAN_LIST: ColumnType.BOOLEAN,
    ColumnType.TEXT_LIST: ColumnType.TEXT,
}
LIST_TYPES = {item: kind for kind, item in ITEM_TYPES.items()}
PYTHON_TYPES = {
    bool: ColumnType.BOOLEAN,
    int: ColumnType.INTEGER,
    float: ColumnType.FLOAT,
    str: ColumnType.TEXT,
}
ARRAY_TYPES = {
    ColumnType.INTEGER: "int64",
    ColumnType.FLOAT: "float64",
    ColumnType.BOOLEAN: "bool",
    ColumnType.DATE: "datetime64[D]",
    ColumnType.DATETIME: "datetime64[us]",
}


@dataclass(frozen=True, eq=False)
class Texts:
    """UTF-8 strings, end to end. Offsets run from 0 to the length of `data`."""

    data: Bytes
    offsets: Positions

    @staticmethod
    def of(strings: Iterable[str]) -> Texts:
        encoded = [string.encode() for string in strings]
        lengths = np.fromiter(map(len, encoded), np.int64, len(encoded))
        return Texts(np.frombuffer(b"".join(encoded), np.uint8), offsets_of(lengths))

    @staticmethod
    def from_cells(cells: Bytes, lengths: Array | None = None) -> Texts:
        """From a matrix with a row for each string, and padding anywhere. Known lengths save a pass."""
        kept = cells != PADDING
        if lengths is None:
            lengths = kept.view(np.uint8).sum(axis=1, dtype=np.uint32)
        return Texts(cells.reshape(-1)[kept.reshape(-1)], offsets_of(lengths))

    @cached_property
    def lengths(self) -> Positions:
        return np.diff(self.offsets)

    @cached_property
    def cells(self) -> Bytes:
        """A matrix with a row for each string, as wide as the longest."""
        width = int(self.lengths.max(initial=0))
        if len(self.data) == len(self) * width:
            return self.data.reshape(len(self), width)
        cells = np.full(len(self) * width, PADDING, np.uint8)
        small = np.min_scalar_type(width)
        cells[(np.arange(width, dtype=small) < self.lengths.astype(small)[:, None]).reshape(-1)] = self.data
        return cells.reshape(-1, width)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, rows: slice | Positions) -> Texts:
        items, offsets = _select(self.offsets, rows)
        return Texts(self.data[items], offsets)

    def tolist(self) -> list[str]:
        data, bounds = self.data.tobytes(), pairwise(self.offsets.tolist())
        if data.isascii():
            text = data.decode()
            return [text[start:stop] for start, stop in bounds]
        return [data[start:stop].decode() for start, stop in bounds]


@dataclass(frozen=True, eq=False)
class Picks:
    """Strings that repeat: row i is entry `codes[i]` of the vocabulary."""

    vocabulary: Texts
    codes: Positions

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, rows: slice | Positions) -> Picks:
        return Picks(self.vocabulary, self.codes[rows])

    def tolist(self) -> list[str]:
        if len(self.vocabulary) > len(self):
            return as_texts(self).tolist()
        return list(map(self.vocabulary.tolist().__getitem__, self.codes.tolist()))


@dataclass(frozen=True, eq=False)
class Lists:
    """Lists of any lengths, end to end. Offsets run from 0 to the number of items."""

    items: Array | Texts
    offsets: Positions

    @cached_property
    def lengths(self) -> Positions:
        return np.diff(self.offsets)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, rows: slice | Positions) -> Lists:
        items, offsets = _select(self.offsets, rows)
        return Lists(self.items[items], offsets)

    def tolist(self) -> list[list[Any]]:
        items = self.items.tolist()
        return [items[start:stop] for start, stop in pairwise(self.offsets.tolist())]


Values = Array | Texts | Picks | Lists


@dataclass(frozen=True, eq=False)
class Gapped:
    """A column in which some values are missing. Those rows of `values` hold anything of the type."""

    values: Values
    present: NDArray[np.bool_]

    def __len__(self) -> int:
        return len(self.present)

    def __getitem__(self, rows: slice | Positions) -> Gapped:
        return Gapped(self.values[rows], self.present[rows])

    def tolist(self) -> list[Any]:
        values: list[Any] = self.values.tolist()
        for row in np.flatnonzero(~self.present).tolist():
            values[row] = None
        return values


Column = Values | Gapped
"""Each kind has `len`, `tolist`, and indexing by a slice or by an array of positions."""


def values_of(column: Column) -> Values:
    return column.values if isinstance(column, Gapped) else column


def as_texts(column: Texts | Picks) -> Texts:
    return column.vocabulary[column.codes] if isinstance(column, Picks) else column


def as_lists(column: Array | Lists) -> Lists:
    if isinstance(column, Lists):
        return column
    return Lists(column.reshape(-1), np.arange(len(column) + 1, dtype=np.int64) * column.shape[1])


def offsets_of(lengths: Array) -> Positions:
    offsets = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=offsets[1:])
    return offsets


def column_of(values: Sequence[Any], kind: ColumnType) -> Column:
    """The reverse of `tolist`. None is a missing value."""
    present = np.fromiter((value is not None for value in values), np.bool_, len(values))
    if not present.all():
        filler = _filler(kind)
        return Gapped(_values_of([filler if value is None else value for value in values], kind), present)
    return _values_of(values, kind)


def concatenate(columns: Sequence[Column]) -> Column:
    """One or more columns of the same type, as one."""
    if len(columns) == 1:
        return columns[0]
    values: Values = _concatenate([values_of(column) for column in columns])
    if not any(isinstance(column, Gapped) for column in columns):
        return values
    masks = [c.present if isinstance(c, Gapped) else np.ones(len(c), np.bool_) for c in columns]
    return Gapped(values, np.concatenate(masks))


def word_count(column: Column) -> int:
    """The column's size, with a number or eight bytes of text as one. Stored load plans rest on it."""
    values = values_of(column)
    if isinstance(values, Picks):
        return len(values) + int(values.vocabulary.lengths[values.codes].sum()) // 8
    if isinstance(values, Texts):
        return len(values) + len(values.data) // 8
    if isinstance(values, Lists):
        return len(values) + word_count(values.items)
    return values.size


def _filler(kind: ColumnType) -> Any:
    if kind in POINT_AXES:
        return [0.0] * len(POINT_AXES[kind])
    return [] if kind in ITEM_TYPES else 0 if kind in ARRAY_TYPES else ""


def _values_of(values: Sequence[Any], kind: ColumnType) -> Values:
    if kind in POINT_AXES:
        return np.array(values, np.float64).reshape(len(values), len(POINT_AXES[kind]))
    if kind in ITEM_TYPES:
        items, item_kind = [item for row in values for item in row], ITEM_TYPES[kind]
        flat = Texts.of(items) if item_kind is ColumnType.TEXT else np.array(items, ARRAY_TYPES[item_kind])
        return Lists(flat, offsets_of(np.fromiter(map(len, values), np.int64, len(values))))
    return np.array(values, ARRAY_TYPES[kind]) if kind in ARRAY_TYPES else Texts.of(values)


def _concatenate(parts: Sequence[Any]) -> Any:
    first = parts[0]
    if all(isinstance(part, np.ndarray) and part.shape[1:] == first.shape[1:] for part in parts):
        return np.concatenate(parts)
    if all(isinstance(part, Picks) and part.vocabulary is first.vocabulary for part in parts):
        return Picks(first.vocabulary, np.concatenate([part.codes for part in parts]))
    is_text = isinstance(first, Texts | Picks)
    parts = [as_texts(part) if is_text else as_lists(part) for part in parts]
    offsets = offsets_of(np.concatenate([np.diff(part.offsets) for part in parts]))
    if is_text:
        return Texts(np.concatenate([part.data for part in parts]), offsets)
    return Lists(_concatenate([part.items for part in parts]), offsets)


def _select(offsets: Positions, rows: slice | Positions) -> tuple[slice | Positions, Positions]:
    """Where these rows' items are, and their offsets once they are taken out."""
    if isinstance(rows, slice):
        start, stop, _ = rows.indices(len(offsets) - 1)
        own = offsets[start : max(start, stop) + 1]
        return slice(own[0], own[-1]), own - own[0]
    starts = offsets[rows]
    lengths = offsets[rows + 1] - starts
    own = offsets_of(lengths)
    items = (starts - own[:-1]).repeat(lengths)
    items += np.arange(len(items))
    return items, own

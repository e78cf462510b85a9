"""Rows that share their labels or their type, as readers hand them over."""

from array import array
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from graphgen_cli.columns import (
    Array,
    Column,
    ColumnType,
    Gapped,
    Lists,
    Picks,
    Positions,
    Texts,
    offsets_of,
    values_of,
)
from graphgen_cli.graph import BATCH_ROWS
from graphgen_cli.held import Typed
from graphgen_cli.machine import WORKING_BYTES, describe_bytes, usable_memory
from graphgen_cli.readers.files import UnreadableError

MAX_TABLES, MAX_PROPERTIES = 2000, 10_000
Keys = Array | Texts | Picks
"""Ids as they were written."""
JointType = Callable[[ColumnType, list[Any], ColumnType, Any], ColumnType | None]
"""From a property's type and values so far, and a new type and value, a type that holds all, if any does."""


@dataclass(frozen=True)
class Group:
    tags: tuple[str, ...]
    """Labels, or one type."""
    keys: tuple[Keys, ...]
    """The ids, or the sources and the targets."""
    columns: Typed = field(default_factory=dict)
    unique: frozenset[str] = frozenset()

    def __len__(self) -> int:
        return len(self.keys[0])

    def __getitem__(self, rows: Positions) -> "Group":
        """Without the properties that none of these rows has."""
        columns = {name: (kind, column[rows]) for name, (kind, column) in self.columns.items()}
        kept = {name: pair for name, pair in columns.items() if has_values(pair[1])}
        return replace(self, keys=tuple(keys[rows] for keys in self.keys), columns=kept)

    def split(self, column: Column, tags_of: Callable[[Any], tuple[str, ...]]) -> list["Group"]:
        """By a column of text, or of lists of text, that gives each row's tags."""
        numbers: dict[Any, int] = {}
        codes = numbered(column, numbers)
        tags: dict[tuple[str, ...], int] = {}
        places = [tags.setdefault(tags_of(text or ""), len(tags)) for text in numbers]
        check_table_count(len(tags))
        codes = np.array(places, np.int64)[codes]
        if len(tags) < 2:
            return [replace(self, tags=next(iter(tags), self.tags))]
        parts = np.split(codes.argsort(kind="stable"), np.bincount(codes).cumsum()[:-1])
        return [replace(self[rows], tags=own) for own, rows in zip(tags, parts, strict=True)]


@dataclass
class Contents:
    nodes: list[Group]
    edges: list[Group]
    directed: bool | None = None
    """None if the source does not tell."""


def check_table_count(count: int) -> None:
    if count > MAX_TABLES:
        raise UnreadableError(
            f"it has more than the limit of {MAX_TABLES:,} sets of labels and types. "
            "If a column `type` or `labels` is a plain property, add --column-type NAME=text."
        )


def check_property_count(count: int) -> None:
    if count > MAX_PROPERTIES:
        raise UnreadableError(f"it has more than the limit of {MAX_PROPERTIES:,} properties. Remove some.")


def check_memory(size: int) -> None:
    """For what a small file can make large, such as a long value that every row refers to."""
    if size > WORKING_BYTES and 2 * size > (usable := usable_memory()):
        raise UnreadableError(
            f"its values need about {describe_bytes(2 * size)} of memory, and {describe_bytes(usable)} is "
            "available. Leave some rows or properties out."
        )


def spread(column: Column, present: Array) -> Column:
    """From a value for each row that is `present`, and at least one, to a column of all the rows."""
    if present.all():
        return column
    values, has_value = values_of(column), present.copy()
    if isinstance(column, Gapped):
        has_value[present] = column.present
    if isinstance(values, Texts | Lists):
        # Filling a gap with its neighbour would copy a long value many times over.
        lengths = np.zeros(len(present), np.int64)
        lengths[present] = values.lengths
        return Gapped(replace(values, offsets=offsets_of(lengths)), has_value)
    return Gapped(values[np.maximum(present.cumsum() - 1, 0)], has_value)


def skipped(rows: int) -> tuple[ColumnType, Column]:
    """Stands for a property that the user leaves out, until the names in --column-type are checked."""
    return ColumnType.BOOLEAN, np.zeros(rows, np.bool_)


def has_values(column: Column) -> bool:
    return bool(column.present.any()) if isinstance(column, Gapped) else len(column) > 0


def numbered(column: Column, numbers: dict[Any, int]) -> Positions:
    """Each value's number. Values that are new get the next ones."""
    result = np.empty(len(column), np.int64)
    for start in range(0, len(column), BATCH_ROWS):
        values: list[Any] = column[start : start + BATCH_ROWS].tolist()
        if isinstance(values_of(column), Lists):
            values = [tuple(value or ()) for value in values]
        result[start : start + len(values)] = [numbers.setdefault(value, len(numbers)) for value in values]
    return result


@dataclass
class Gathered:
    """One group's rows as Python values."""

    tags: tuple[str, ...]
    keys: list["array[int]"]
    lines: "array[int]" = field(default_factory=lambda: array("q"))
    kinds: dict[str, ColumnType] = field(default_factory=dict)
    values: dict[str, tuple["array[int]", list[Any]]] = field(default_factory=dict)
    """For each property, the rows that have it and their values."""

    def columns(self, convert: Callable[[str, ColumnType, list[Any], Sequence[int]], Column]) -> Typed:
        """`convert` gets a property's name, type, values and lines."""
        columns: dict[str, tuple[ColumnType, Column]] = {}
        lines = np.asarray(self.lines)
        # A property takes room in every row, however few have it.
        check_memory(9 * len(lines) * len(self.values))
        for name, (rows, values) in self.values.items():
            present = np.zeros(len(lines), np.bool_)
            present[np.asarray(rows)] = True
            column = convert(name, self.kinds[name], values, lines[present].tolist())
            columns[name] = self.kinds[name], spread(column, present)
        return columns


class Gatherer:
    """Sorts rows that come one at a time. A property with two types makes two groups."""

    def __init__(self, joint_type: JointType = lambda kind, values, other, value: None) -> None:
        self._joint_type = joint_type
        self._groups: dict[Hashable, list[Gathered]] = {}
        self._count = 0

    def add(
        self,
        tags: tuple[str, ...],
        keys: Sequence[int],
        line: int,
        properties: Mapping[str, tuple[ColumnType, Any]],
    ) -> None:
        groups = self._groups.setdefault(tags, [])
        for group in groups:
            joint = {
                name: self._joint_type(group.kinds[name], group.values[name][1], kind, value)
                for name, (kind, value) in properties.items()
                if group.kinds.get(name, kind) is not kind
            }
            if None not in joint.values():
                group.kinds |= {name: kind for name, kind in joint.items() if kind}
                break
        else:
            self._count += 1
            check_table_count(self._count)
            groups.append(group := Gathered(tags, [array("q") for _ in keys]))
        for name, (kind, value) in properties.items():
            if name not in group.kinds:
                group.kinds[name], group.values[name] = kind, (array("q"), [])
                check_property_count(len(group.kinds))
            rows, values = group.values[name]
            rows.append(len(group.lines))
            values.append(value)
        for column, key in zip(group.keys, keys, strict=True):
            column.append(key)
        group.lines.append(line)

    def __iter__(self) -> Iterator[Gathered]:
        return (group for groups in self._groups.values() for group in groups)

"""How ids and property values read in the text formats."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from graphgen_cli.columns import (
    ITEM_TYPES,
    POINT_AXES,
    Array,
    Column,
    ColumnType,
    Gapped,
    Lists,
    Picks,
    Texts,
    Values,
    as_lists,
    as_texts,
    values_of,
)
from graphgen_cli.graph import Graph, Ids
from graphgen_cli.text_rows import Cells, Field, Integers, Where, join_texts, picked
from graphgen_cli.writers.dates import date_fields, datetime_fields
from graphgen_cli.writers.escaping import joined, json_strings, surround
from graphgen_cli.writers.floats import FloatLists, Floats

Fields = Sequence[Field | bytes]

LIST_SEPARATOR = b";"
_BOOLEANS = Texts.of(["false", "true"])
_NUMBER_BYTES = 25
_SHORT_ID_BYTES = 48


@dataclass(frozen=True)
class Style:
    """What a format does its own way."""

    escape: Callable[[Texts], Texts]
    missing: bytes = b""
    empty_list: bytes = b""
    text_lists: Callable[[Texts, Ids], Texts] | None = None
    """From the items and the offsets. By default, each list is a JSON array that is escaped as text."""
    points: Callable[[Array, ColumnType], Fields] | None = None
    """By default, a point is the list of its coordinates."""


class IdText:
    """The ids of a graph's nodes: their numbers, or those that the graph came with."""

    def __init__(self, graph: Graph, escape: Callable[[Texts], Texts]) -> None:
        given = graph.given_ids
        self._given = escape(given) if isinstance(given, Texts) else given
        self._is_short = isinstance(self._given, Texts) and widest(self._given) <= _SHORT_ID_BYTES

    def __call__(self, nodes: Ids) -> Field:
        if isinstance(self._given, Texts):
            return picked(self._given, nodes) if self._is_short else Cells(self._given[nodes].cells)
        return Integers(nodes if self._given is None else self._given[nodes])


def value_fields(values: Values, kind: ColumnType, style: Style) -> Fields:
    if isinstance(values, Picks) and len(values.vocabulary) <= len(values):
        return [picked(style.escape(values.vocabulary), values.codes)]
    if isinstance(values, Picks | Texts):
        return [Cells(style.escape(as_texts(values)).cells)]
    if isinstance(values, Lists) or kind in ITEM_TYPES:
        return _list_fields(values, kind, style)
    if kind in POINT_AXES:
        return style.points(values, kind) if style.points else [FloatLists(values, LIST_SEPARATOR)]
    return _SCALARS[kind](values)


def where_present(column: Column, fields: Fields, otherwise: bytes = b"") -> Fields:
    return [Where(column.present, fields, otherwise)] if isinstance(column, Gapped) else fields


def separated(
    separator: bytes, properties: Mapping[str, Column], columns: Mapping[str, ColumnType], style: Style
) -> Iterator[Field | bytes]:
    """Each of the columns after a separator. One that the batch lacks is missing throughout."""
    for name, kind in columns.items():
        yield separator
        if (column := properties.get(name)) is None:
            yield style.missing
        else:
            yield from where_present(column, value_fields(values_of(column), kind, style), style.missing)


def widest(column: Column) -> int:
    """About how many bytes the column's longest value takes as text."""
    values = values_of(column)
    if isinstance(values, Picks):
        return widest(values.vocabulary)
    if isinstance(values, Lists) and isinstance(values.items, Texts):
        return int((np.diff(values.items.offsets[values.offsets]) + 3 * values.lengths).max(initial=0))
    if isinstance(values, Texts | Lists):
        return int(values.lengths.max(initial=0)) * (1 if isinstance(values, Texts) else _NUMBER_BYTES)
    return _NUMBER_BYTES * int(np.prod(values.shape[1:]))


def _list_fields(values: Array | Lists, kind: ColumnType, style: Style) -> Fields:
    if kind is ColumnType.FLOAT_LIST and isinstance(values, np.ndarray) and values.size:
        return [FloatLists(values, LIST_SEPARATOR)]
    lists = as_lists(values)
    items, offsets = lists.items, lists.offsets
    if isinstance(items, Texts):
        if style.text_lists is None:
            return [
                Cells(style.escape(surround(joined(json_strings(items), offsets, b","), b"[", b"]")).cells)
            ]
        rows = style.text_lists(items, offsets)
    elif len(items):
        follows = np.ones(len(items) + 1, np.bool_)
        follows[offsets] = False
        fields = [Where(follows[:-1], [LIST_SEPARATOR]), *_SCALARS[ITEM_TYPES[kind]](items)]
        texts = join_texts(fields, len(items))
        rows = Texts(texts.data, texts.offsets[offsets])
    else:
        return [style.empty_list]
    return [Where(lists.lengths > 0, [Cells(rows.cells)], style.empty_list)]


_SCALARS: dict[ColumnType, Callable[[Array], Fields]] = {
    ColumnType.INTEGER: lambda values: [Integers(values)],
    ColumnType.FLOAT: lambda values: [Floats(values)],
    ColumnType.BOOLEAN: lambda values: [picked(_BOOLEANS, values.astype(np.int64))],
    ColumnType.DATE: date_fields,
    ColumnType.DATETIME: datetime_fields,
}

"""Columns as Arrow arrays. Importing this needs the `parquet` extra."""

from collections.abc import Sequence
from typing import Any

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
    as_lists,
    as_texts,
    values_of,
)
from graphgen_cli.errors import InputError
from graphgen_cli.extras import needing
from graphgen_cli.graph import Table
from graphgen_cli.iso_times import as_datetimes, fits_datetime

with needing("pyarrow", "Parquet"):
    import pyarrow as pa
    import pyarrow.parquet as pq

__all__ = ["Field", "pa", "pq"]

_SCALAR_TYPES = {
    ColumnType.INTEGER: pa.int64(),
    ColumnType.FLOAT: pa.float64(),
    ColumnType.BOOLEAN: pa.bool_(),
    ColumnType.DATE: pa.date32(),
    ColumnType.DATETIME: pa.timestamp("us", "UTC"),
}


class Field:
    """One column of these tables, as Arrow holds it."""

    def __init__(self, name: str, kind: ColumnType, tables: Sequence[Table] = ()) -> None:
        self.name, self._kind = name, kind
        self._is_timestamp = kind is ColumnType.LOCAL_DATETIME and fits_datetime(name, tables)
        self.type = pa.timestamp("us") if self._is_timestamp else _arrow_type(kind)

    def array(self, column: Column) -> Any:
        if self._is_timestamp:
            return _to_arrow(as_datetimes(column), ColumnType.DATETIME).view(self.type)
        return _to_arrow(column, self._kind)


def _arrow_type(kind: ColumnType) -> Any:
    if kind in POINT_AXES:
        return pa.struct([(axis, pa.float64()) for axis in POINT_AXES[kind]])
    if kind in ITEM_TYPES:
        return pa.list_(_arrow_type(ITEM_TYPES[kind]))
    return _SCALAR_TYPES.get(kind, pa.string())


def _to_arrow(column: Column, kind: ColumnType) -> Any:
    """From buffers, since `pyarrow.array` imports pandas where that is installed."""
    values, children = values_of(column), None
    buffers: list[Array] = []
    if isinstance(values, Picks) and len(values.vocabulary) <= len(values):
        codes = Gapped(values.codes, column.present) if isinstance(column, Gapped) else values.codes
        return _to_arrow(values.vocabulary, kind).take(_to_arrow(codes, ColumnType.INTEGER))
    if isinstance(values, Picks | Texts):
        texts = as_texts(values)
        buffers = [_narrow(texts.offsets), texts.data]
    elif isinstance(values, Lists) or kind in ITEM_TYPES:
        lists = as_lists(values)
        buffers, children = [_narrow(lists.offsets)], [_to_arrow(lists.items, ITEM_TYPES[kind])]
    elif kind in POINT_AXES:
        children = [_to_arrow(axis, ColumnType.FLOAT) for axis in values.T]
    elif kind is ColumnType.BOOLEAN:
        buffers = [_bits(values)]
    else:
        numbers = values.view(np.int64)
        buffers = [numbers.astype(np.int32) if kind is ColumnType.DATE else numbers]
    validity = pa.py_buffer(_bits(column.present)) if isinstance(column, Gapped) else None
    own = [pa.py_buffer(np.ascontiguousarray(buffer)) for buffer in buffers]
    return pa.Array.from_buffers(_arrow_type(kind), len(values), [validity, *own], children=children)


def _bits(flags: Array) -> Array:
    return np.packbits(flags, bitorder="little")


def _narrow(offsets: Array) -> Array:
    if offsets[-1] >= 1 << 31:
        raise InputError("parquet cannot hold 2 GiB of one property in 65,536 rows. Choose csv.")
    return offsets.astype(np.int32)

"""Columns as Arrow arrays. Importing this needs the `parquet` extra."""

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

with needing("pyarrow", "Parquet"):
    import pyarrow as pa
    import pyarrow.parquet as pq

__all__ = ["arrow_type", "pa", "pq", "to_arrow"]

_SCALAR_TYPES = {
    ColumnType.INTEGER: pa.int64(),
    ColumnType.FLOAT: pa.float64(),
    ColumnType.BOOLEAN: pa.bool_(),
    ColumnType.DATE: pa.date32(),
    ColumnType.DATETIME: pa.timestamp("us", "UTC"),
}


def arrow_type(kind: ColumnType) -> Any:
    if kind in POINT_AXES:
        return pa.struct([(axis, pa.float64()) for axis in POINT_AXES[kind]])
    if kind in ITEM_TYPES:
        return pa.list_(arrow_type(ITEM_TYPES[kind]))
    return _SCALAR_TYPES.get(kind, pa.string())


def to_arrow(column: Column, kind: ColumnType) -> Any:
    """From buffers, since `pyarrow.array` imports pandas where that is installed."""
    values, children = values_of(column), None
    buffers: list[Array] = []
    if isinstance(values, Picks) and len(values.vocabulary) <= len(values):
        codes = Gapped(values.codes, column.present) if isinstance(column, Gapped) else values.codes
        return to_arrow(values.vocabulary, kind).take(to_arrow(codes, ColumnType.INTEGER))
    if isinstance(values, Picks | Texts):
        texts = as_texts(values)
        buffers = [_narrow(texts.offsets), texts.data]
    elif isinstance(values, Lists) or kind in ITEM_TYPES:
        lists = as_lists(values)
        buffers, children = [_narrow(lists.offsets)], [to_arrow(lists.items, ITEM_TYPES[kind])]
    elif kind in POINT_AXES:
        children = [to_arrow(axis, ColumnType.FLOAT) for axis in values.T]
    elif kind is ColumnType.BOOLEAN:
        buffers = [_bits(values)]
    else:
        numbers = values.view(np.int64)
        buffers = [numbers.astype(np.int32) if kind is ColumnType.DATE else numbers]
    validity = pa.py_buffer(_bits(column.present)) if isinstance(column, Gapped) else None
    own = [pa.py_buffer(np.ascontiguousarray(buffer)) for buffer in buffers]
    return pa.Array.from_buffers(arrow_type(kind), len(values), [validity, *own], children=children)


def _bits(flags: Array) -> Array:
    return np.packbits(flags, bitorder="little")


def _narrow(offsets: Array) -> Array:
    if offsets[-1] >= 1 << 31:
        raise InputError("parquet cannot hold 2 GiB of one property in 65,536 rows. Choose csv.")
    return offsets.astype(np.int32)

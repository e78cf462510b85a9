"""A table's batches as plain NumPy arrays, and as lists of Python values."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC
from typing import Any

import numpy as np

from graphgen_cli.columns import POINT_AXES, Array, Column, ColumnType, Gapped, values_of
from graphgen_cli.execution.threads import in_order, worker_count
from graphgen_cli.graph import Batch, Batches, Graph, Table
from graphgen_cli.iso_times import as_datetimes, fits_datetime


def filled_batches(table: Table) -> Iterator[Batch]:
    batches: Batches[Any] = table.batches
    return filter(len, in_order(batches.tasks_from(0), worker_count(None)))


def python_batches(table: Table) -> Iterator[Batch]:
    """With local datetimes as such, not as text."""
    names = [name for name in table.columns if fits_datetime(name, [table])]
    for batch in filled_batches(table):
        yield replace(
            batch, properties={**batch.properties, **{n: as_datetimes(batch.properties[n]) for n in names}}
        )


def array_batches(graph: Graph, table: Table) -> Iterator[tuple[list[Array], dict[str, Array]]]:
    """The ids or the ends, and the properties. All are copies, so the caller cannot change the graph."""
    for batch in python_batches(table):
        keys = map(graph.id_column, batch.keys)
        yield [*map(_as_array, keys)], {name: _as_array(batch.properties[name]) for name in table.columns}


def python_values(column: Column, kind: ColumnType) -> list[Any]:
    """None where a value is missing."""
    values: list[Any] = column.tolist()
    if kind is ColumnType.DATETIME:
        return [value and value.replace(tzinfo=UTC) for value in values]
    if kind in POINT_AXES:
        return [value and dict(zip(POINT_AXES[kind], value, strict=True)) for value in values]
    return values


def _as_array(column: Column) -> Array:
    values = values_of(column)
    array = (
        values.copy() if isinstance(values, np.ndarray) else np.fromiter(values.tolist(), object, len(values))
    )
    if not isinstance(column, Gapped):
        return array
    missing = (
        ~column.present if array.ndim == 1 else (~column.present)[:, None].repeat(array.shape[1], axis=1)
    )
    masked: Array = np.ma.MaskedArray(array, missing)
    return masked

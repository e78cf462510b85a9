"""Add bound properties to a table's batches."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np

from graphgen_cli.graph import (
    BATCH_ROWS,
    Batches,
    EdgeBatch,
    EdgeTable,
    NodeBatch,
    NodeTable,
    batch_count,
)
from graphgen_cli.properties.binding import NodeProperties, Property, Rows
from graphgen_cli.properties.once import Once

B = TypeVar("B", NodeBatch, EdgeBatch)
T = TypeVar("T", NodeTable, EdgeTable)

_BATCH_WORDS = 1 << 20
# A batch's number and a row's place in it share one key.
_PLACE_BITS = 32


def with_node_properties(table: NodeTable, own: NodeProperties) -> NodeTable:
    if not own.properties:
        return table

    def rows(batch: NodeBatch, index: int, start: int, before: int) -> Rows:
        return own.rows(batch.ids)

    unique = table.unique | {name for name, value in own.properties.items() if value.unique}
    batches = _extended(table.batches, table.count, own.properties, rows, lambda index: 0)
    return replace(_declaring(table, own.properties), batches=batches, unique=unique)


def with_edge_properties(
    table: EdgeTable, properties: Mapping[str, Property], batches_before: int = 0, edges_before: int = 0
) -> EdgeTable:
    """The counts are those of earlier tables that have the same properties."""
    if not properties:
        return table

    def rows(batch: EdgeBatch, index: int, start: int, before: int) -> Rows:
        places = np.arange(start, start + len(batch))
        return Rows(
            places + ((batches_before + index) << _PLACE_BITS), places + edges_before + before, batch.keys
        )

    counts_rows = any(value.counts_rows for value in properties.values())
    before = table.edges_before if counts_rows else lambda index: 0
    batches = _extended(table.batches, table.count, properties, rows, before)
    return replace(_declaring(table, properties), batches=batches, edges_before=None)


def _declaring(table: T, properties: Mapping[str, Property]) -> T:
    columns = {name: value.kind for name, value in properties.items()}
    specimens = {name: value.specimens for name, value in properties.items() if value.specimens is not None}
    return replace(table, columns={**table.columns, **columns}, specimens={**table.specimens, **specimens})


def _extended(
    batches: Batches[B],
    count: int,
    properties: Mapping[str, Property],
    rows_of: Callable[[B, int, int, int], Rows],
    rows_before: Callable[[int], int] | None,
) -> Batches[B]:
    """Wide rows cut each batch into parts. With no `rows_before`, the batches are counted in order."""
    words = min(count, BATCH_ROWS) * sum(value.width for value in properties.values())
    parts = max(1, batch_count(words, _BATCH_WORDS))

    def part_of(whole: Callable[[], B], index: int, part: int, before: int | None) -> B:
        batch = whole()
        start = len(batch) * part // parts
        batch = batch[start : len(batch) * (part + 1) // parts]
        rows = rows_of(batch, index, start, rows_before(index) if rows_before else before or 0)
        added = {name: value.values(rows) for name, value in properties.items()}
        return replace(batch, properties={**batch.properties, **added})

    def tasks_from(first: int) -> Iterator[Callable[[], B]]:
        start, before = first // parts if rows_before else 0, 0
        for index, task in enumerate(batches.tasks_from(start), start):
            whole = Once(task)
            for part in range(max(0, first - index * parts), parts):
                yield partial(part_of, whole, index, part, before)
            before += 0 if rows_before else len(whole())

    return Batches(batches.count * parts, tasks_from, batches.can_skip and rows_before is not None)

"""A few rows that stand for a table, found in bounded time however large the table is."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from graphgen_cli.columns import ARRAY_TYPES, ITEM_TYPES, POINT_AXES, Column, ColumnType
from graphgen_cli.graph import Batch, Batches, EdgeBatch, NodeBatch, NodeTable, Table
from graphgen_cli.randomness.streams import Stream, below

_BATCHES = 24
_STAND_IN_ROWS = 1 << 16


@dataclass(frozen=True)
class Sampler:
    node_count: int
    can_replay: bool
    """Whether the graph is small enough to generate from its start."""
    can_hold_state: bool

    def can_read(self, table: Table) -> bool:
        needs_no_state = isinstance(table, NodeTable) and not table.columns
        return self.can_replay or (table.batches.can_skip and (self.can_hold_state or needs_no_state))

    def batches(self, table: Table) -> Iterator[Batch]:
        """All of a short table, evenly spaced batches of a long one, or made-up rows. None is empty."""
        found = False
        for batch in filter(len, _spread(table) if self.can_read(table) else ()):
            found = True
            yield batch
        if not found and table.count:
            yield self._stand_in(table)

    def _stand_in(self, table: Table) -> Batch:
        """Rising ids, uniform targets and random values."""
        rows = min(table.count, _STAND_IN_ROWS)
        stream = Stream.from_seed(0)
        properties = _random_columns(table, stream, rows)
        if isinstance(table, NodeTable):
            first = table.ids.start + (len(table.ids) - rows) // 2
            return NodeBatch(np.arange(first, first + rows, dtype=np.int64), properties)
        step = self.node_count / max(table.count, 1)
        sources = ((np.arange(rows) + (table.count - rows) // 2) * step).astype(np.int64)
        return EdgeBatch(sources, below(stream.words(rows), max(self.node_count, 1)), properties)


def _spread(table: Table) -> Iterator[Batch]:
    batches: Batches[Any] = table.batches
    parts = min(batches.count, _BATCHES)
    middles = [(2 * part + 1) * batches.count // (2 * parts) for part in range(parts)]
    tasks, position = batches.tasks_from(0), 0
    for index in middles:
        yield next(batches.tasks_from(index) if batches.can_skip else islice(tasks, index - position, None))()
        position = index + 1


def _random_columns(table: Table, stream: Stream, rows: int) -> dict[str, Column]:
    def column(name: str, kind: ColumnType) -> Column:
        if name in table.specimens:
            specimens = table.specimens[name]
            return specimens[below(stream.child(name).words(rows), len(specimens))]
        item = ITEM_TYPES.get(kind, kind)
        shape = (rows, len(POINT_AXES.get(kind, "xyz"))) if kind in ITEM_TYPES | POINT_AXES else (rows,)
        words = stream.child(name).words(int(np.prod(shape))).reshape(shape)
        is_float = item is ColumnType.FLOAT or kind in POINT_AXES
        return words / 2.0**64 if is_float else below(words, 1000).astype(ARRAY_TYPES[item])

    return {name: column(name, kind) for name, kind in table.columns.items()}

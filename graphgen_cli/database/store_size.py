"""The size of a graph in Neo4j Community's record stores, and those stores' limits."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from graphgen_cli.columns import Array, ColumnType
from graphgen_cli.database.dense_nodes import Density
from graphgen_cli.execution.sampling import Sampler, Table, row_count
from graphgen_cli.graph import Graph, NodeBatch, NodeTable

_PAGE_BYTES = 8192
_STEP_BYTES = 32 << 20
_RECORD_BYTES = {
    "nodes": 15,
    "relationships": 34,
    "properties": 41,
    "groups": 25,
    "arrays": 128,
    "labels": 64,
}
_RECORD_LIMITS = {"nodes": 1 << 35, "relationships": 1 << 35, "properties": 1 << 36}
_MAX_TYPES = 1 << 16

_BLOCKS_PER_RECORD = 4
_ONE_BLOCK_INTEGERS = 1 << 35
_MAX_INLINE_FLOATS = 3
_ARRAY_HEADER_BYTES, _ARRAY_PAYLOAD_BYTES = 3, 120
_MAX_INLINE_LABELS = 7


@dataclass(frozen=True)
class Store:
    records: dict[str, int]
    """How many records each of the store's files holds."""

    @property
    def record_bytes(self) -> dict[str, int]:
        """A record never straddles two pages."""
        return {
            name: -(-count // (_PAGE_BYTES // _RECORD_BYTES[name])) * _PAGE_BYTES
            for name, count in self.records.items()
        }

    @property
    def file_bytes(self) -> int:
        """On Linux, Neo4j reserves space in whole steps once a file has outgrown the first."""
        sizes = self.record_bytes.values()
        return sum(size if size <= _STEP_BYTES else -(-size // _STEP_BYTES) * _STEP_BYTES for size in sizes)


def estimate_store(graph: Graph, density: Density, sampler: Sampler, extra_labels: int) -> Store:
    tables: list[Table] = [*graph.node_tables, *graph.edge_tables]
    property_records = [_property_records(table, sampler) for table in tables]
    spilling = (table for table in graph.node_tables if len(table.labels) + extra_labels > _MAX_INLINE_LABELS)
    return Store(
        {
            "nodes": graph.node_count,
            "relationships": graph.expected_edge_count,
            "properties": sum(records for records, _ in property_records),
            "groups": density.groups,
            "arrays": sum(chunks for _, chunks in property_records),
            "labels": sum(len(table.ids) for table in spilling),
        }
    )


def broken_limits(graph: Graph, store: Store) -> Iterator[str]:
    needs = {name: (store.records[name], limit) for name, limit in _RECORD_LIMITS.items()}
    needs["relationship types"] = len({table.type for table in graph.edge_tables}), _MAX_TYPES
    for name, (count, limit) in needs.items():
        if count > limit:
            yield (
                f"Neo4j Community's store has a limit of {limit:,} records for {name}, and this graph needs "
                f"{count:,}. Make it smaller, or use Enterprise's block format."
            )


def _property_records(table: Table, sampler: Sampler) -> tuple[int, int]:
    """The table's property records, and the chunks of those lists that do not fit in one."""
    if not table.columns:
        return (len(table.ids) if isinstance(table, NodeTable) else 0), 0
    rows = records = chunks = 0
    for batch in sampler.batches(table):
        columns = [(batch.ids, ColumnType.INTEGER)] if isinstance(batch, NodeBatch) else []
        columns += [(batch.properties[name], kind) for name, kind in table.columns.items()]
        sizes = [_value_size(column, kind) for column, kind in columns]
        rows += len(batch)
        records += _pack([blocks for blocks, _ in sizes], len(batch))
        chunks += len(batch) * sum(overflow for _, overflow in sizes)
    return records * row_count(table) // max(rows, 1), chunks * row_count(table) // max(rows, 1)


def _value_size(column: Array, kind: ColumnType) -> tuple[NDArray[np.int64] | int, int]:
    """The blocks that each value takes in a property record, and its chunks outside."""
    match kind:
        case ColumnType.INTEGER:
            return np.where((column >= 0) & (column < _ONE_BLOCK_INTEGERS), 1, 2), 0
        case ColumnType.FLOAT:
            return 2, 0
        case ColumnType.FLOAT_LIST:
            length = column.shape[1]
            if length <= _MAX_INLINE_FLOATS:
                return 1 + length, 0
            return 1, -(-(_ARRAY_HEADER_BYTES + 8 * length) // _ARRAY_PAYLOAD_BYTES)


def _pack(blocks_by_column: Sequence[NDArray[np.int64] | int], rows: int) -> int:
    """The records for these rows. Each value goes into the first record that has room for it."""
    # No row needs more records than it has values.
    free = np.full((rows, len(blocks_by_column)), _BLOCKS_PER_RECORD)
    for column in blocks_by_column:
        blocks = np.broadcast_to(column, rows)
        free[np.arange(rows), (free >= blocks[:, None]).argmax(axis=1)] -= blocks
    return int((free < _BLOCKS_PER_RECORD).sum())

"""The size of a graph in Neo4j Community's record stores, and those stores' limits."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from graphgen_cli.columns import ColumnType, Texts
from graphgen_cli.database.dense_nodes import Density
from graphgen_cli.database.value_sizes import BLOCKS_PER_RECORD, value_size
from graphgen_cli.execution.sampling import Sampler
from graphgen_cli.graph import Graph, NodeBatch, NodeTable, Table

_PAGE_BYTES = 8192
_STEP_BYTES = 32 << 20
_RECORD_BYTES = {
    "nodes": 15,
    "relationships": 34,
    "properties": 41,
    "groups": 25,
    "arrays": 128,
    "strings": 128,
    "labels": 64,
}
_RECORD_LIMITS = {"nodes": 1 << 35, "relationships": 1 << 35, "properties": 1 << 36}
_MAX_TYPES = 1 << 16

_SAMPLED_ROWS = 8192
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
    values = sum((_property_records(graph, table, sampler) for table in graph.tables), Counter[str]())
    spilling = (table for table in graph.node_tables if len(table.labels) + extra_labels > _MAX_INLINE_LABELS)
    return Store(
        {
            "nodes": graph.node_count,
            "relationships": graph.expected_edge_count,
            "properties": values["properties"],
            "groups": density.groups,
            "arrays": values["arrays"],
            "strings": values["strings"],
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


def _property_records(graph: Graph, table: Table, sampler: Sampler) -> Counter[str]:
    """The table's property records, and the chunks of those lists and strings that do not fit in one."""
    if not table.columns and graph.given_ids is None:
        return Counter(properties=table.count if isinstance(table, NodeTable) else 0)
    rows, found = 0, Counter[str]()
    for whole in sampler.batches(table):
        batch = whole[:_SAMPLED_ROWS]
        columns = [(batch.properties[name], kind) for name, kind in table.columns.items()]
        if isinstance(batch, NodeBatch):
            ids = batch.ids if graph.given_ids is None else graph.given_ids[batch.ids]
            columns.insert(0, (ids, ColumnType.TEXT if isinstance(ids, Texts) else ColumnType.INTEGER))
        sizes = [(value_size(column, kind), kind) for column, kind in columns]
        rows += len(batch)
        found["properties"] += _pack([blocks for (blocks, _), _ in sizes], len(batch))
        for (_, chunks), kind in sizes:
            found["strings" if kind is ColumnType.TEXT else "arrays"] += chunks
    return Counter({name: count * table.count // rows for name, count in found.items()})


def _pack(blocks_by_column: Sequence[NDArray[np.int64] | int], rows: int) -> int:
    """The records for these rows. Each value goes into the first record that has room for it."""
    # No row needs more records than it has values.
    free = np.full((rows, len(blocks_by_column)), BLOCKS_PER_RECORD)
    for column in blocks_by_column:
        blocks = np.broadcast_to(column, rows)
        free[np.arange(rows), (free >= blocks[:, None]).argmax(axis=1)] -= blocks
    return int((free < BLOCKS_PER_RECORD).sum())

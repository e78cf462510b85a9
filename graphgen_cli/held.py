"""Tables that are held in memory, and the hash that stands for them in a recipe."""

from collections.abc import Mapping
from hashlib import sha256

import numpy as np

from graphgen_cli.columns import (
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
from graphgen_cli.graph import (
    BATCH_ROWS,
    Batches,
    EdgeBatch,
    EdgeTable,
    Graph,
    NodeBatch,
    NodeTable,
    batch_bounds,
    batch_count,
)

Typed = Mapping[str, tuple[ColumnType, Column]]


def held_nodes(ids: range, labels: tuple[str, ...], columns: Typed) -> NodeTable:
    def batch(index: int) -> NodeBatch:
        start, stop = batch_bounds(index, len(ids))
        return NodeBatch(np.arange(ids.start + start, ids.start + stop), _rows(columns, start, stop))

    batches = Batches.independent(batch_count(len(ids)), batch)
    return NodeTable(ids, batches, labels, _kinds(columns), specimens=_texts(columns))


def held_edges(sources: Array, targets: Array, kind: str, columns: Typed) -> EdgeTable:
    """The ends may be held in fewer than 64 bits."""

    def batch(index: int) -> EdgeBatch:
        start, stop = batch_bounds(index, len(sources))
        ends = (end[start:stop].astype(np.int64) for end in (sources, targets))
        return EdgeBatch(next(ends), next(ends), _rows(columns, start, stop))

    batches = Batches.independent(batch_count(len(sources)), batch)
    return EdgeTable(
        len(sources), batches, True, kind, _kinds(columns), _texts(columns), lambda i: i * BATCH_ROWS
    )


def narrow_type(node_count: int) -> type:
    return np.int32 if node_count < 1 << 31 else np.int64


def content_hash(graph: Graph) -> str:
    """Recipes store it, so it must never change for the same batches."""
    digest = sha256(b"directed" if graph.directed else b"undirected")

    def add(column: Column) -> None:
        if isinstance(column, Gapped):
            digest.update(np.packbits(column.present).data if not column.present.all() else b"")
            add(column.values[np.flatnonzero(column.present)])
        elif isinstance(column, Texts | Picks):
            add((texts := as_texts(column)).offsets)
            digest.update(texts.data.tobytes())
        elif isinstance(column, Lists) or column.ndim > 1:
            add((lists := as_lists(column)).offsets)
            add(lists.items)
        else:
            digest.update(np.ascontiguousarray(column, column.dtype.newbyteorder("<")).view(np.uint8).data)

    if graph.given_ids is not None:
        add(graph.given_ids)
    for table in graph.tables:
        names = [sorted(table.labels), sorted(table.unique)] if isinstance(table, NodeTable) else [table.type]
        digest.update(
            ascii([*names, table.count, [(n, kind.value) for n, kind in table.columns.items()]]).encode()
        )
        for batch in table.batches:
            for column in (*batch.keys, *(batch.properties[name] for name in table.columns)):
                add(column)
    return digest.hexdigest()


def _rows(columns: Typed, start: int, stop: int) -> dict[str, Column]:
    return {name: column[start:stop] for name, (_, column) in columns.items()}


def _kinds(columns: Typed) -> dict[str, ColumnType]:
    return {name: kind for name, (kind, _) in columns.items()}


def _texts(columns: Typed) -> dict[str, Column]:
    return {
        name: column for name, (_, column) in columns.items() if not isinstance(values_of(column), np.ndarray)
    }

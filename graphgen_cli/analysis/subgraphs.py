"""The part of a graph that some of its nodes and types make up, with its ids, labels and properties."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from graphgen_cli.analysis.edges import require_room
from graphgen_cli.columns import Array, Column, ColumnType, column_of, concatenate
from graphgen_cli.errors import InputError
from graphgen_cli.execution.threads import in_order
from graphgen_cli.graph import Batch, Batches, Graph, Table
from graphgen_cli.held import held_edges, held_nodes, narrow_type
from graphgen_cli.names import suggestion


def filtered(graph: Graph, labels: Collection[str], types: Collection[str], workers: int) -> Graph:
    """The nodes that have any of the labels, and the edges of any of the types between them."""
    for what, wanted, known in (
        ("label", labels, {label for table in graph.node_tables for label in table.labels}),
        ("type", types, {table.type for table in graph.edge_tables}),
    ):
        for name in (name for name in wanted if name not in known):
            raise InputError(f"the graph has no {what} {name!r} for --only-{what}.{suggestion(name, known)}")
    require_room(graph, "--only-label or --only-type")
    kept = np.zeros(graph.node_count, np.bool_)
    for table in graph.node_tables:
        kept[table.ids.start : table.ids.stop] = not labels or not set(labels).isdisjoint(table.labels)
    edge_tables = tuple(table for table in graph.edge_tables if not types or table.type in types)
    return induced(replace(graph, edge_tables=edge_tables), kept, workers)


def induced(graph: Graph, kept: Array, workers: int) -> Graph:
    """It is held in memory. Tables that are left empty go, unless all do."""
    numbers = (kept.cumsum() - 1).astype(narrow_type(len(kept)))
    node_tables, edge_tables, first = [], [], 0
    for nodes in graph.node_tables:
        if count := int(kept[nodes.ids.start : nodes.ids.stop].sum()):
            _, columns = _rows(nodes, kept, numbers, workers)
            node_tables.append(
                replace(held_nodes(range(first, first + count), nodes.labels, columns), unique=nodes.unique)
            )
            first += count
    for edges in graph.edge_tables:
        (sources, targets), columns = _rows(edges, kept, numbers, workers)
        edge_tables.append(held_edges(sources, targets, edges.type, columns))
    chosen = np.flatnonzero(kept)
    is_numbered = graph.given_ids is None and kept[: len(chosen)].all()
    return replace(
        graph,
        node_tables=tuple(node_tables),
        edge_tables=tuple(table for table in edge_tables if table.count) or tuple(edge_tables[:1]),
        given_ids=None if is_numbered else chosen if graph.given_ids is None else graph.given_ids[chosen],
        may_have_isolated_nodes=True,
        draws=None,
        state_bytes=0,
    )


def _rows(
    table: Table, kept: Array, numbers: Array, workers: int
) -> tuple[Sequence[Array], dict[str, tuple[ColumnType, Column]]]:
    def inside(batch: Batch) -> Batch:
        return batch[np.flatnonzero(np.logical_and.reduce([kept[nodes] for nodes in batch.keys]))]

    batches: Batches[Any] = table.batches
    keys: list[list[Array]] = [[numbers[:0]], [numbers[:0]]]
    parts: dict[str, list[Column]] = {name: [] for name in table.columns}
    for batch in filter(len, in_order(batches.map(inside).tasks_from(0), workers)):
        for own, nodes in zip(keys, batch.keys, strict=False):
            own.append(numbers[nodes])
        for name, own_parts in parts.items():
            own_parts.append(batch.properties[name])
    columns = {
        name: (kind, concatenate(parts[name] or [column_of([], kind)]))
        for name, kind in table.columns.items()
    }
    return [np.concatenate(own) for own in keys], columns

"""A graph as an object of networkx, igraph, SciPy or Arrow."""

from collections.abc import Iterator, Sequence
from itertools import count, repeat
from typing import Any

import numpy as np

from graphgen_cli.columns import Array, ColumnType, Gapped, Texts, column_of, values_of
from graphgen_cli.errors import InputError
from graphgen_cli.extras import needing
from graphgen_cli.graph import Batch, Graph, NodeTable, Table
from graphgen_cli.interchange.arrays import filled_batches, python_batches, python_values
from graphgen_cli.machine import describe_bytes, usable_memory
from graphgen_cli.names import suggestion

# The least that each takes for a node or an edge.
_ROW_BYTES = {"networkx": 200, "igraph": 48, "SciPy": 32, "Arrow": 16}


def as_networkx(graph: Graph) -> Any:
    with needing("networkx", "to_networkx"):
        import networkx
    _check(graph, "networkx")

    def rows(tables: Sequence[Table]) -> Iterator[tuple[Any, ...]]:
        for table in tables:
            for batch in python_batches(table):
                columns = _attributes(graph, table, batch)
                values = zip(*columns.values(), strict=True) if columns else repeat((), len(batch))
                data = ({k: v for k, v in zip(columns, row, strict=True) if v is not None} for row in values)
                yield from zip(*map(graph.ids_of, batch.keys), data, strict=True)

    def built(result: Any) -> tuple[Any, int]:
        result.add_nodes_from(rows(graph.node_tables))
        counted = count()
        result.add_edges_from(row for row, _ in zip(rows(graph.edge_tables), counted, strict=False))
        return result, next(counted)

    simple, edges = built(networkx.DiGraph() if graph.directed else networkx.Graph())
    if simple.number_of_edges() == edges:
        return simple
    del simple
    return built(networkx.MultiDiGraph() if graph.directed else networkx.MultiGraph())[0]


def as_igraph(graph: Graph) -> Any:
    with needing("igraph", "to_igraph"):
        import igraph
    _check(graph, "igraph")

    def gathered(tables: Sequence[Table], width: int) -> tuple[Array, dict[str, list[Any]]]:
        keys, rows, attributes = [np.empty((0, width), np.int64)], 0, dict[str, list[Any]]()
        for table in tables:
            for batch in python_batches(table):
                keys.append(np.column_stack(batch.keys))
                own = _attributes(graph, table, batch)
                attributes |= {name: [None] * rows for name in own if name not in attributes}
                for name, column in attributes.items():
                    column += own.get(name) or [None] * len(batch)
                rows += len(batch)
        return np.concatenate(keys), attributes

    (nodes, of_nodes), (ends, of_edges) = gathered(graph.node_tables, 1), gathered(graph.edge_tables, 2)
    of_nodes = {"id": graph.ids_of(nodes[:, 0]), **of_nodes}
    return igraph.Graph(len(nodes), ends, graph.directed, vertex_attrs=of_nodes, edge_attrs=of_edges)


def as_scipy(graph: Graph, weight: str | None) -> Any:
    with needing("scipy", "to_scipy"):
        import scipy.sparse
    _require_room(graph, "SciPy")
    for table in graph.edge_tables if weight is not None else ():
        if table.columns.get(weight or "") not in (ColumnType.INTEGER, ColumnType.FLOAT):
            hint = suggestion(weight or "", set(table.columns) - {weight})
            raise InputError(
                f"to_scipy needs a number {weight!r} on every edge, and {table.type} has none.{hint}"
            )
    parts: list[list[Array]] = [[np.empty(0, np.int64)] * 3]
    for batch in (batch for table in graph.edge_tables for batch in filled_batches(table)):
        column = np.ones(len(batch), np.int64) if weight is None else batch.properties[weight]
        if isinstance(column, Gapped) and not column.present.all():
            raise InputError(f"to_scipy needs a number {weight!r} on every edge, and some have none.")
        (sources, targets), weights = batch.keys, np.asarray(values_of(column))
        parts.append([sources, targets, weights])
        if not graph.directed:
            apart = sources != targets
            parts.append([targets[apart], sources[apart], weights[apart]])
    rows, columns, values = map(np.concatenate, zip(*parts, strict=True))
    return scipy.sparse.coo_array((values, (rows, columns)), (graph.node_count,) * 2).tocsr()


def as_arrow(graph: Graph) -> tuple[Any, Any]:
    with needing("pyarrow", "to_arrow"):
        import pyarrow as pa
    from graphgen_cli.arrow_columns import Field

    _check(graph, "Arrow", ("source", "target"))
    id_type = ColumnType.TEXT if isinstance(graph.given_ids, Texts) else ColumnType.INTEGER

    def joined(tables: Sequence[Table], keys: Sequence[str], tags: dict[str, ColumnType]) -> Any:
        kinds = dict.fromkeys(keys, id_type) | tags
        for name, kind in (column for table in tables for column in table.columns.items()):
            if kinds.setdefault(name, kind) is not kind:
                raise InputError(
                    f"Arrow cannot hold {name!r} as both {kinds[name].value} and {kind.value}. "
                    "Convert one label or type at a time, with only()."
                )
        fields = [Field(name, kind, tables) for name, kind in kinds.items()]
        schema, batches = pa.schema([(field.name, field.type) for field in fields]), []
        for table in tables:
            for batch in filled_batches(table):
                ids = map(graph.id_column, batch.keys)
                columns = {**dict(zip(keys, ids, strict=True)), **batch.properties}
                for name, value in _tags(graph, table).items():
                    columns[name] = column_of([value], kinds[name])[np.zeros(len(batch), np.int64)]
                arrays = [
                    f.array(columns[f.name]) if f.name in columns else pa.nulls(len(batch), f.type)
                    for f in fields
                ]
                batches.append(pa.RecordBatch.from_arrays(arrays, schema=schema))
        return pa.Table.from_batches(batches, schema)

    return (
        joined(
            graph.node_tables, ["id"], {"labels": ColumnType.TEXT_LIST} if graph.has_chosen_labels else {}
        ),
        joined(
            graph.edge_tables,
            ["source", "target"],
            {"type": ColumnType.TEXT} if graph.has_chosen_types else {},
        ),
    )


def _tags(graph: Graph, table: Table) -> dict[str, Any]:
    """The default label and type say nothing, so a graph that has no others shows none."""
    if isinstance(table, NodeTable):
        return {"labels": table.labels} if graph.has_chosen_labels else {}
    return {"type": table.type} if graph.has_chosen_types else {}


def _attributes(graph: Graph, table: Table, batch: Batch) -> dict[str, list[Any]]:
    tags = {name: [value] * len(batch) for name, value in _tags(graph, table).items()}
    return tags | {name: python_values(batch.properties[name], kind) for name, kind in table.columns.items()}


def _check(graph: Graph, library: str, edge_keys: Sequence[str] = ()) -> None:
    _require_room(graph, library)
    for table in graph.tables:
        taken = [*_tags(graph, table), *(() if isinstance(table, NodeTable) else edge_keys)]
        for name in (name for name in taken if name in table.columns):
            raise InputError(f"{library} needs the name {name!r} itself, and a property has it. Rename that.")


def _require_room(graph: Graph, library: str) -> None:
    needed = graph.state_bytes + _ROW_BYTES[library] * (graph.node_count + graph.expected_edge_count)
    if needed > (usable := usable_memory()):
        raise InputError(
            f"this graph needs over {describe_bytes(needed)} in {library}, and {describe_bytes(usable)} is "
            "available. Sample it, or take its batches one at a time."
        )

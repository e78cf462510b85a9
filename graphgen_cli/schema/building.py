"""From a schema to its graph."""

import math
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from graphgen_cli.graph import EdgeBatch, EdgeTable, Graph, NodeBatch, NodeTable
from graphgen_cli.models.parameters import MAX_EDGES, MAX_NODES
from graphgen_cli.properties.binding import NodeProperties, Property, PropertyError, RowCount, bind
from graphgen_cli.properties.tables import with_edge_properties, with_node_properties
from graphgen_cli.randomness.streams import Stream
from graphgen_cli.schema.definition import Nodes, Properties, Relationship, Schema
from graphgen_cli.schema.relationships import Builder


def build_graph(schema: Schema, scale: Fraction, seed: int) -> Graph:
    """Each table draws from a stream of its own name, so adding one changes no other's values."""
    stream = Stream.from_seed(seed).child("schema")
    tables: dict[str, NodeTable] = {}
    of_nodes: dict[str, NodeProperties] = {}
    first = 0
    for label, nodes in schema.nodes.items():
        count = _scaled(nodes.count, scale)
        if first + count > MAX_NODES:
            raise nodes.entry.error(
                f"the limit is {MAX_NODES:,} nodes in all. Lower the count or --scale-factor."
            )
        tables[label] = NodeTable.plain(count, first)
        of_nodes[label] = NodeProperties(
            _bind(nodes.properties, stream.child("nodes", label), RowCount(count)), first
        )
        first += count

    parts, edge_tables = [], []
    for definition in schema.relationships:
        source, target = definition.source, definition.target
        own = stream.child("relationships", definition.type, source, target)
        wanted = None if definition.count is None else _scaled(definition.count, scale)
        part = Builder(definition, own, tables[source].count, tables[target].count, wanted).graph()
        parts.append(part)
        if part.node_tables and part.node_tables[0].columns:
            tables[source] = _with_model_columns(
                tables[source], part.node_tables[0], schema.nodes[source], definition
            )
        edge_tables.append(_edges(definition, part, own, (of_nodes[source], of_nodes[target])))
        if sum(table.count for table in edge_tables) > MAX_EDGES:
            raise definition.entries["type"].error(
                f"the limit is {MAX_EDGES:,} relationships in all. Ask for fewer."
            )

    labelled = (
        replace(tables[label], labels=(label, *nodes.extra_labels)) for label, nodes in schema.nodes.items()
    )
    return Graph(
        tuple(map(with_node_properties, labelled, of_nodes.values())),
        tuple(edge_tables),
        directed=True,
        may_have_self_loops=any(part.may_have_self_loops for part in parts),
        may_have_parallel_edges=len(parts) > 1 or any(part.may_have_parallel_edges for part in parts),
        state_bytes=max((part.state_bytes for part in parts), default=0),
        warnings=tuple(warning for part in parts for warning in part.warnings),
        seed=seed,
    )


def _scaled(count: int, scale: Fraction) -> int:
    """Rounded half up, and never down to nothing."""
    return max(min(count, 1), math.floor(count * scale + Fraction(1, 2)))


def _edges(
    definition: Relationship, part: Graph, stream: Stream, ends: tuple[NodeProperties, NodeProperties]
) -> EdgeTable:
    (table,) = part.edge_tables
    _refuse_clash(definition.properties, table.columns)

    def shifted(batch: EdgeBatch) -> EdgeBatch:
        return EdgeBatch(batch.sources + ends[0].first_id, batch.targets + ends[1].first_id, batch.properties)

    properties = _bind(definition.properties, stream.child("properties"), RowCount.of_edges(part), ends)
    return with_edge_properties(
        replace(table, type=definition.type, batches=table.batches.map(shifted)), properties
    )


def _with_model_columns(
    table: NodeTable, of_model: NodeTable, nodes: Nodes, definition: Relationship
) -> NodeTable:
    if table.columns:
        raise definition.entries["model"].error(
            f"an earlier model gives {nodes.label} properties already, and only one may. "
            "Choose another model."
        )
    _refuse_clash(nodes.properties, of_model.columns)
    first = table.ids.start
    batches = of_model.batches.map(lambda batch: NodeBatch(batch.ids + first, batch.properties))
    return replace(of_model, ids=table.ids, batches=batches)


def _refuse_clash(properties: Properties, of_model: Mapping[str, object]) -> None:
    for name, entry in properties.entries.items():
        if name in of_model:
            raise entry.error("the model has a property of this name. Choose another.")


def _bind(
    properties: Properties,
    stream: Stream,
    rows: RowCount,
    ends: tuple[NodeProperties, NodeProperties] | None = None,
) -> dict[str, Property]:
    try:
        return bind(properties.generators, stream, rows, ends)
    except PropertyError as error:
        raise properties.entries[error.name].error(str(error)) from None

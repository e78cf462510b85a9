"""A script for cypher-shell, in which each statement is one small transaction."""

import json
from collections.abc import Callable, Iterator, Mapping
from hashlib import sha256
from typing import Any

from graphgen_cli.columns import ColumnType, Texts
from graphgen_cli.cypher import label_list, quoted
from graphgen_cli.errors import InputError
from graphgen_cli.graph import EdgeTable, Graph, NodeTable
from graphgen_cli.recipes import recipe_identity
from graphgen_cli.writers.csv import Lines
from graphgen_cli.writers.cypher_rows import ROW_END, STYLE, as_ascii, reader
from graphgen_cli.writers.layout import Document, Format, Rows
from graphgen_cli.writers.neo4j_schema import all_labels, check_id_is_free

# Until the script ends, this label tells its nodes from others with the same labels and ids.
_SCAFFOLD = "GraphgenScript"
# The server shows this name when it refuses to create the constraint twice.
_GUARD = quoted("another graphgen script is unfinished: see the top of this script")
# The query cache keeps the text of a thousand statements.
_STATEMENT_BYTES = 32 << 10

_OPENING = f"""\
// Written by graphgen. Run it with: cypher-shell -f FILE
// Each run adds the whole graph. To undo a run that stopped part of the way, run these three statements:
//   MATCH (:{_SCAFFOLD})-[r]->() CALL (r) {{ DELETE r }} IN TRANSACTIONS
//   MATCH (n:{_SCAFFOLD}) CALL (n) {{ DETACH DELETE n }} IN TRANSACTIONS
//   DROP CONSTRAINT {_GUARD}
// If it stopped at the REMOVE near the end, the graph is whole: run the script from that line instead.
"""
_CLOSING = f"""\
MATCH (n:{_SCAFFOLD}) CALL (n) {{ REMOVE n:{_SCAFFOLD} }} IN TRANSACTIONS OF 10000 ROWS;
DROP CONSTRAINT {_GUARD};
"""


def documents(graph: Graph) -> list[Document]:
    check_id_is_free(graph, "cypher")
    labels = all_labels(graph)
    if _SCAFFOLD in labels:
        raise InputError(f"cypher uses the label {_SCAFFOLD!r} while the script runs. Choose another label.")
    lines, scopes = Lines(graph, STYLE, ROW_END), _scopes(graph)
    id_kind = ColumnType.TEXT if isinstance(graph.given_ids, Texts) else ColumnType.INTEGER
    unique = [
        (quoted(scope), quoted(name))
        for table, scope in zip(graph.node_tables, scopes, strict=True)
        for name in sorted(table.unique)
    ]
    # Ids that came with the graph are no range, so only a constraint itself can tell if they are taken.
    numbered = graph.node_tables if graph.given_ids is None else ()
    opening = [
        _OPENING,
        "// Fail now if a constraint would refuse these nodes later. This leaves nothing behind.\n",
        *(_probe(quoted(label), "id", _among(table.ids)) for table in numbered for label in table.labels),
        *(_probe(scope, name, f"n.{name} IS NOT NULL") for scope, name in unique),
        f"CREATE CONSTRAINT {_GUARD} FOR (n:{_SCAFFOLD}) REQUIRE n.id IS UNIQUE;\n",
    ]
    closing = [
        _CLOSING,
        *(f"CREATE INDEX IF NOT EXISTS FOR (n:{quoted(label)}) ON (n.id);\n" for label in labels),
        *(f"CREATE CONSTRAINT IF NOT EXISTS FOR (n:{s}) REQUIRE n.{name} IS UNIQUE;\n" for s, name in unique),
    ]
    nodes = [_nodes(table, lines, id_kind, s) for table, s in zip(graph.node_tables, scopes, strict=True)]
    edges = [_edges(table, lines, id_kind) for table in graph.edge_tables]
    if part := graph.part:
        note = f"// Written by graphgen: part {part}. Run the parts in their order.\n"
        opening = [note, *(opening if part.number == 1 else [])]
        closing = closing if part.number == part.count else []
    return [Document("", [as_ascii("".join(opening)), *nodes, *edges, as_ascii("".join(closing))])]


def _scopes(graph: Graph) -> list[str]:
    """For each node table, a label that no other data has, to carry its constraints."""
    identity = json.dumps([recipe_identity(graph.recipe), graph.seed], sort_keys=True)
    digest = sha256(identity.encode()).hexdigest()[:12]
    return [f"_GraphgenScript{place}_{digest}" for place in range(len(graph.node_tables))]


def _among(ids: range) -> str:
    return f"{ids.start} <= n.id < {ids.stop} AND n.id = toInteger(n.id)"


def _probe(label: str, name: str, condition: str) -> str:
    return (
        f"MATCH (n:{label}) WHERE {condition} "
        f"WITH n LIMIT 1 CREATE (twin:{label} {{{name}: n.{name}}}) DELETE twin;\n"
    )


def _nodes(table: NodeTable, lines: Lines, id_kind: ColumnType, scope: str) -> Rows:
    labels = label_list([*table.labels, *([scope] if table.unique else []), _SCAFFOLD])
    action = f"CREATE ({labels}{_properties({'id': id_kind, **table.columns}, first=0)})"
    return Rows(table, _statements(lines.rows(table), action))


def _edges(table: EdgeTable, lines: Lines, id_kind: ColumnType) -> Rows:
    # The hints keep the index in the plan even when the server's statistics say that the label is rare.
    ends = [
        f"MATCH ({end}:{_SCAFFOLD} {{id: {reader(f'row[{place}]', id_kind)}}}) "
        f"USING INDEX {end}:{_SCAFFOLD}(id)"
        for place, end in enumerate("ab")
    ]
    action = f"CREATE (a)-[:{quoted(table.type)}{_properties(table.columns, first=2)}]->(b)"
    return Rows(table, _statements(lines.rows(table), " ".join([*ends, action])))


def _properties(columns: Mapping[str, ColumnType], first: int) -> str:
    entries = [
        f"{quoted(name)}: {reader(f'row[{place}]', kind)}"
        for place, (name, kind) in enumerate(columns.items(), first)
    ]
    return f" {{{', '.join(entries)}}}" if entries else ""


def _statements(rows: Rows, action: str) -> Callable[[Any], bytes]:
    ending = as_ascii(f"', '{ROW_END.decode()}') AS line WITH split(line, ',') AS row {action};\n")

    def encode(batch: Any) -> bytes:
        text = bytes(rows.encode(batch))
        pieces = _whole_rows(text if text.isascii() else as_ascii(text.decode()))
        return b"".join(b"UNWIND split('" + piece + ending for piece in pieces)

    return encode


def _whole_rows(text: bytes) -> Iterator[bytes]:
    start = 0
    while start < len(text):
        end = text.index(ROW_END, min(start + _STATEMENT_BYTES, len(text) - 1))
        yield text[start:end]
        start = end + 1


FORMAT = Format("cypher", file=documents)

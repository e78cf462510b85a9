"""A script for cypher-shell, in which each statement is one small transaction.

Rows travel in a string that the statement splits. The server parses list literals several times slower,
and keeps each one's syntax tree in its query cache until the heap is full.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from graphgen_cli.columns import ColumnType
from graphgen_cli.cypher import label_list, quoted
from graphgen_cli.errors import InputError
from graphgen_cli.graph import EdgeTable, Graph, NodeTable
from graphgen_cli.writers.csv import edge_rows, node_rows
from graphgen_cli.writers.layout import Document, Rows
from graphgen_cli.writers.neo4j_schema import all_labels, check_id_is_free
from graphgen_cli.writers.values import LIST_SEPARATOR

# Until the script ends, this label tells its nodes from others with the same labels and ids.
_SCAFFOLD = "GraphgenScript"
# The server shows this name when it refuses to create the constraint twice.
_GUARD = quoted("another graphgen script is unfinished: see the top of this script")
# The query cache keeps the text of a thousand statements.
_STATEMENT_BYTES = 32 << 10
_READERS = {
    ColumnType.INTEGER: "toInteger({})",
    ColumnType.FLOAT: "toFloat({})",
    ColumnType.FLOAT_LIST: f"toFloatList(split({{}}, '{LIST_SEPARATOR.decode()}'))",
}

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
    opening = [
        _OPENING,
        "// Fail now if a constraint would refuse these ids later. This leaves nothing behind.\n",
        *(_probe(label, table.ids) for table in graph.node_tables for label in table.labels),
        f"CREATE CONSTRAINT {_GUARD} FOR (n:{_SCAFFOLD}) REQUIRE n.id IS UNIQUE;\n",
    ]
    indexes = [f"CREATE INDEX IF NOT EXISTS FOR (n:{quoted(label)}) ON (n.id);\n" for label in labels]
    tables = [*map(_nodes, graph.node_tables), *map(_edges, graph.edge_tables)]
    return [Document("", [_ascii("".join(opening)), *tables, _ascii("".join([_CLOSING, *indexes]))])]


def _probe(label: str, ids: range) -> str:
    return (
        f"MATCH (n:{quoted(label)}) WHERE {ids.start} <= n.id < {ids.stop} AND n.id = toInteger(n.id) "
        f"WITH n LIMIT 1 CREATE (twin:{quoted(label)} {{id: n.id}}) DELETE twin;\n"
    )


def _nodes(table: NodeTable) -> Rows:
    properties = _properties({"id": ColumnType.INTEGER, **table.columns}, first=0)
    action = f"CREATE ({label_list([*table.labels, _SCAFFOLD])}{properties})"
    return Rows(table, _statements(node_rows(table), action))


def _edges(table: EdgeTable) -> Rows:
    # The hints keep the index in the plan even when the server's statistics say that the label is rare.
    ends = [
        f"MATCH ({end}:{_SCAFFOLD} {{id: toInteger(row[{place}])}}) USING INDEX {end}:{_SCAFFOLD}(id)"
        for place, end in enumerate("ab")
    ]
    action = f"CREATE (a)-[:{quoted(table.type)}{_properties(table.columns, first=2)}]->(b)"
    return Rows(table, _statements(edge_rows(table), " ".join([*ends, action])))


def _properties(columns: Mapping[str, ColumnType], first: int) -> str:
    entries = [
        f"{quoted(name)}: {_READERS[kind].format(f'row[{place}]')}"
        for place, (name, kind) in enumerate(columns.items(), first)
    ]
    return f" {{{', '.join(entries)}}}" if entries else ""


def _statements(csv: Rows, action: str) -> Callable[[Any], bytes]:
    """Every column type is written without spaces, commas or quotes, so CSV lines need no escaping."""
    ending = _ascii(f"', ' ') AS line WITH split(line, ',') AS row {action};\n")

    def encode(batch: Any) -> bytes:
        pieces = _whole_lines(bytes(csv.encode(batch)))
        return b"".join(b"UNWIND split('" + piece.replace(b"\n", b" ") + ending for piece in pieces)

    return encode


def _whole_lines(text: bytes) -> Iterator[bytes]:
    start = 0
    while start < len(text):
        end = text.index(b"\n", min(start + _STATEMENT_BYTES, len(text) - 1))
        yield text[start:end]
        start = end + 1


def _ascii(cypher: str) -> bytes:
    """On Java 17, cypher-shell reads in the locale's encoding. Cypher decodes escapes even in names."""

    def escaped(char: str) -> str:
        return "".join(f"\\u{unit}" for unit in char.encode("utf-16-be").hex(" ", 2).split())

    return "".join(char if char.isascii() else escaped(char) for char in cypher).encode()

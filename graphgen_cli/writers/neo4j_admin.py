"""A folder for `neo4j-admin database import full`, with its arguments and the constraints to add after it."""

from collections.abc import Iterator, Mapping

from graphgen_cli.columns import ColumnType
from graphgen_cli.cypher import quoted
from graphgen_cli.errors import InputError
from graphgen_cli.graph import Graph, NodeTable
from graphgen_cli.writers.csv import edge_paths, edge_rows, header, joined_labels, node_paths, node_rows
from graphgen_cli.writers.layout import Document
from graphgen_cli.writers.neo4j_schema import all_labels, check_id_is_free

NAME = "neo4j-admin"
ARGUMENTS = "import.args"
CONSTRAINTS = "constraints.cypher"

_HEADER_TYPES = {ColumnType.INTEGER: "long", ColumnType.FLOAT: "double", ColumnType.FLOAT_LIST: "double[]"}
# In a header these mark an id group and a type's options, and nothing escapes them.
_HEADER_SYNTAX = "(){}"


def documents(graph: Graph) -> list[Document]:
    check_id_is_free(graph, NAME)
    # Labels and types go in columns, since an argument cannot carry one that holds ":" or "=".
    nodes = [_nodes(path, table) for path, table in zip(node_paths(graph), graph.node_tables, strict=True)]
    edges = [
        Document(
            path,
            [header([":START_ID", ":END_ID", ":TYPE", *_typed(table.columns)]), edge_rows(table, table.type)],
        )
        for path, table in zip(edge_paths(graph), graph.edge_tables, strict=True)
    ]
    arguments = [
        "# In this folder, with the database stopped:",
        f"#   neo4j-admin database import full neo4j @{ARGUMENTS}",
        f"# Then start it, and run {CONSTRAINTS}.",
        "--id-type=integer",
        "--strict=true",
        *(f"--nodes={document.name}" for document in nodes),
        *(f"--relationships={document.name}" for document in edges),
    ]
    constraints = [
        f"CREATE CONSTRAINT IF NOT EXISTS FOR (n:{quoted(label)}) REQUIRE n.id IS UNIQUE;"
        for label in all_labels(graph)
    ]
    return [*nodes, *edges, _text(ARGUMENTS, arguments), _text(CONSTRAINTS, constraints)]


def _nodes(path: str, table: NodeTable) -> Document:
    labels = {":LABEL": joined_labels(table, NAME)} if table.labels else {}
    names = ["id:ID", *labels, *_typed(table.columns)]
    return Document(path, [header(names), node_rows(table, *labels.values())])


def _typed(columns: Mapping[str, ColumnType]) -> Iterator[str]:
    for name, kind in columns.items():
        if any(char in name for char in _HEADER_SYNTAX):
            raise InputError(
                f"{NAME} cannot hold a property named with any of {_HEADER_SYNTAX}, got {name!r}. Rename it."
            )
        yield f"{name}:{_HEADER_TYPES[kind]}"


def _text(name: str, lines: list[str]) -> Document:
    return Document(name, ["".join(f"{line}\n" for line in lines).encode()])

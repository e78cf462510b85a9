"""A folder for `neo4j-admin database import full`, with its arguments and the constraints to add after it."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from graphgen_cli.columns import ITEM_TYPES, POINT_AXES, Array, ColumnType, Gapped, Lists, Texts
from graphgen_cli.cypher import TEMPORAL_NAMES, quoted
from graphgen_cli.errors import InputError
from graphgen_cli.graph import Graph, NodeTable, Table
from graphgen_cli.text_rows import Field
from graphgen_cli.writers import csv
from graphgen_cli.writers.escaping import Characters, joined
from graphgen_cli.writers.floats import Floats
from graphgen_cli.writers.layout import Document, Format, table_paths
from graphgen_cli.writers.neo4j_schema import all_labels, check_id_is_free
from graphgen_cli.writers.specimens import refuse_text, specimens
from graphgen_cli.writers.values import LIST_SEPARATOR, widest

NAME = "neo4j-admin"
ARGUMENTS = "import.args"
CONSTRAINTS = "constraints.cypher"

_SCALAR_TYPES = {
    ColumnType.INTEGER: "long",
    ColumnType.FLOAT: "double",
    ColumnType.BOOLEAN: "boolean",
    ColumnType.TEXT: "string",
    **TEMPORAL_NAMES,
} | dict.fromkeys(POINT_AXES, "point")
_HEADER_TYPES = _SCALAR_TYPES | {kind: f"{_SCALAR_TYPES[item]}[]" for kind, item in ITEM_TYPES.items()}
# In a header these mark an id group and a type's options, and nothing escapes them.
_HEADER_SYNTAX = "(){}"
_LINE_BREAKS = Characters("\r\n")
_MAX_INTEGER_ID = (1 << 56) - 1
_DEFAULT_BUFFER_BYTES = 4 << 20


def documents(graph: Graph) -> list[Document]:
    check_id_is_free(graph, NAME)
    refuse_text(specimens(graph, plain=False), NAME, Characters(LIST_SEPARATOR.decode()).first_in)
    _refuse_empty_lists(graph)
    lines, paths = csv.Lines(graph, _STYLE), table_paths(graph, ".csv")
    has_line_breaks = any(_LINE_BREAKS.first_in(texts) for _, texts in specimens(graph))
    ids_twice, buffer_bytes = _has_ids_out_of_range(graph), _buffer_bytes(graph)
    arguments = [
        "# In this folder, with the database stopped:",
        f"#   neo4j-admin database import full neo4j @{ARGUMENTS}",
        f"# Then start it, and run {CONSTRAINTS}.",
        f"--id-type={'string' if ids_twice or isinstance(graph.given_ids, Texts) else 'integer'}",
        "--strict=true",
        *(["--multiline-fields=true"] if has_line_breaks else []),
        *([f"--read-buffer-size={buffer_bytes}"] if buffer_bytes > _DEFAULT_BUFFER_BYTES else []),
        *(
            f"--{'nodes' if isinstance(table, NodeTable) else 'relationships'}={own}"
            for path, table in paths
            for own in ([part.path(path) for part in graph.part.siblings()] if graph.part else [path])
        ),
    ]
    constraints = [
        f"CREATE CONSTRAINT IF NOT EXISTS FOR (n:{quoted(label)}) REQUIRE n.{name} IS UNIQUE;"
        for label, name in _unique_keys(graph)
    ]
    tables = [_table(path, table, lines, ids_twice) for path, table in paths]
    return [*tables, _text(ARGUMENTS, arguments), _text(CONSTRAINTS, constraints)]


def _has_ids_out_of_range(graph: Graph) -> bool:
    """The tool must match such integers as text, so the property needs a column of its own."""
    ids = graph.given_ids
    return isinstance(ids, np.ndarray) and bool(((ids < 0) | (ids > _MAX_INTEGER_ID)).any())


def _buffer_bytes(graph: Graph) -> int:
    """A whole row must fit, even if it is all quotes, which are doubled."""
    rows = (sum(map(widest, table.specimens.values())) for table in graph.tables)
    return 2 * max(rows, default=0) + _DEFAULT_BUFFER_BYTES // 2


def _refuse_empty_lists(graph: Graph) -> None:
    """The tool reads an empty list as a missing one, and drops empty text from the end of a list."""
    for name, column in (pair for table in graph.tables for pair in table.specimens.items()):
        lists = column.values[np.flatnonzero(column.present)] if isinstance(column, Gapped) else column
        if not isinstance(lists, Lists):
            continue
        items = lists.items
        if not lists.lengths.all() or (
            isinstance(items, Texts) and not items.lengths[lists.offsets[1:] - 1].all()
        ):
            raise InputError(
                f"{NAME} cannot hold an empty list, or empty text at a list's end, as in the property "
                f"{name!r}. "
                "Load with --uri, or choose cypher."
            )


def _table(path: str, table: Table, lines: csv.Lines, ids_twice: bool) -> Document:
    # Labels and types go in columns, since an argument cannot carry one that holds ":" or "=".
    if isinstance(table, NodeTable):
        keys, copies = ([":ID", "id:long"], 2) if ids_twice else (["id:ID"], 1)
        constants = {":LABEL": csv.joined_labels(table, NAME)} if table.labels else {}
    else:
        keys, copies, constants = [":START_ID", ":END_ID"], 1, {":TYPE": table.type}
    header = lines.header([*keys, *constants, *_typed(table.columns)])
    return Document(path, [header, lines.rows(table, list(constants.values()), key_copies=copies)])


def _typed(columns: Mapping[str, ColumnType]) -> Iterator[str]:
    for name, kind in columns.items():
        if any(char in name for char in _HEADER_SYNTAX):
            raise InputError(
                f"{NAME} cannot hold a property named with any of {_HEADER_SYNTAX}, got {name!r}. Rename it."
            )
        yield f"{name}:{_HEADER_TYPES[kind]}"


def _unique_keys(graph: Graph) -> Iterator[tuple[str, str]]:
    """The import is the whole database, so only the graph's other tables could collide."""
    for label in all_labels(graph):
        yield label, "id"
    for table in graph.node_tables:
        for name in sorted(table.unique):
            rivals = [other for other in graph.node_tables if other is not table and name in other.columns]
            free = (label for label in table.labels if not any(label in other.labels for other in rivals))
            if (own := next(free, None)) is not None:
                yield own, quoted(name)


def _point_maps(points: Array, kind: ColumnType) -> list[Field | bytes]:
    fields: list[Field | bytes] = []
    for place, axis in enumerate(POINT_AXES[kind]):
        fields += [(b"," if place else b'"{') + f"{axis}:".encode(), Floats(points[:, place].copy())]
    return [*fields, b'}"']


def _text(name: str, lines: list[str]) -> Document:
    return Document(name, ["".join(f"{line}\n" for line in lines).encode()])


_STYLE = replace(
    csv.STYLE,
    text_lists=lambda items, offsets: csv.quoted(joined(items, offsets, LIST_SEPARATOR)),
    points=_point_maps,
)


FORMAT = Format(NAME, folder=documents)

"""CSV: an edge file with a node file beside it, or a folder with a file for each table."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from graphgen_cli.columns import Bytes, ColumnType, Texts
from graphgen_cli.errors import InputError
from graphgen_cli.graph import EdgeBatch, Graph, NodeBatch, NodeTable, Table
from graphgen_cli.text_rows import join_rows
from graphgen_cli.writers.escaping import Characters, Substitution, surround
from graphgen_cli.writers.layout import (
    Document,
    Format,
    Rows,
    all_columns,
    key_names,
    node_omissions,
    refuse_reserved,
    table_paths,
)
from graphgen_cli.writers.specimens import specimens
from graphgen_cli.writers.values import IdText, Style, separated

_NEED_QUOTES, _DOUBLE_QUOTES = Characters(',"\r\n'), Substitution({'"': '""'})
_UNSAFE_FIRST, _BLANKS = Characters(" \t#%/"), Characters(" \t")
_FORMULA_STARTS = Characters("=+-@\t\r")


def quoted(texts: Texts) -> Texts:
    """Also text that a lenient reader would take for a missing value or a comment, or would trim."""
    unsafe = (
        _NEED_QUOTES.within(texts)
        | (texts.lengths == 0)
        | _UNSAFE_FIRST.at_start(texts)
        | _BLANKS.at_end(texts)
    )
    return surround(_DOUBLE_QUOTES(texts), b'"', b'"', unsafe)


def _defused(texts: Texts) -> Texts:
    return quoted(surround(texts, b"'", where=_FORMULA_STARTS.at_start(texts)))


STYLE = Style(quoted, empty_list=b'""')


class Lines:
    """Comma-separated lines for one graph's tables."""

    def __init__(self, graph: Graph, style: Style, ending: bytes = b"\n") -> None:
        self._ids, self._style, self._ending = IdText(graph, style.escape), style, ending

    def header(self, names: Iterable[str]) -> bytes:
        return self._cells(names)[1:] + self._ending

    def rows(
        self,
        table: Table,
        constants: Sequence[str] = (),
        columns: Mapping[str, ColumnType] | None = None,
        key_copies: int = 1,
    ) -> Rows:
        """The id or both ends, these cells, then the properties, in the order of `columns` if given."""
        shared, kinds, ids = self._cells(constants), {**(columns or {}), **table.columns}, self._ids

        def encode(batch: NodeBatch | EdgeBatch) -> Bytes:
            keys = [field for nodes in batch.keys * key_copies for field in (b",", ids(nodes))][1:]
            properties = separated(b",", batch.properties, kinds, self._style)
            return join_rows([*keys, shared, *properties, self._ending], len(batch))

        return Rows(table, encode)

    def _cells(self, texts: Iterable[str]) -> bytes:
        escaped = (self._style.escape(Texts.of([text])).data.tobytes() if text else b"" for text in texts)
        return b"".join(b"," + cell for cell in escaped)


def joined_labels(table: NodeTable, format_name: str) -> str:
    for label in table.labels:
        if ";" in label:
            raise InputError(
                f"{format_name} separates labels with ';', so it cannot hold {label!r}. Rename it."
            )
    return ";".join(table.labels)


def _file(style: Style, graph: Graph) -> list[Document]:
    lines = Lines(graph, style)

    def document(name: str, tables: Sequence[Table], keys: list[str], tags: list[str] | None) -> Document:
        """The last key heads the tables' labels or types, and is left out with them."""
        refuse_reserved(tables, keys, "a csv file")
        columns = all_columns(tables)
        rows = [lines.rows(table, tags[i : i + 1] if tags else (), columns) for i, table in enumerate(tables)]
        return Document(name, [lines.header([*(keys if tags else keys[:-1]), *columns]), *rows])

    labels = [joined_labels(table, "csv") for table in graph.node_tables] if graph.has_chosen_labels else None
    types = [table.type for table in graph.edge_tables] if graph.has_chosen_types else None
    return [
        document(".nodes", graph.node_tables, ["id", "labels"], labels),
        document("", graph.edge_tables, ["source", "target", "type"], types),
    ]


def _folder(style: Style, graph: Graph) -> list[Document]:
    lines, documents = Lines(graph, style), []
    for path, table in table_paths(graph, ".csv"):
        refuse_reserved([table], key_names(table), "csv")
        documents.append(
            Document(path, [lines.header([*key_names(table), *table.columns]), lines.rows(table)])
        )
    return documents


def _formula_warnings(graph: Graph) -> list[str]:
    names = [name for table in graph.tables for name in table.columns]
    names += [table.labels[0] for table in graph.node_tables if table.labels]
    names += [table.type for table in graph.edge_tables]
    found = [*specimens(graph, lists=False), ("a label, type or property name", Texts.of(names))]
    return [
        f"{what} can start with one of = + - @, a tab or a return, so a spreadsheet may run it as a formula. "
        "--csv-safe puts a ' before such text."
        for what in dict.fromkeys(what for what, texts in found if _FORMULA_STARTS.at_start(texts).any())
    ]


def _format(style: Style) -> Format:
    return Format("csv", partial(_file, style), partial(_folder, style), node_omissions)


FORMAT = replace(_format(STYLE), warnings=_formula_warnings)
SAFE_FORMAT = _format(replace(STYLE, escape=_defused))

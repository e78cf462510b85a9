"""Tables of pandas, Arrow, or anything else that Arrow takes, as groups of rows."""

from collections.abc import Mapping
from typing import Any

from graphgen_cli.arrow_columns import pa
from graphgen_cli.names import describe_type, suggestion
from graphgen_cli.readers.arrow import as_keys, typed_columns
from graphgen_cli.readers.files import UnreadableError
from graphgen_cli.readers.groups import Contents, Keys
from graphgen_cli.readers.headers import end_columns, id_column
from graphgen_cli.readers.options import Reading
from graphgen_cli.readers.tables import edge_contents, node_groups


def table_contents(
    edges: Any, nodes: Any, source: str | None, target: str | None, node_id: str | None, reading: Reading
) -> Contents:
    columns = typed_columns(_as_arrow(edges, "edges"), reading)
    found = [list(columns)[place] for place in end_columns(list(columns)) or ()] or ["source", "target"]
    ends = _take(columns, source or found[0], "source"), _take(columns, target or found[1], "target")
    contents = edge_contents(*ends, columns, reading)
    if nodes is not None:
        columns = typed_columns(_as_arrow(nodes, "nodes"), reading)
        name = node_id or _id_name(nodes, list(columns))
        ids = _take(columns, name, "id")
        if node_id is None and len(ids) and len(ends[0]) and not _names_any(ends, ids):
            raise UnreadableError(f"no edge has an end among the nodes' {name!r}. Name their ids with id=.")
        contents.nodes += node_groups(ids, columns, reading)
    return contents


def _take(columns: dict[str, Any], name: str | None, keyword: str) -> Keys:
    if name is None or name not in columns:
        raise UnreadableError(
            f"it has no column {name or keyword!r} among {', '.join(columns):.200}."
            f"{suggestion(name or keyword, columns)} Name the right one with {keyword}=."
        )
    return as_keys(name, *columns.pop(name))


def _id_name(nodes: Any, names: list[str]) -> str | None:
    if "id" not in names and _is_frame(nodes) and nodes.index.name is not None:
        return str(nodes.index.name)
    return None if (place := id_column(names)) is None else names[place]


def _names_any(ends: tuple[Keys, Keys], ids: Keys) -> bool:
    """The first edge settles it for nearly every graph."""
    known = set(map(str, ids.tolist()))
    pieces = (end[rows] for rows in (slice(1), slice(None)) for end in ends)
    return any(not known.isdisjoint(map(str, piece.tolist())) for piece in pieces)


def _is_frame(table: Any) -> bool:
    return hasattr(table, "iterrows")


def _as_arrow(table: Any, what: str) -> Any:
    is_table = isinstance(table, Mapping) or (
        hasattr(table, "__arrow_c_stream__") and hasattr(table, "columns")
    )
    if not (is_table or _is_frame(table) or isinstance(table, pa.RecordBatchReader)):
        raise UnreadableError(f"`{what}` must be a data frame or an Arrow table, got {describe_type(table)}.")
    try:
        if not _is_frame(table):
            return pa.table(dict(table) if isinstance(table, Mapping) else table)
        # An index without a name is only the rows' numbers.
        levels = [name for name in table.index.names if name is not None and name not in table.columns]
        return pa.Table.from_pandas(table.reset_index(levels) if levels else table, preserve_index=False)
    except (pa.ArrowException, TypeError, ValueError, OverflowError) as error:
        reason = " ".join(map(str, error.args))[:200].rstrip(".")
        raise UnreadableError(f"`{what}` is not a table with one type in each column: {reason}.") from None

"""Tables of pandas, Arrow, or anything else that Arrow takes, as groups of rows."""

from typing import Any

from graphgen_cli.arrow_columns import pa
from graphgen_cli.readers.arrow import arrow_edges, arrow_nodes, typed_columns
from graphgen_cli.readers.files import UnreadableError
from graphgen_cli.readers.groups import Contents
from graphgen_cli.readers.options import Reading


def table_contents(edges: Any, nodes: Any) -> Contents:
    reading = Reading()
    contents = arrow_edges(
        typed_columns(_as_arrow(edges, "edges"), reading), reading, "Name two of them source and target."
    )
    if nodes is not None:
        contents.nodes += arrow_nodes(typed_columns(_as_arrow(nodes, "nodes"), reading), reading)
    return contents


def _as_arrow(table: Any, what: str) -> Any:
    try:
        if type(table).__module__.partition(".")[0] == "pandas":
            # An index without a name is only the rows' numbers.
            return pa.Table.from_pandas(table, preserve_index=any(table.index.names))
        return pa.table(table)
    except (pa.ArrowException, TypeError, ValueError, AttributeError, OverflowError) as error:
        reason = " ".join(map(str, error.args))[:200].rstrip(".")
        raise UnreadableError(f"`{what}` is not a table with one type in each column: {reason}.") from None

"""A graph from what a Python program holds. Each of these copies it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from graphgen_cli.api.arguments import checked
from graphgen_cli.api.graph import Graph
from graphgen_cli.errors import InputError
from graphgen_cli.extras import needing
from graphgen_cli.interchange.objects import networkx_contents
from graphgen_cli.interchange.pairs import pair_contents
from graphgen_cli.readers.assembly import assemble
from graphgen_cli.readers.files import UnreadableError
from graphgen_cli.readers.groups import Contents
from graphgen_cli.readers.options import Reading, stated_types


def from_networkx(graph: Any) -> Graph:
    """The node attribute `labels` and the edge attribute `type` become labels and types."""
    return _assembled("the networkx graph", lambda warn: networkx_contents(graph, warn), Reading())


@checked
def from_tables(
    edges: Any,
    *,
    nodes: Any = None,
    source: str | None = None,
    target: str | None = None,
    id: str | None = None,
    directed: bool = False,
    column_types: Mapping[str, str] | Sequence[str] = (),
) -> Graph:
    """From pandas or Arrow tables. `source`, `target` and `id` name their columns, where need be."""
    with needing("pyarrow", "from_tables"):
        import pyarrow  # noqa: F401
    from graphgen_cli.interchange.tables import table_contents

    reading = Reading(directed=directed, column_types=stated_types(column_types))
    return _assembled(
        "the tables' graph", lambda warn: table_contents(edges, nodes, source, target, id, reading), reading
    )


@checked
def from_pairs(
    pairs: Iterable[Any], *, directed: bool = False, n: int | None = None, m: int | None = None
) -> Graph:
    """From pairs of ids. With `n` the nodes are 0 to n − 1, and with `m` it stops at m distinct edges."""
    return _assembled(
        "the pairs' graph",
        lambda warn: pair_contents(pairs, directed, n, m, warn),
        Reading(directed=directed),
    )


def _assembled(name: str, contents: Callable[[Callable[[str], None]], Contents], reading: Reading) -> Graph:
    warnings: list[str] = []
    try:
        graph = assemble(contents(warnings.append), reading, warnings.append)
    except UnreadableError as error:
        raise InputError(f"cannot take {name}: {error}") from None
    except UnicodeEncodeError as error:
        raise InputError(f"cannot take {name}: {error.object!r:.60} is not valid Unicode. Fix it.") from None
    return Graph(replace(graph, warnings=tuple(f"{name} {warning}" for warning in warnings)))

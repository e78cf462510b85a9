"""A format says what goes where. Threads, compression and atomic output are the same for all."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import IO, Any

from graphgen_cli.columns import ColumnType
from graphgen_cli.errors import InputError
from graphgen_cli.graph import Graph, NodeTable, Table


@dataclass(frozen=True)
class Rows:
    """A table's part of a file. `encode` gets each batch that is not empty, on a worker thread."""

    table: Table
    encode: Callable[[Any], Any]
    """Gives bytes, or whatever the document's container takes."""
    is_counted: bool = True


@dataclass(frozen=True)
class Document:
    name: str
    """In a folder, the path within it. Otherwise what goes before the extension; empty for the main file."""
    sections: Sequence[bytes | Rows]
    container: Callable[[IO[bytes]], AbstractContextManager[Callable[[Any], None]]] | None = None
    """For a file that is not text: opens it, and gives the function that adds encoded rows."""
    bare_nodes: Callable[[NodeTable], Rows] | None = None
    """For a format that must declare every node that an edge names: the rows for other parts' nodes."""


Layout = Callable[[Graph], Sequence[Document]]


@dataclass(frozen=True)
class Format:
    """A layout raises InputError for a graph that the format cannot hold, before anything is written."""

    name: str
    file: Layout | None = None
    folder: Layout | None = None
    omissions: Callable[[Graph], list[str]] = lambda graph: []
    """What the main file alone leaves out of this graph."""
    warnings: Callable[[Graph], list[str]] = lambda graph: []


def node_omissions(graph: Graph) -> list[str]:
    """What is lost by writing only the edges."""
    losses = {
        "isolated nodes": graph.may_have_isolated_nodes and graph.node_count > 0,
        "labels": graph.has_chosen_labels,
        "node properties": any(table.columns for table in graph.node_tables),
    }
    return [what for what, lost in losses.items() if lost]


def all_columns(tables: Sequence[Table]) -> dict[str, ColumnType]:
    return {name: kind for table in tables for name, kind in table.columns.items()}


def key_names(table: Table) -> list[str]:
    return ["id"] if isinstance(table, NodeTable) else ["source", "target"]


def refuse_reserved(tables: Sequence[Table], reserved: Sequence[str], format_name: str) -> None:
    for name in all_columns(tables):
        if name in reserved:
            raise InputError(
                f"{format_name} has a column {name!r} of its own, so it cannot hold a property of that name. "
                f"Rename it, choose another format, or with --from add --column-type {name}=skip."
            )


def table_paths(graph: Graph, extension: str) -> list[tuple[str, Table]]:
    """Each table's file in a folder."""
    labels = file_stems([table.labels[0] if table.labels else "unlabelled" for table in graph.node_tables])
    types = file_stems([table.type for table in graph.edge_tables])
    stems = [*(f"nodes/{stem}" for stem in labels), *(f"edges/{stem}" for stem in types)]
    return [(stem + extension, table) for stem, table in zip(stems, graph.tables, strict=True)]


def file_stems(names: Sequence[str]) -> list[str]:
    """File names for labels or types, safe and distinct on every system, even one that ignores case."""
    stems: list[str] = []
    for name in names:
        base = "".join(char if char.isascii() and char.isalnum() else "_" for char in name)
        stem, copy = base, 1
        while stem.lower() in {*_WINDOWS_DEVICES, *map(str.lower, stems)}:
            copy += 1
            stem = f"{base}-{copy}"
        stems.append(stem)
    return stems


_WINDOWS_DEVICES = {"con", "prn", "aux", "nul", *(f"{port}{i}" for port in ("com", "lpt") for i in range(10))}

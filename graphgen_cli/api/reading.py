"""A graph from a file, a folder, stdin or a database."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from graphgen_cli import graph as core
from graphgen_cli.analysis.subgraphs import filtered
from graphgen_cli.api.arguments import checked
from graphgen_cli.api.graph import Graph
from graphgen_cli.api.server import Server, reach
from graphgen_cli.database.connection import LOCAL_URI, Connection
from graphgen_cli.errors import InputError
from graphgen_cli.execution.threads import worker_count
from graphgen_cli.graph import DEFAULT_LABEL, DEFAULT_TYPE
from graphgen_cli.held import content_hash
from graphgen_cli.names import check_name, several
from graphgen_cli.progress import LOGGED, Progress
from graphgen_cli.readers.assembly import assemble
from graphgen_cli.readers.files import UnreadableError
from graphgen_cli.readers.options import Reading, stated_types
from graphgen_cli.readers.sources import FileSource, shown
from graphgen_cli.readers.streams import STDIN
from graphgen_cli.recipes import FILES
from graphgen_cli.transforms import renamed


def is_database(source: str) -> bool:
    return source == LOCAL_URI or re.match(r"[a-zA-Z][a-zA-Z0-9+]+://", source) is not None


@checked
def read(
    source: str | os.PathLike[str] | Server,
    *,
    format: str | None = None,
    directed: bool | None = None,
    node_file: str | os.PathLike[str] | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    comment: str | None = None,
    skip_lines: int | None = None,
    columns: str | Sequence[str] | None = None,
    column_types: Mapping[str, str] | Sequence[str] = (),
    id_property: str | None = None,
    element_id: str | None = None,
    only_labels: str | Sequence[str] = (),
    only_types: str | Sequence[str] = (),
    workers: int | None = None,
    progress: Progress = LOGGED,
) -> Graph:
    """The whole graph in a file, a folder, "-" for stdin, or a Neo4j. It is held in memory."""
    labels = tuple(check_name(label, "--only-label") for label in several(only_labels))
    types = tuple(check_name(kind, "--only-type") for kind in several(only_types))
    reading = Reading(
        format=format,
        directed=directed,
        node_file=None if node_file is None else os.fspath(node_file),
        separator=separator,
        encoding=encoding,
        comment=comment,
        skip_lines=skip_lines,
        columns=None if columns is None else ",".join(several(columns)),
        column_types=stated_types(column_types),
        id_property=id_property,
        element_id=element_id,
        only_labels=labels,
        only_types=types,
    )
    threads, warnings = worker_count(workers), list[str]()
    origin: Connection | str
    if isinstance(source, Server) or (isinstance(source, str) and is_database(source)):
        origin, wait = reach(source, progress)
    else:
        origin, wait = os.fspath(source), 0
    name = origin.uri if isinstance(origin, Connection) else shown(origin)

    def warn(note: str) -> None:
        warnings.append(f"{name} {note}")

    try:
        if isinstance(origin, Connection):
            graph, paths = _from_database(origin, reading, wait, progress, warn), {}
        else:
            graph = assemble(FileSource(reading, threads, progress, warnings).contents(origin), reading, warn)
            paths = _to_read_again(origin, reading)
    except UnreadableError as error:
        raise InputError(f"cannot read {name}: {error}") from None
    if (labels or types) and isinstance(origin, str):
        graph = filtered(graph, labels, types, threads)
    recipe = {
        "from": {"sha256": content_hash(graph)},
        FILES: {"from": name if name.isprintable() else "FILE", **paths},
    }
    graph = renamed(replace(graph, recipe=recipe, warnings=tuple(warnings)), [DEFAULT_LABEL], DEFAULT_TYPE)
    return Graph(replace(graph, origin=graph))


def _from_database(
    connection: Connection, reading: Reading, wait: float, progress: Progress, warn: Callable[[str], None]
) -> core.Graph:
    from graphgen_cli.database.client import with_client
    from graphgen_cli.database.reading import read_database

    if reading.element_id is not None:
        check_name(reading.element_id, "--element-id")
    return assemble(
        *with_client(connection, wait, lambda client: read_database(client, reading, progress, warn)), warn
    )


def _to_read_again(path: str, reading: Reading) -> dict[str, Any]:
    """Nothing for a pipe, and for a name that JSON cannot hold."""
    own = [Path(each).absolute() for each in (path, reading.node_file) if each is not None]
    if STDIN in (path, reading.node_file) or not all(map(_can_be_read_again, own)):
        return {}
    given = asdict(replace(reading, node_file=str(own[1]) if len(own) > 1 else None))
    return {"from": str(own[0]), "reading": {key: v for key, v in given.items() if v not in (None, (), {})}}


def _can_be_read_again(path: Path) -> bool:
    return (
        str(path).isprintable()
        and not str(path).startswith(("/dev/fd/", "/dev/stdin"))
        and (path.is_file() or path.is_dir())
    )

"""A graph from a file, a folder, stdin or a database."""

import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from graphgen_cli.analysis.subgraphs import filtered
from graphgen_cli.api.generating import decorated
from graphgen_cli.database.connection import LOCAL_URI, Connection
from graphgen_cli.errors import InputError
from graphgen_cli.execution.threads import worker_count
from graphgen_cli.graph import Graph
from graphgen_cli.held import content_hash
from graphgen_cli.names import check_name
from graphgen_cli.progress import SILENT, Progress
from graphgen_cli.readers.assembly import assemble
from graphgen_cli.readers.files import UnreadableError
from graphgen_cli.readers.options import Reading, column_types
from graphgen_cli.readers.sources import FileSource, shown
from graphgen_cli.readers.streams import STDIN
from graphgen_cli.recipes import FILES


def is_database(source: str) -> bool:
    return source == LOCAL_URI or re.match(r"[a-zA-Z][a-zA-Z0-9+]+://", source) is not None


def read(
    source: str | os.PathLike[str] | Callable[[], Connection],
    *,
    column_type: Mapping[str, str] | Iterable[str] = (),
    only_labels: Sequence[str] = (),
    only_types: Sequence[str] = (),
    workers: int | None = None,
    wait: float = 0,
    progress: Progress = SILENT,
    **options: Any,
) -> Graph:
    """The whole graph, held in memory. `options` are those of `Reading`, and a function names a database."""
    labels = tuple(check_name(label, "--only-label") for label in only_labels)
    types = tuple(check_name(kind, "--only-type") for kind in only_types)
    reading = Reading(**options, column_types=column_types(column_type), only_labels=labels, only_types=types)
    threads, warnings = worker_count(workers), list[str]()
    origin = source() if callable(source) else os.fspath(source)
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
    if (labels or types) and not callable(source):
        graph = filtered(graph, labels, types, threads)
    recipe = {
        "from": {"sha256": content_hash(graph)},
        FILES: {"from": name if name.isprintable() else "FILE", **paths},
    }
    graph = decorated(replace(graph, recipe=recipe, warnings=tuple(warnings)))
    return replace(graph, origin=graph)


def _from_database(
    connection: Connection, reading: Reading, wait: float, progress: Progress, warn: Callable[[str], None]
) -> Graph:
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
    given["column_type"] = given.pop("column_types")
    return {"from": str(own[0]), "reading": {key: v for key, v in given.items() if v not in (None, (), {})}}


def _can_be_read_again(path: Path) -> bool:
    return (
        str(path).isprintable()
        and not str(path).startswith(("/dev/fd/", "/dev/stdin"))
        and (path.is_file() or path.is_dir())
    )

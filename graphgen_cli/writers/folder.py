"""An output folder and its manifest, which tells our files from other people's."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from graphgen_cli.columns import ColumnType, Texts
from graphgen_cli.errors import InputError
from graphgen_cli.graph import Graph, NodeTable
from graphgen_cli.manifest import MANIFEST, PART_FILE, manifest_bytes, read_manifest
from graphgen_cli.writers.atomic import PendingFile, is_pending
from graphgen_cli.writers.documents import write_all
from graphgen_cli.writers.layout import Document, Rows

# File browsers leave these in any folder that they show, and neo4j-admin in the one that it runs in.
_CLUTTER = {".DS_Store", "Thumbs.db", "desktop.ini", "import.report"}


def is_clutter(name: str) -> bool:
    """On shared and FAT volumes, macOS also keeps a file's attributes in one that starts with "._"."""
    return name in _CLUTTER or name.startswith("._")


def earlier_files(folder: Path, planned: Collection[str]) -> set[str]:
    """What an earlier run left in the folder. Anything else in it is a reason to refuse."""
    if not folder.exists():
        return set()
    if not folder.is_dir():
        raise InputError(f"{folder} is a file, and this format needs a folder. Choose another name.")
    listed, found = _listed_files(folder), set()
    for path in folder.rglob("*"):
        name = path.relative_to(folder).as_posix()
        is_folder = path.is_dir() and not path.is_symlink()
        if (is_folder and name not in (MANIFEST, *planned)) or is_clutter(path.name):
            continue
        if is_folder or not (name in listed or is_pending(path.name) or (listed and PART_FILE.search(name))):
            raise InputError(
                f"{folder} holds {name}, which graphgen did not write. Choose an empty or a new folder."
            )
        found.add(name)
    return found - {MANIFEST}


def describe_file(document: Document, rows: int) -> dict[str, Any]:
    entry: dict[str, Any] = {"path": document.name}
    tables = [section.table for section in document.sections if isinstance(section, Rows)]
    if len(tables) > 1:
        return entry | {"rows": rows}
    for table in tables:
        entry |= {"labels": list(table.labels)} if isinstance(table, NodeTable) else {"type": table.type}
        entry |= {"rows": rows, "properties": {name: kind.value for name, kind in table.columns.items()}}
        if isinstance(table, NodeTable) and table.unique:
            entry["unique"] = sorted(table.unique)
    return entry


def describe_graph(graph: Graph, format_name: str, edges: int) -> dict[str, Any]:
    counts = {"nodes": graph.node_count, "edges": edges, "directed": graph.directed}
    id_type = ColumnType.TEXT if isinstance(graph.given_ids, Texts) else ColumnType.INTEGER
    return {
        "format": format_name,
        **counts,
        "id_type": id_type.value,
        "recipe": graph.recipe,
        "seed": graph.seed,
    }


def publish_folder(
    folder: Path, files: Mapping[str, PendingFile], stale: Collection[str], manifest: Mapping[str, Any]
) -> None:
    folder.mkdir(exist_ok=True)
    # Claim every name first: a run killed among the renames leaves a folder that the next one may take.
    _write_manifest(folder, complete=False, files=[{"path": name} for name in sorted({*stale, *files})])
    for name in stale:
        if name not in files:
            (folder / name).unlink(missing_ok=True)
            with suppress(OSError):
                (folder / name).parent.rmdir()
    for name, pending in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        pending.publish(folder / name)
    _write_manifest(folder, complete=True, **manifest)


def _write_manifest(folder: Path, **content: Any) -> None:
    with PendingFile(folder) as pending:
        write_all(pending.file, manifest_bytes(content))
        pending.publish(folder / MANIFEST)


def _listed_files(folder: Path) -> set[str]:
    manifest = read_manifest(folder)
    return set() if manifest is None else {MANIFEST, *(entry["path"] for entry in manifest["files"])}

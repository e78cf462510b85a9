"""The folders that graphgen writes. Their manifest gives every type, so nothing is guessed."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import chain
from pathlib import Path, PureWindowsPath
from typing import Any

from graphgen_cli.columns import ColumnType, concatenate
from graphgen_cli.manifest import MANIFEST, PART_FILE, read_manifest
from graphgen_cli.readers.cells import Cells
from graphgen_cli.readers.dialect import Dialect
from graphgen_cli.readers.files import UnreadableError
from graphgen_cli.readers.groups import Contents, Group
from graphgen_cli.readers.options import Reading
from graphgen_cli.readers.records import Splitter
from graphgen_cli.readers.separated import ids_of
from graphgen_cli.readers.streams import byte_blocks, line_blocks
from graphgen_cli.readers.text_tables import TextTable
from graphgen_cli.readers.typed import as_type


def read_folder(folder: Path, reading: Reading, workers: int, warn: Callable[[str], None]) -> Contents:
    manifest = read_manifest(folder)
    if manifest is None:
        raise UnreadableError(
            f"it has no {MANIFEST} from graphgen. Name the edges' file, and the nodes' with --node-file."
        )
    if missing := manifest.get("missing_parts"):
        raise UnreadableError(f"part {missing[0]} of {manifest['parts']} is missing. Write it with --part.")
    if manifest.get("format") not in ("csv", "parquet", "neo4j-admin"):
        raise UnreadableError("it holds the parts of a single file. Join them, or read one.")
    if not manifest.get("complete"):
        raise UnreadableError("the run that wrote it did not finish. Run that again.")
    tables: dict[str, list[Group]] = {}
    for entry in (entry for entry in manifest["files"] if "rows" in entry):
        path = folder / entry["path"]
        try:
            # Windows has the most ways to leave a folder: either slash, and a drive with or without a root.
            if (inside := PureWindowsPath(entry["path"])).anchor or ".." in inside.parts:
                raise UnreadableError("it lies outside the folder.")
            group = _group(path, entry, manifest, reading, workers, warn)
            if len(group) != entry["rows"]:
                raise UnreadableError(
                    f"it has {len(group):,} rows, and the manifest says {entry['rows']}. Write it again."
                )
        except UnreadableError as error:
            raise UnreadableError(f"{entry['path']}: {error}") from None
        except (KeyError, TypeError, ValueError, AttributeError):
            raise UnreadableError(
                f"its {MANIFEST} does not describe {entry['path']}. Write the folder again."
            ) from None
        tables.setdefault(PART_FILE.sub("", entry["path"]), []).append(group)
    groups = [*map(_joined, tables.values())]
    nodes, edges = ([group for group in groups if len(group.keys) == count] for count in (1, 2))
    return Contents(nodes, edges, bool(manifest.get("directed")))


def _joined(parts: list[Group]) -> Group:
    first = parts[0]
    layouts = {
        (part.tags, len(part.keys), *((n, kind) for n, (kind, _) in part.columns.items())) for part in parts
    }
    if len(layouts) > 1:
        raise UnreadableError("the parts of one table differ in their columns. Write the folder again.")
    keys: Any = tuple(concatenate(columns) for columns in zip(*(part.keys for part in parts), strict=True))
    columns = {
        name: (kind, concatenate([part.columns[name][1] for part in parts]))
        for name, (kind, _) in first.columns.items()
    }
    return replace(first, keys=keys, columns=columns)


def _group(
    path: Path,
    entry: Mapping[str, Any],
    manifest: Mapping[str, Any],
    reading: Reading,
    workers: int,
    warn: Callable[[str], None],
) -> Group:
    tags = tuple(map(str, entry["labels"] if "labels" in entry else [entry["type"]]))
    key_names = ["id"] if "labels" in entry else ["source", "target"]
    kinds = {name: reading.type_of(name) or ColumnType(kind) for name, kind in entry["properties"].items()}
    unique = frozenset(entry.get("unique", ()))
    if manifest["format"] == "parquet":
        from graphgen_cli.readers.arrow import as_keys
        from graphgen_cli.readers.parquet import read_parquet

        stated = {name: kind.value.replace(" ", "-") for name, kind in kinds.items()}
        columns = read_parquet(path, replace(reading, column_types={**stated, **reading.column_types}))
        return Group(tags, tuple(as_keys(name, *columns.pop(name)) for name in key_names), columns, unique)

    blocks = byte_blocks(str(path))
    opening, first = next(blocks), len(key_names)
    if manifest["format"] == "neo4j-admin":
        # These files repeat the labels or the type in a column, and ids that the tool must take as text.
        first += bool(tags) + opening.startswith(b":ID,")
    has_text_ids = manifest["id_type"] == ColumnType.TEXT.value
    dialect = Dialect(Splitter(",", ()), first + len(kinds), None, first_line=2)
    table = TextTable(dialect, () if has_text_ids else tuple(range(len(key_names))))
    table.read(line_blocks(chain([opening], blocks), warn), workers, lambda size: None)
    keys = tuple(ids_of(pieces, has_text_ids) for pieces in table.pieces[: len(key_names)])
    typed = {
        name: (kind, as_type([piece for piece in pieces if isinstance(piece, Cells)], kind, name))
        for (name, kind), pieces in zip(kinds.items(), table.pieces[first:], strict=True)
    }
    return Group(tags, keys, typed, unique)

"""The folders that graphgen writes. Their manifest gives every type, so nothing is guessed."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from graphgen_cli.columns import ColumnType
from graphgen_cli.manifest import MANIFEST, read_manifest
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
    if not manifest.get("complete"):
        raise UnreadableError("the run that wrote it did not finish. Run that again.")
    contents = Contents([], [], bool(manifest.get("directed")))
    for entry in (entry for entry in manifest["files"] if "rows" in entry):
        path = folder / entry["path"]
        try:
            if Path(entry["path"]).is_absolute() or ".." in Path(entry["path"]).parts:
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
        (contents.nodes if "labels" in entry else contents.edges).append(group)
    return contents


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
        from graphgen_cli.readers.parquet import as_keys, read_parquet

        stated = {name: kind.value.replace(" ", "-") for name, kind in kinds.items()}
        columns = read_parquet(path, replace(reading, column_types={**stated, **reading.column_types}))
        return Group(tags, tuple(as_keys(name, *columns.pop(name)) for name in key_names), columns, unique)

    # The import tool's files repeat the labels or the type in a column.
    first = len(key_names) + (manifest["format"] == "neo4j-admin" and bool(tags))
    has_text_ids = manifest["id_type"] == ColumnType.TEXT.value
    dialect = Dialect(Splitter(",", ()), first + len(kinds), None, first_line=2)
    table = TextTable(dialect, () if has_text_ids else tuple(range(len(key_names))))
    table.read(line_blocks(byte_blocks(str(path)), warn), workers, lambda size: None)
    keys = tuple(ids_of(pieces, has_text_ids) for pieces in table.pieces[: len(key_names)])
    typed = {
        name: (kind, as_type([piece for piece in pieces if isinstance(piece, Cells)], kind, name))
        for (name, kind), pieces in zip(kinds.items(), table.pieces[first:], strict=True)
    }
    return Group(tags, keys, typed, unique)

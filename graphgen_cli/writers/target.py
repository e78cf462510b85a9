"""Work out from `--output` and `--format` what is to be written where."""

import os
import re
from dataclasses import dataclass, replace
from enum import Enum, auto
from pathlib import Path

from graphgen_cli.errors import InputError
from graphgen_cli.names import suggestion
from graphgen_cli.writers.layout import Format
from graphgen_cli.writers.registry import FORMATS, extensions_of, load_format

_STDOUT_NAMES = ("-", "/dev/stdout", "/dev/fd/1")


class Kind(Enum):
    STDOUT = auto()
    DEVICE = auto()
    FILE = auto()
    FOLDER = auto()


@dataclass(frozen=True)
class Target:
    path: Path
    kind: Kind
    format: Format
    compressed: bool
    url: str | None = None
    """For a folder of parts, in place of the path."""
    csv_safe: bool = False

    def sibling(self, infix: str) -> Path:
        """g.csv.gz with ".nodes" is g.nodes.csv.gz."""
        plain = self.path.with_suffix("") if self.compressed else self.path
        return self.path.with_name(plain.stem + infix + self.path.name[len(plain.stem) :])

    def __str__(self) -> str:
        if self.url:
            return without_password(self.url)
        return "stdout" if self.kind is Kind.STDOUT else str(self.path)


def without_password(url: str) -> str:
    return re.sub(r"(://[^:/]*):[^/]*@", r"\1@", url, count=1)


def is_stdout(output: str) -> bool:
    return output in _STDOUT_NAMES


def resolve_target(
    output: str, format_name: str | None, csv_safe: bool = False, in_parts: bool = False
) -> Target:
    if not output:
        raise InputError("--output needs a path, got an empty one. Use - for stdout.")
    try:
        target = _resolve(output, format_name, in_parts)
    except OSError as error:
        raise InputError(f"cannot write {output}: {error.strerror}. Choose another path.") from None
    if not csv_safe:
        return target
    if target.format.name != "csv":
        raise InputError(f"--csv-safe is for csv, and this run writes {target.format.name}. Remove it.")
    from graphgen_cli.writers.csv import SAFE_FORMAT

    return replace(target, format=SAFE_FORMAT, csv_safe=True)


def _resolve(output: str, format_name: str | None, in_parts: bool) -> Target:
    path = Path(output)
    compressed = path.suffix.lower() == ".gz"
    extension = (path.with_suffix("") if compressed else path).suffix.lower()
    direct = is_stdout(output) or _is_device(path)
    chosen = _choose_format(output, format_name, extension, direct)
    if in_parts and chosen.name == "svg":
        raise InputError("svg draws a whole graph, so it has no parts. Choose another format.")
    if re.match(r"[a-zA-Z][\w+]+://", output):
        if not in_parts:
            raise InputError(
                f"-o takes a URL only with --part or --scheduler, got {without_password(output)}. "
                "For Neo4j, use --uri."
            )
        return Target(Path(), Kind.FOLDER, _with_folder(chosen), compressed=False, url=output)

    if direct:
        if chosen.file is None:
            raise InputError(
                f"{chosen.name} is a folder, so it cannot go to a stream. Name one with -o FOLDER."
            )
        return Target(path, Kind.STDOUT if is_stdout(output) else Kind.DEVICE, chosen, compressed)
    if not path.parent.is_dir():
        raise InputError(f"cannot write {output}: there is no folder {path.parent}. Create it first.")
    names_folder = path.is_dir() or output.endswith(("/", os.sep))
    if in_parts and names_folder:
        chosen = _with_folder(chosen)
    if chosen.folder and (names_folder or chosen.file is None or not (path.suffix or path.exists())):
        return Target(path, Kind.FOLDER, chosen, compressed=False)
    if names_folder:
        raise InputError(f"{output} names a folder, and {chosen.name} is a single file. Name a file in it.")
    return Target(path, Kind.FILE, chosen, compressed)


def _with_folder(chosen: Format) -> Format:
    """The parts of a single file can share a folder too."""
    if chosen.folder or (file := chosen.file) is None:
        return chosen
    return replace(
        chosen,
        folder=lambda graph: [replace(d, name=f"graph{extensions_of(chosen.name)[0]}") for d in file(graph)],
    )


def _is_device(path: Path) -> bool:
    if path.as_posix().startswith(("/dev/fd/", "/dev/stderr", "/proc/")):
        return True
    return path.exists() and not path.is_file() and not path.is_dir()


def _choose_format(output: str, name: str | None, extension: str, direct: bool) -> Format:
    if name is not None:
        if name.lower() not in FORMATS:
            raise InputError(
                f"there is no format named {name!r}.{suggestion(name.lower(), FORMATS)} "
                f"The formats are {', '.join(FORMATS)}."
            )
        return load_format(name.lower())
    by_extension = {known: each for each in FORMATS for known in extensions_of(each)}
    if output.endswith(("/", os.sep)):
        raise InputError(f"{without_password(output)} is a folder. Add --format csv, parquet or neo4j-admin.")
    if extension not in by_extension and not direct:
        raise InputError(
            f"the name {without_password(output)} does not tell the format. "
            f"End it with one of {', '.join(by_extension)}, or add --format {'|'.join(FORMATS)}."
        )
    return load_format(by_extension.get(extension, "edgelist"))

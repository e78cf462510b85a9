"""Tell a file's format, and read it with the file of nodes that goes with it."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from graphgen_cli.errors import InputError
from graphgen_cli.progress import Progress
from graphgen_cli.readers.files import UnreadableError
from graphgen_cli.readers.groups import Contents, Group
from graphgen_cli.readers.options import TEXT_OPTIONS, Reading
from graphgen_cli.readers.separated import SeparatedFile
from graphgen_cli.readers.streams import STDIN, byte_blocks, line_blocks, utf8_blocks
from graphgen_cli.readers.text_tables import Blocks

_XML = re.compile(rb"[\xef\xbb\xbf\xff\xfe\s]*<(\?xml|!--|!DOCTYPE|(\w+:)?graphml|gexf)")
_SNIFFED_BYTES = 4096


def shown(source: str) -> str:
    return "stdin" if source == STDIN else source


@dataclass(frozen=True)
class FileSource:
    reading: Reading
    workers: int
    progress: Progress
    warnings: list[str]

    def contents(self, source: str) -> Contents:
        self.reading.refuse("a file", "element_id")
        with _blamed_on(source):
            if source != STDIN and os.path.isdir(source):  # noqa: PTH112  (Path's raises for a long name.)
                from graphgen_cli.readers.folders import read_folder

                self.reading.refuse("a folder", *TEXT_OPTIONS, "encoding", "node_file", "format")
                return read_folder(
                    Path(source), self.reading, self.workers, lambda note: self._warn(source, note)
                )
            contents = self._edges(source)
        if node_file := self.reading.node_file or (None if contents.nodes else _beside(source)):
            with _blamed_on(node_file):
                contents.nodes += self._nodes(node_file)
        return contents

    def _edges(self, source: str) -> Contents:
        kind, blocks = _opened(source, self.reading.format)
        if kind == "graphml":
            from graphgen_cli.readers.graphml import read_graphml

            self.reading.refuse("GraphML", *TEXT_OPTIONS, "node_file")
            return read_graphml(blocks, self.reading, lambda note: self._warn(source, note))
        if kind == "parquet":
            from graphgen_cli.readers.arrow import arrow_edges
            from graphgen_cli.readers.parquet import read_parquet

            self.reading.refuse("Parquet", "separator", "comment", "skip_lines", "encoding")
            return arrow_edges(read_parquet(b"".join(blocks), self.reading), self.reading)
        return self._separated(source, kind).edges(self._lines(source, blocks))

    def _nodes(self, source: str) -> list[Group]:
        kind, blocks = _opened(source, None)
        if kind == "graphml":
            raise UnreadableError("--node-file takes a table, in CSV or Parquet.")
        if kind == "parquet":
            from graphgen_cli.readers.arrow import arrow_nodes
            from graphgen_cli.readers.parquet import read_parquet

            return arrow_nodes(read_parquet(b"".join(blocks), self.reading), self.reading)
        return self._separated(source, kind).nodes(self._lines(source, blocks))

    def _separated(self, source: str, kind: str) -> SeparatedFile:
        is_plain_file = source != STDIN and not source.lower().endswith(".gz") and Path(source).is_file()
        self.progress.begin("bytes to read", Path(source).stat().st_size if is_plain_file else 0)
        advance = self.progress.advance if is_plain_file else lambda size: None
        return SeparatedFile(
            self.reading, kind == "csv", self.workers, lambda note: self._warn(source, note), advance
        )

    def _lines(self, source: str, blocks: Iterator[bytes]) -> Blocks:
        return line_blocks(utf8_blocks(blocks, self.reading.encoding), lambda note: self._warn(source, note))

    def _warn(self, source: str, note: str) -> None:
        self.warnings.append(f"{shown(source)}{': ' if note.startswith('line') else ' '}{note}")


def _opened(source: str, kind: str | None) -> tuple[str, Iterator[bytes]]:
    """The content tells the format, except between the two of separated text."""
    blocks = byte_blocks(source)
    first = next(blocks)
    name = source.lower().removesuffix(".gz")
    if kind is None and (first.startswith(b"PAR1") or name.endswith(".parquet")):
        kind = "parquet"
    elif kind is None and (
        _XML.match(first[:_SNIFFED_BYTES].replace(b"\0", b"")) or name.endswith(".graphml")
    ):
        kind = "graphml"
    return kind or ("csv" if name.endswith((".csv", ".tsv")) else "edgelist"), chain([first], blocks)


def _beside(source: str) -> str | None:
    """g.nodes.csv for g.csv."""
    sibling = re.sub(r"(\.csv(\.gz)?)$", r".nodes\1", source, flags=re.IGNORECASE)
    return sibling if sibling != source and os.path.isfile(sibling) else None  # noqa: PTH113


@contextmanager
def _blamed_on(source: str) -> Iterator[None]:
    try:
        yield
    except UnreadableError as error:
        raise InputError(f"cannot read {shown(source)}: {error}") from None

"""A file of separated text as columns of cells."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import chain

import numpy as np

from graphgen_cli.columns import Array
from graphgen_cli.execution.threads import in_order
from graphgen_cli.readers.cells import Cells, Grid, split_plain
from graphgen_cli.readers.dialect import Dialect
from graphgen_cli.readers.files import UnreadableError
from graphgen_cli.readers.groups import check_property_count
from graphgen_cli.readers.options import WHITESPACE
from graphgen_cli.readers.records import Record, UnclosedQuoteError
from graphgen_cli.readers.streams import MAX_LINE_BYTES, count_lines, too_long

Blocks = Iterator[tuple[int, bytes]]
Piece = Cells | Array
"""A block of one column. Ids that are all plain integers are kept as numbers, to save memory."""

_LINE = re.compile(rb"[^\r\n]*+(?:\r\n|\r|\n)")


def from_line(blocks: Blocks, first: int) -> Blocks:
    for line, block in blocks:
        if line >= first:
            yield line, block
        elif line + count_lines(block) > first:
            ends = (
                match.end() for number, match in enumerate(_LINE.finditer(block), line + 1) if number == first
            )
            yield first, block[next(ends) :]


def peek(blocks: Blocks) -> tuple[int, str, Blocks]:
    """The first line's number, enough text to tell the dialect, and all the blocks again."""
    seen: list[tuple[int, bytes]] = []
    for each in blocks:
        seen.append(each)
        if sum(block.count(b"\n") for _, block in seen) > 50 or len(seen) > 16:
            break
    return seen[0][0] if seen else 1, b"".join(block for _, block in seen).decode(), chain(seen, blocks)


@dataclass
class TextTable:
    dialect: Dialect
    id_columns: tuple[int, ...]
    may_be_short: bool = False
    """Whether a row may leave out its last cells."""
    pieces: list[list[Piece]] = field(init=False)
    doubtful_comment: Record | None = field(init=False, default=None)
    """The first that would also be a row, if a row could start with its mark."""
    repeated_header: int | None = field(init=False, default=None)
    """The first such line."""

    def read(self, blocks: Blocks, workers: int, advance: Callable[[int], None]) -> None:
        check_property_count(self.dialect.width)
        self.pieces = [[] for _ in range(self.dialect.width)]
        tasks = (partial(self._quickly, *each) for each in from_line(blocks, self.dialect.first_line))
        # A quoted value may run on into the next block.
        open_line, open_text = 0, ""
        for line, block, pieces in in_order(tasks, workers):
            advance(len(block))
            if pieces is None or open_text:
                records, open_line, open_text = self._slowly(open_text + block.decode(), open_line or line)
                pieces = self._pieces(Grid.of(records, self.dialect.width)) if records else []
            for column, piece in zip(self.pieces, pieces, strict=False):
                column.append(piece)
        if open_text:
            raise UnclosedQuoteError(open_line, 0)

    def _quickly(self, line: int, block: bytes) -> tuple[int, bytes, list[Piece] | None]:
        header = self.dialect.header
        may_repeat_header = header and all(name.encode() in block for name in header)
        grid = (
            None if may_repeat_header else split_plain(block, line, self.dialect.splitter, self.dialect.width)
        )
        return line, block, None if grid is None else self._pieces(grid)

    def _pieces(self, grid: Grid) -> list[Piece]:
        def piece(column: int) -> Piece:
            numbers = grid.integers(column) if column in self.id_columns else None
            if numbers is None:
                return grid.cells(column)
            return (
                numbers.astype(np.int32)
                if -(1 << 31) <= numbers.min() <= numbers.max() < 1 << 31
                else numbers
            )

        return [piece(column) for column in range(self.dialect.width)]

    def _slowly(self, text: str, line: int) -> tuple[list[Record], int, str]:
        records: list[Record] = []
        try:
            for record in self.dialect.splitter.records(text, line):
                if record.comment is not None:
                    self._note_comment(record)
                elif record.cells == self.dialect.header:
                    self.repeated_header = self.repeated_header or record.line
                else:
                    records.append(self._fitted(record))
        except UnclosedQuoteError as error:
            if len(text) - error.start > MAX_LINE_BYTES:
                raise too_long(error.line) from None
            return records, error.line, text[error.start :]
        return records, 0, ""

    def _note_comment(self, record: Record) -> None:
        is_tight = (record.comment or "").lstrip("#%/")[:1] not in ("", " ", "\t")
        # Such as `#,1,2` or `% off,1,2`, where the ids come later.
        is_like_row = is_tight or 0 not in self.id_columns
        if is_like_row and len(record.cells) == self.dialect.width and record.cells != self.dialect.names:
            self.doubtful_comment = self.doubtful_comment or record

    def _fitted(self, record: Record) -> Record:
        cells, width = record.cells, self.dialect.width
        if any("\0" in cell and type(cell) is str for cell in cells):
            raise UnreadableError(
                f"line {record.line} is not text. Check that the file is whole, and its --encoding."
            )
        if len(cells) == width:
            return record
        if any(cells[width:]) or (len(cells) < width and not self.may_be_short):
            is_spaced = self.dialect.splitter.separator == WHITESPACE
            separator = "spaces" if is_spaced else repr(self.dialect.splitter.separator)
            raise UnreadableError(
                f"line {record.line} has {len(cells)} value{'s' * (len(cells) > 1)} where {width} are "
                f"expected, split at {separator}. Fix it, or see --separator, --skip-lines and --columns."
            )
        return Record(record.line, (cells + [""] * width)[:width])

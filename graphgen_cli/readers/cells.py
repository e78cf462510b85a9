"""A block of lines as a grid of cells. Plain blocks are split without a Python statement per line."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from graphgen_cli.columns import Array, Bytes, Positions, Texts, offsets_of
from graphgen_cli.readers.options import WHITESPACE
from graphgen_cli.readers.records import Quoted, Record, Splitter

_WORD = 8
_MAX_DIGITS = 18
_ZEROS = np.uint64(0x3030303030303030)
_HIGH_BITS, _PAST_NINE = np.uint64(0x8080808080808080), np.uint64(0x7676767676767676)
_LAST_BYTES = np.array([(1 << 64) - (1 << 8 * (_WORD - count)) for count in range(_WORD + 1)], np.uint64)
_MAX_PADDING = 4


@dataclass(frozen=True)
class Cells:
    """One column of a block."""

    texts: Texts
    lines: Sequence[int]
    quoted: Array | None = None


@dataclass(frozen=True)
class Grid:
    data: Bytes
    starts: Positions
    """With a row for each record, like `ends` and `quoted`."""
    ends: Positions
    lines: Sequence[int]
    quoted: Array | None = None

    @staticmethod
    def of(records: Sequence[Record], width: int) -> "Grid":
        """Each record has `width` cells."""
        cells = [cell for record in records for cell in record.cells]
        texts, quoted = Texts.of(cells), np.fromiter((type(c) is Quoted for c in cells), np.bool_, len(cells))
        starts, ends = texts.offsets[:-1].reshape(-1, width), texts.offsets[1:].reshape(-1, width)
        return Grid(texts.data, starts, ends, [record.line for record in records], quoted.reshape(-1, width))

    def cells(self, column: int) -> Cells:
        starts = self.starts[:, column]
        lengths = self.ends[:, column] - starts
        offsets = offsets_of(lengths)
        places = (starts - offsets[:-1]).repeat(lengths)
        places += np.arange(len(places))
        quoted = None if self.quoted is None else self.quoted[:, column].copy()
        return Cells(Texts(self.data[places], offsets), self.lines, quoted)

    def integers(self, column: int) -> Positions | None:
        return plain_integers(self.data, self.starts[:, column], self.ends[:, column])


def split_plain(block: bytes, line: int, splitter: Splitter, width: int) -> Grid | None:
    """None unless every line has `width` cells, and there is no quote and no comment."""
    if b'"' in block or b"\0" in block:
        return None
    if b"\r" in block:
        block = block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = np.frombuffer(block, np.uint8)
    line_ends = np.flatnonzero(data == ord("\n"))
    if splitter.separator == WHITESPACE:
        bounds = None if b" #" in block or b"\t#" in block else _words(data, line_ends, width)
    else:
        bounds = _fields(block, data, line_ends, splitter.separator, width)
    if bounds is None:
        return None
    starts, ends = bounds
    for mark in splitter.comment_marks:
        if (first := mark.encode()[:1]) in block and (data[starts[:, 0]] == first[0]).any():
            return None
    return Grid(data, starts, ends, range(line, line + len(line_ends)))


def _words(data: Bytes, line_ends: Positions, width: int) -> tuple[Positions, Positions] | None:
    blank = np.ones(len(data) + 1, np.bool_)
    np.equal(data, ord(" "), out=blank[1:])
    blank[1:] |= data == ord("\t")
    blank[1:][line_ends] = True
    changes = np.flatnonzero(blank[1:] != blank[:-1])
    if len(changes) != 2 * width * len(line_ends):
        return None
    starts, ends = changes[::2].reshape(-1, width), changes[1::2].reshape(-1, width)
    is_aligned = (ends[:, -1] <= line_ends).all() and (starts[1:, 0] > line_ends[:-1]).all()
    return (starts, ends) if is_aligned else None


def _fields(
    block: bytes, data: Bytes, line_ends: Positions, separator: str, width: int
) -> tuple[Positions, Positions] | None:
    is_end = data == ord(separator)
    is_end[line_ends] = True
    ends: Positions = np.flatnonzero(is_end)
    if len(ends) != width * len(line_ends) or (ends[width - 1 :: width] != line_ends).any():
        return None
    starts = np.concatenate([[0], ends[:-1] + 1])
    if b" " in block or (separator != "\t" and b"\t" in block):
        for _ in range(_MAX_PADDING):
            starts += (early := _is_blank(data[starts]) & (starts < ends))
            ends -= (late := _is_blank(data[ends - 1]) & (starts < ends))
            if not (early.any() or late.any()):
                break
        else:
            return None
    starts, ends = starts.reshape(-1, width), ends.reshape(-1, width)
    empty = starts[:, 0] == ends[:, 0]
    has_empty_row = empty.any() and (starts[empty] == ends[empty]).all(axis=1).any()
    return None if has_empty_row else (starts, ends)


def _is_blank(characters: Bytes) -> Array:
    result: Array = (characters == ord(" ")) | (characters == ord("\t"))
    return result


def plain_integers(data: Bytes, starts: Positions, ends: Positions) -> Positions | None:
    """The numbers, if each is written as Python writes it, so that nothing is lost: not 007, +7 or -0."""
    if not len(starts):
        return np.empty(0, np.int64)
    if (ends <= starts).any():
        return None
    negative = data[starts] == ord("-")
    is_signed = bool(negative.any())
    firsts = starts + negative if is_signed else starts
    lengths = ends - firsts
    longest = int(lengths.max())
    if longest > _MAX_DIGITS + 1 or lengths.min() < 1:
        return None
    if ((data[firsts] == ord("0")) & (ends - starts > 1)).any():
        return None
    # Eight digits at a time, read as one word that ends where they end.
    padded = np.concatenate([np.zeros(3 * _WORD, np.uint8), data])
    words: Array = np.ndarray(len(padded) - _WORD + 1, "<u8", padded, 0, (1,))
    values = np.zeros(len(starts), np.uint64)
    for done in range(0, longest, _WORD):
        digits = words[ends + (2 * _WORD - done)] ^ _ZEROS
        digits &= _LAST_BYTES.take(lengths - done, mode="clip")
        if ((digits + _PAST_NINE | digits) & _HIGH_BITS).any():
            return None
        values += _from_digits(digits) * np.uint64(10**done)
    if longest > _MAX_DIGITS and (values - negative >= 1 << 63).any():
        return None
    numbers = values.view(np.int64)
    return np.where(negative, -numbers, numbers) if is_signed else numbers


def _from_digits(digits: Array) -> Array:
    """Joins neighbours three times over: pairs, fours, then all eight."""
    for bits, mask in ((8, 0x00FF00FF00FF00FF), (16, 0x0000FFFF0000FFFF), (32, 0xFFFFFFFF)):
        digits *= np.uint64((10 ** (bits // 8) << bits) + 1)
        digits >>= np.uint64(bits)
        digits &= np.uint64(mask)
    return digits


def integers_of(texts: Texts) -> Positions | None:
    return plain_integers(texts.data, texts.offsets[:-1], texts.offsets[1:])

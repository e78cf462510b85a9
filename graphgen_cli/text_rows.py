"""Turn columns into rows of text without a Python statement per row.

Every field gets a fixed-width slot in a byte matrix, and one mask then drops the padding.
"""

from collections.abc import Sequence
from functools import cache
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from graphgen_cli.columns import PADDING, Array, Bytes, Texts

_LONG_TEXT, _PIECE = 1 << 24, 1 << 20
_SAMPLE_STEP, _RARE_PADDING = 1009, 10


class Field(Protocol):
    width: int
    padded: bool

    def fill(self, matrix: Bytes, start: int) -> None:
        """Write each row's text into `width` bytes from column `start` on."""


def join_rows(fields: Sequence[Field | bytes], rows: int) -> Bytes:
    """The fields of the first row, then those of the second, and so on. Bytes repeat in every row."""
    row = _Row(fields)
    text = row.matrix(rows).reshape(-1)
    return _without_padding(text) if row.padded else text


def join_texts(fields: Sequence[Field | bytes], rows: int) -> Texts:
    """As `join_rows`, with each row a string of its own."""
    row = _Row(fields)
    if row.padded:
        return Texts.from_cells(row.matrix(rows))
    return Texts(row.matrix(rows).reshape(-1), np.arange(rows + 1) * row.width)


class _Row:
    def __init__(self, fields: Sequence[Field | bytes]) -> None:
        slots = [_Literal(field) if isinstance(field, bytes) else field for field in fields]
        self._slots = [slot for slot in slots if slot.width]
        self.width = sum(slot.width for slot in slots)
        self.padded = any(slot.padded for slot in slots)

    def fill(self, matrix: Bytes, start: int) -> None:
        for slot in self._slots:
            slot.fill(matrix, start)
            start += slot.width

    def matrix(self, rows: int) -> Bytes:
        matrix = np.empty((rows, self.width), np.uint8)
        self.fill(matrix, 0)
        return matrix


def _without_padding(text: Bytes) -> Bytes:
    if len(text) <= _LONG_TEXT:
        sample = text[::_SAMPLE_STEP]
        # `replace` pays for each byte that it finds, and a mask for each that it looks at.
        if np.count_nonzero(sample == PADDING) * _RARE_PADDING < len(sample):
            return np.frombuffer(text.tobytes().replace(bytes([PADDING]), b""), np.uint8)
        kept: Bytes = text[text != PADDING]
        return kept
    # In place, as a mask and a copy would triple the memory that long rows take.
    end = 0
    for start in range(0, len(text), _PIECE):
        kept = _without_padding(text[start : start + _PIECE])
        text[end : end + len(kept)] = kept
        end += len(kept)
    return text[:end]


class _Literal:
    padded = False

    def __init__(self, text: bytes) -> None:
        self._text, self.width = np.frombuffer(text, np.uint8), len(text)

    def fill(self, matrix: Bytes, start: int) -> None:
        matrix[:, start : start + self.width] = self._text


class Cells:
    """Text that is already one row of bytes a value."""

    def __init__(self, cells: Bytes, padded: bool = True) -> None:
        self._cells, self.width, self.padded = cells, cells.shape[1], padded

    def fill(self, matrix: Bytes, start: int) -> None:
        matrix[:, start : start + self.width] = self._cells


def picked(vocabulary: Texts, codes: NDArray[np.int64]) -> Cells:
    cells = vocabulary.cells
    return Cells(cells.take(codes, axis=0), padded=cells.size != len(vocabulary.data))


class Where:
    """The fields in the chosen rows, and fixed bytes in the others."""

    padded = True

    def __init__(
        self, chosen: NDArray[np.bool_], fields: Sequence[Field | bytes], otherwise: bytes = b""
    ) -> None:
        self._row, self._others, self._otherwise = _Row(fields), np.flatnonzero(~chosen), otherwise
        self.width = max(self._row.width, len(otherwise))

    def fill(self, matrix: Bytes, start: int) -> None:
        self._row.fill(matrix, start)
        slot = matrix[:, start : start + self.width]
        slot[:, self._row.width :] = PADDING
        slot[self._others] = np.frombuffer(self._otherwise.ljust(self.width, bytes([PADDING])), np.uint8)


class Digits:
    """The last digits of numbers that are not negative, with leading zeros."""

    padded = False

    def __init__(self, values: NDArray[np.int64], width: int) -> None:
        self._values, self.width = values, width

    def fill(self, matrix: Bytes, start: int) -> None:
        rest, table = self._values, group_table(units=True)[10_000:].view(np.uint8).reshape(-1, 4)
        for end in range(start + self.width, start, -4):
            higher, taken = rest // 10_000, min(4, end - start)
            matrix[:, end - taken : end] = table.take(rest - higher * 10_000, axis=0)[:, 4 - taken :]
            rest = higher


class Integers:
    """Decimal digits, four at a time from a table."""

    def __init__(self, values: NDArray[np.int64]) -> None:
        self._least, greatest = int(values.min()), int(values.max())
        self._negative = values < 0 if self._least < 0 else None
        if self._negative is not None:
            values, greatest, self._least = np.abs(values), max(greatest, -self._least), 0
        self._magnitudes = values.view(np.uint64)
        self._digits = max(4, len(str(greatest)))
        self.width = self._digits + (self._negative is not None)
        self.padded = self._least < 10 ** (self._digits - 1)

    def fill(self, matrix: Bytes, start: int) -> None:
        if self._negative is not None:
            matrix[:, start] = np.where(self._negative, ord("-"), PADDING)
        end, lower_groups = start + self.width, (self._digits - 1) // 4
        rest, groups = self._magnitudes, []
        for place in range(lower_groups):
            higher = rest // np.uint64(10_000)
            index = higher * np.uint64(10_000)
            np.subtract(rest, index, out=index)
            table = group_table(units=place == 0)
            if self._least < 10_000 ** (place + 1):
                # A group with nothing above it takes the table's first half, which has no leading zeros.
                index += np.uint64(10_000)
                np.minimum(index, rest, out=index)
            else:
                table = table[10_000:]
            groups.append((end - 4 * (place + 1), table, index))
            rest = higher
        top_table = _top_table(self._digits - 4 * lower_groups, units=lower_groups == 0)
        # The top group's unused bytes fall on the next group, so that is written later.
        for column, table, index in [(end - self._digits, top_table, rest), *groups]:
            word_column(matrix, column)[:] = table.take(index.view(np.int64), mode="wrap")


def word_column(matrix: Bytes, start: int) -> Array:
    """Four bytes of every row as one number, which is much faster to write than four columns."""
    return np.ndarray(len(matrix), "<u4", matrix, start, matrix.strides[:1])


@cache
def group_table(units: bool) -> NDArray[np.uint32]:
    """0..9999 with padding for leading zeros, then again with the zeros. Only a units group shows 0."""
    numbers = np.arange(10_000, dtype=np.uint16)
    table = np.empty((2, 10_000, 4), np.uint8)
    for column, power in enumerate((1000, 100, 10, 1)):
        table[:, :, column] = numbers // power % 10 + ord("0")
        table[0, :power, column] = PADDING
    if units:
        table[0, 0, 3] = ord("0")
    return table.view("<u4").reshape(-1)


@cache
def _top_table(digits: int, units: bool) -> NDArray[np.uint32]:
    return group_table(units)[: 10**digits] >> np.uint32(8 * (4 - digits))

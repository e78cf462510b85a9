"""Turn columns into rows of text without a Python statement per row.

Every field gets a fixed-width slot in a byte matrix, and one mask then drops the padding.
"""

from collections.abc import Sequence
from functools import cache
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from graphgen_cli.columns import Array

Bytes = NDArray[np.uint8]

PADDING = 0xFF
"""Never occurs in UTF-8."""

_LONG_TEXT, _PIECE = 1 << 24, 1 << 20


class Field(Protocol):
    width: int
    padded: bool

    def fill(self, matrix: Bytes, start: int) -> None:
        """Write each row's text into `width` bytes from column `start` on."""


def join_rows(fields: Sequence[Field | bytes], rows: int) -> Bytes:
    """The fields of the first row, then those of the second, and so on. Bytes repeat in every row."""
    slots = [_Literal(field) if isinstance(field, bytes) else field for field in fields]
    matrix = np.empty((rows, sum(slot.width for slot in slots)), np.uint8)
    start = 0
    for slot in slots:
        slot.fill(matrix, start)
        start += slot.width
    text = matrix.reshape(-1)
    return _without_padding(text) if any(slot.padded for slot in slots) else text


def _without_padding(text: Bytes) -> Bytes:
    if len(text) <= _LONG_TEXT:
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
    """Text that is already one padded row of bytes a value."""

    padded = True

    def __init__(self, cells: Bytes) -> None:
        self._cells, self.width = cells, cells.shape[1]

    def fill(self, matrix: Bytes, start: int) -> None:
        matrix[:, start : start + self.width] = self._cells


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

"""Floats as `repr` writes them, without a Python statement per value.

A value is scaled to 17 digits in twice a double's precision. Its text is the first of the nearest multiples
of 100, 10 and 1 that still rounds to the value, less its trailing zeros. Where a tie is too close to call,
and outside 1e-99 to 1e99, `repr` itself decides.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from graphgen_cli.columns import PADDING, Array, Bytes
from graphgen_cli.graph import BATCH_ROWS, batch_count
from graphgen_cli.text_rows import Cells, Field, Integers, group_table, word_column

Doubles = NDArray[np.float64]
Whole = NDArray[np.int64]

_MAX_POWER = 99
_POWERS = range(-_MAX_POWER, _MAX_POWER + 1)
_POSITIONAL = range(-4, 16)
_BLANK, _ONE_ZERO = 0xFFFF_FFFF, 0xFFFF_FF00 | ord("0")
_EXPONENT_BITS = 0x7FF << 52
# In units of the 17th digit. The scaling errs by less than 1e-13 of those.
_TOO_CLOSE = 1e-9
# Python reads these spellings too, and Java reads no others.
_SPELLINGS = ((b"nan", b"NaN"), (b"inf", b"Infinity"), (b"-inf", b"-Infinity"))


class Floats:
    """A sign, the whole part, a point, 20 decimals and an exponent; as much of that as any row needs."""

    padded = True

    def __init__(self, values: Doubles) -> None:
        magnitudes = np.abs(values, dtype=np.float64)
        unusual = np.flatnonzero(~((magnitudes >= 1e-4) & (magnitudes < 1e16)))
        # A few exponents cost less through repr than room for one in every row.
        if len(unusual) > len(values) // 128:
            unusual = np.flatnonzero(~((magnitudes >= 1e-99) & (magnitudes < 1e99)))
        magnitudes[unusual] = 0.5
        digits, powers, doubtful = _shortest_digits(magnitudes)
        digits[unusual] = magnitudes[unusual] = 0
        doubtful[unusual] = values[unusual] != 0
        self._parts = _parts(np.signbit(values), magnitudes, digits, powers)
        self._rare_rows = np.flatnonzero(doubtful)
        self._rare = _by_repr(values[self._rare_rows])
        self._parts_width = sum(part.width for part in self._parts)
        self.width = max(self._parts_width, self._rare.shape[1])

    def fill(self, matrix: Bytes, start: int) -> None:
        slot = matrix[:, start : start + self.width]
        for part in self._parts:
            part.fill(matrix, start)
            start += part.width
        slot[:, self._parts_width :] = PADDING
        slot[self._rare_rows] = PADDING
        slot[self._rare_rows, : self._rare.shape[1]] = self._rare


class FloatLists:
    """Each row's items with a one-byte separator between them, encoded a batch of items at a time."""

    padded = True

    def __init__(self, rows: Doubles, separator: bytes) -> None:
        step = batch_count(BATCH_ROWS, rows.shape[1])
        self._blocks = [_list_cells(rows[at : at + step], separator) for at in range(0, len(rows), step)]
        self.width = max(block.shape[1] for block in self._blocks)

    def fill(self, matrix: Bytes, start: int) -> None:
        slot = matrix[:, start : start + self.width]
        for block in self._blocks:
            rows, width = block.shape
            slot[:rows, :width], slot[:rows, width:] = block, PADDING
            slot = slot[rows:]


def _list_cells(rows: Doubles, separator: bytes) -> Bytes:
    items = Floats(rows.reshape(-1))
    cells = np.empty((rows.size, 1 + items.width), np.uint8)
    cells[:, 0] = ord(separator)
    items.fill(cells, 1)
    return cells.reshape(len(rows), -1)[:, 1:]


class _Words:
    """Four bytes a row."""

    padded, width = True, 4

    def __init__(self, words: Array) -> None:
        self._words = words

    def fill(self, matrix: Bytes, start: int) -> None:
        word_column(matrix, start)[:] = self._words


class _Tables(NamedTuple):
    """By the power of ten of a value's first digit, counted from the least."""

    least: Doubles
    scale: Doubles
    scale_rest: Doubles
    whole_unit: Whole
    fraction_shift: Whole
    first_unit: Whole
    rest_shift: Whole
    exponent: Array


def _shortest_digits(magnitudes: Doubles) -> tuple[Whole, Whole, NDArray[np.bool_]]:
    """17 digits with as many zeros at the end as can be, the place in the tables, and which are in doubt."""
    tables, bits = _tables(), magnitudes.view(np.int64)
    # 78913 / 2¹⁸ is log₁₀2. The power of two gives the power of ten, or one less.
    powers = (((bits >> 52) - 1023) * 78913 >> 18) + _MAX_POWER
    powers += magnitudes >= tables.least.take(powers + 1, mode="wrap")
    scale = tables.scale.take(powers, mode="wrap")
    scaled, rest = _exact_product(magnitudes, scale)
    rest += magnitudes * tables.scale_rest.take(powers, mode="wrap")

    # From here on the value is `digits` + `rest`, with the first a multiple of 100 and the second small.
    whole = scaled.astype(np.int64)
    digits = whole // 100 * 100
    rest += whole - digits
    binade = (bits & _EXPONENT_BITS).view(np.float64)
    half_gap = binade * scale
    half_gap *= 2.0**-53

    ending = np.rint(rest)
    doubtful = np.abs(rest - ending) > 0.5 - _TOO_CLOSE
    for unit in (10, 100):
        rounded = np.rint(rest * (1 / unit))
        rounded *= unit
        error = np.abs(rest - rounded)
        doubtful |= np.abs(error - half_gap) < _TOO_CLOSE
        if unit == 10:
            doubtful |= error > 5 - _TOO_CLOSE
        # Arithmetic, because a choice that cannot be predicted is slower.
        rounded -= ending
        rounded *= error < half_gap
        ending += rounded
    # Below a power of two the gap is half as wide.
    doubtful |= (binade == magnitudes) & (error > _TOO_CLOSE)
    digits += ending.astype(np.int64)
    return digits, powers, doubtful


def _exact_product(left: Doubles, right: Doubles) -> tuple[Doubles, Doubles]:
    """The rounded product, and what the rounding lost (Dekker 1971)."""
    (left_high, left_low), (right_high, right_low) = _halves(left), _halves(right)
    product = left * right
    lost = left_high * right_high
    lost -= product
    lost += np.multiply(left_high, right_low, out=left_high)
    lost += np.multiply(left_low, right_high, out=right_high)
    lost += np.multiply(left_low, right_low, out=left_low)
    return product, lost


def _halves(values: Doubles) -> tuple[Doubles, Doubles]:
    high = (values.view(np.int64) & -(1 << 27)).view(np.float64)
    return high, values - high


def _parts(negative: Array, magnitudes: Doubles, digits: Whole, powers: Whole) -> list[Field]:
    tables = _tables()
    least, greatest = int(powers.min()) - _MAX_POWER, int(powers.max()) - _MAX_POWER
    scientific = least not in _POSITIONAL or greatest not in _POSITIONAL
    parts: list[Field] = []
    if negative.any():
        parts.append(_characters(PADDING - negative.view(np.uint8) * np.uint8(PADDING - ord("-"))))

    if greatest < 0 and not scientific:
        parts.append(_characters(np.full(len(digits), ord("0"), np.uint8)))
    else:
        units = tables.whole_unit.take(powers, mode="wrap")
        whole = digits // units if scientific else magnitudes.astype(np.int64)
        digits = (digits - whole * units) * tables.fraction_shift.take(powers, mode="wrap")
        parts.append(Integers(whole) if greatest > 0 else _characters(whole + ord("0")))

    point, groups = np.full(len(digits), ord("."), np.uint8), _fraction_groups(digits, powers)
    # 1.0 keeps a zero after its point, and 1e-05 has no point.
    groups[0][groups[0] == _BLANK] = _ONE_ZERO
    if scientific:
        bare = (digits == 0) & (tables.exponent.take(powers) != _BLANK)
        point[bare], groups[0][bare] = PADDING, _BLANK
        groups.append(tables.exponent.take(powers))
    return [*parts, _characters(point), *map(_Words, groups)]


def _fraction_groups(digits: Whole, powers: Whole) -> list[Array]:
    """The text after the point, four bytes at a time: up to three zeros and then these 17 digits."""
    units = _tables().first_unit.take(powers, mode="wrap")
    group = digits // units
    rest = (digits - group * units) * _tables().rest_shift.take(powers, mode="wrap")
    groups = []
    for unit in (10**12, 10**8, 10**4, 1, 1):
        # A group with nothing after it takes the table's first half, which has no trailing zeros.
        group += (rest > 0) * np.int16(10_000)
        groups.append(_fraction_table().take(group, mode="wrap"))
        if not rest.any():
            break
        np.floor_divide(rest.view(np.uint64), unit, out=group.view(np.uint64))
        rest -= group * unit
    return groups


def _characters(codes: Array) -> Cells:
    return Cells(codes.astype(np.uint8, copy=False)[:, None])


def _by_repr(values: Doubles) -> Bytes:
    if not len(values):
        return np.empty((0, 0), np.uint8)
    # A column with many of them tends to repeat a few, such as NaN.
    distinct, places = np.unique(values, return_inverse=True)
    texts = np.array([*map(repr, distinct.tolist())], "S24")
    for python, portable in _SPELLINGS:
        texts[texts == python] = portable
    cells = texts.view(np.uint8).reshape(len(texts), -1)
    cells[cells == 0] = PADDING
    return cells[:, (cells != PADDING).any(axis=0)][places]


@cache
def _tables() -> _Tables:
    def words(texts: list[str]) -> Array:
        return np.frombuffer(b"".join(text.encode().ljust(4, bytes([PADDING])) for text in texts), "<u4")

    scales = [(10 ** max(16 - power, 0), 10 ** max(power - 16, 0)) for power in _POWERS]
    # Digits before the point, not counting the 0 of 0.5.
    leading = [max(power + 1, 0) if power in _POSITIONAL else 1 for power in _POWERS]
    zeros = [max(-power - 1, 0) if power in _POSITIONAL else 0 for power in _POWERS]
    return _Tables(
        least=np.array([float(f"1e{power}") for power in _POWERS]),
        scale=np.array([above / below for above, below in scales]),
        scale_rest=np.array([_lost_in_division(*scale) for scale in scales]),
        whole_unit=np.array([10 ** (17 - count) for count in leading], np.int64),
        fraction_shift=np.array([10**count for count in leading], np.int64),
        first_unit=np.array([10 ** (13 + count) for count in zeros], np.int64),
        rest_shift=np.array([10 ** (3 - count) for count in zeros], np.int64),
        exponent=words(["" if power in _POSITIONAL else f"e{power:+03}" for power in _POWERS]),
    )


def _lost_in_division(above: int, below: int) -> float:
    numerator, denominator = (above / below).as_integer_ratio()
    return (above * denominator - numerator * below) / (below * denominator)


@cache
def _fraction_table() -> Array:
    """0000..9999 with padding for trailing zeros, then again with the zeros."""
    table = np.tile(group_table(units=False)[10_000:], 2)
    characters = table.view(np.uint8).reshape(-1, 4)
    for column, power in enumerate((10_000, 1000, 100, 10)):
        characters[:10_000:power, column] = PADDING
    return table

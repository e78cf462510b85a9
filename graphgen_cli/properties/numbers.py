"""Generators of numbers and of lists of numbers."""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from graphgen_cli.columns import Array, ColumnType, Positions, Texts, Values
from graphgen_cli.properties.declaration import DIGITS, generator, number, require_order, text, whole
from graphgen_cli.properties.draws import MAX_CAPACITY, Draw, Draws, evenly, item_keys
from graphgen_cli.properties.literals import INT64
from graphgen_cli.properties.syntax import GeneratorError
from graphgen_cli.randomness import portable
from graphgen_cli.randomness.distributions import exponentials_of, normals_of
from graphgen_cli.randomness.permutations import Permutation
from graphgen_cli.randomness.streams import Floats, Stream
from graphgen_cli.randomness.weighted import Poisson, PowerLaw
from graphgen_cli.text_rows import Digits, Integers, Where, join_texts

_LIST_LENGTH = whole("n", low=1, high=1 << 16)
_EXACT_INTEGERS = 1 << 53
_LEAST_SCALE = 1e-100


@generator("uniform", number("min", 0), number("max", 1), DIGITS)
def uniform(low: float, high: float, digits: int | None) -> Draws:
    require_order("uniform", low, high)
    if digits is not None:
        unit = 10**digits
        first, last = math.ceil(Fraction(repr(low)) * unit), math.floor(Fraction(repr(high)) * unit)
        if first > last or max(-first, last) >= 10**15:
            raise GeneratorError(
                f"uniform cannot give numbers from {low:g} to {high:g} with {digits} decimals and at most 15 "
                "digits in all. Change the range or digits."
            )
        return evenly(ColumnType.FLOAT, last - first + 1, lambda index: (index + first) / float(unit))
    if low == high:
        return evenly(ColumnType.FLOAT, 1, lambda index: np.full(len(index), float(low)))
    # Every multiple of this step in the range is a double.
    step = math.ulp(max(abs(low), abs(high)))
    first, stop = math.ceil(low / step), math.ceil(high / step)
    return evenly(ColumnType.FLOAT, max(stop - first, 1), lambda index: (index + first) * step)


@generator("integer", whole("lo"), whole("hi"))
def integer(low: int, high: int) -> Draws:
    require_order("integer", low, high)
    return evenly(ColumnType.INTEGER, high - low + 1, lambda index: index + low, bounds=(low, high))


@generator("normal", number("mean", 0), number("sd", 1, _LEAST_SCALE), DIGITS)
def normal(mean: float, sd: float, digits: int | None) -> Draws:
    return _continuous(
        lambda stream, keys: mean + sd * _normals(stream, keys), digits, sd / (abs(mean) + 9 * sd)
    )


@generator("lognormal", number("mu", 0, -200, 200), number("sigma", 1, _LEAST_SCALE, 50), DIGITS)
def lognormal(mu: float, sigma: float, digits: int | None) -> Draws:
    def draw(stream: Stream, keys: Positions) -> Floats:
        return portable.in_chunks(portable.exp, mu + sigma * _normals(stream, keys))

    return _continuous(draw, digits, min(sigma, 1))


@generator("exponential", number("mean", 1, _LEAST_SCALE), DIGITS)
def exponential(mean: float, digits: int | None) -> Draws:
    return _continuous(lambda stream, keys: mean * exponentials_of(stream.words_at(keys)), digits, 1)


@generator("poisson", number("mean", 1, 0, 1e9))
def poisson(mean: float) -> Draws:
    law = Poisson(mean)
    return _counts(law, law.least, law.greatest, is_open_ended=True)


@generator(
    "power_law", number("exponent", 2.5, 0, 20), whole("min", 1, 1, 10**15), whole("max", None, 1, 10**15)
)
def power_law(exponent: float, low: int, high: int | None) -> Draws:
    if high is None and exponent <= 1:
        raise GeneratorError(
            f"power_law needs max with an exponent of 1 or less, got {exponent:g}. Add max=."
        )
    greatest = high or 10**15
    require_order("power_law", low, greatest)
    return _counts(PowerLaw(exponent, low, greatest), low, greatest, is_open_ended=high is None)


@generator("sequence", whole("start", 1), whole("step", 1), text("prefix", ""), whole("width", 0, 0, 19))
def sequence(start: int, step: int, prefix: str, width: int) -> Draws:
    if not step:
        raise GeneratorError("sequence needs a step other than 0. For one value, write fixed(…).")
    if width and min(start, step) < 0:
        raise GeneratorError("sequence pads only numbers that count up from 0 or more. Remove width.")
    room = (INT64[-1 if step > 0 else 0] - start) // step + 1

    def draw(stream: Stream, numbers: Positions) -> Values:
        values = start + step * numbers
        if not (prefix or width):
            return values
        if not width:
            return join_texts([prefix.encode(), Integers(values)], len(values))
        longer = values // 10**width if width < 19 else np.zeros_like(values)
        return join_texts(
            [prefix.encode(), Where(longer > 0, [Integers(longer)]), Digits(values, width)], len(values)
        )

    kind = ColumnType.TEXT if prefix or width else ColumnType.INTEGER
    specimens = Texts.of([f"{prefix}{start:0{width}}"]) if prefix or width else None
    size = 2 + len(prefix) // 8
    return Draws(kind, draw, lambda rows: draw, min(room, MAX_CAPACITY), True, size, specimens)


@generator("floats", _LIST_LENGTH, number("min", -1), number("max", 1), DIGITS)
def floats(length: int, low: float, high: float, digits: int | None) -> Draws:
    require_order("floats", low, high)
    return _lists(ColumnType.FLOAT_LIST, length, uniform.build(low, high, digits))


@generator("integers", _LIST_LENGTH, whole("lo"), whole("hi"))
def integers(length: int, low: int, high: int) -> Draws:
    require_order("integers", low, high)
    return _lists(ColumnType.INTEGER_LIST, length, integer.build(low, high))


def _lists(kind: ColumnType, length: int, item: Draws) -> Draws:
    """Lists differ if their first few items, read as the digits of a number, do."""
    assert item.at is not None
    at, base, leading = item.at, item.capacity, 1
    while leading < length and 1 < base ** (leading + 1) <= MAX_CAPACITY:
        leading += 1

    def draw(stream: Stream, keys: Positions) -> Array:
        return np.asarray(item.draw(stream, item_keys(stream, keys, length).reshape(-1))).reshape(-1, length)

    def distinct(stream: Stream, numbers: Positions) -> Array:
        lists, rest = draw(stream, numbers), Permutation(stream, base**leading).at(numbers)
        for place in range(leading - 1):
            rest, digit = np.divmod(rest, base)
            lists[:, place] = at(digit)
        lists[:, leading - 1] = at(rest)
        return lists

    return Draws(kind, draw, lambda rows: distinct, base**leading, width=length)


def _counts(law: Poisson | PowerLaw, least: int, greatest: int, is_open_ended: bool) -> Draws:
    def draw(stream: Stream, keys: Positions) -> Positions:
        return law.draw(stream.words_at(keys))

    return Draws(ColumnType.INTEGER, draw, bounds=(least, greatest), is_open_ended=is_open_ended)


def _normals(stream: Stream, keys: Positions) -> Floats:
    return normals_of(stream.child("radius").words_at(keys), stream.child("angle").words_at(keys))


def _continuous(draw: Callable[[Stream, Positions], Floats], digits: int | None, spread: float) -> Draws:
    """`spread` is the distribution's width relative to the size of its values."""
    if digits is not None:
        return Draws(ColumnType.FLOAT, lambda stream, keys: _rounded(draw(stream, keys), digits))

    def distinct(rows: int) -> Draw:
        # The row's number replaces the lowest bits. The capacity keeps that change too small to see.
        low_bits = (1 << max(rows - 1, 0).bit_length()) - 1
        return lambda stream, numbers: (draw(stream, numbers).view(np.int64) & ~low_bits | numbers).view(
            np.float64
        )

    return Draws(ColumnType.FLOAT, draw, distinct, max(1, int(spread * 2**40)))


def _rounded(values: Floats, digits: int) -> Floats:
    unit = float(10**digits)
    scaled = values * unit
    # Adding zero turns −0.0 into 0.0.
    return np.where(np.abs(scaled) < _EXACT_INTEGERS, np.rint(scaled) / unit + 0.0, values)

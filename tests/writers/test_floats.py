import math
import random
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from graphgen_cli.columns import ColumnType
from graphgen_cli.text_rows import Integers, join_rows
from graphgen_cli.writers import floats
from graphgen_cli.writers.values import Style, value_fields

STYLE = Style(lambda texts: texts)


def spelled(value):
    return {"nan": "NaN", "inf": "Infinity", "-inf": "-Infinity"}.get(repr(value), repr(value))


def lines(column, kind=ColumnType.FLOAT):
    fields = [b"<", *value_fields(column, kind, STYLE), b">\n"]
    return [line[1:-1] for line in join_rows(fields, len(column)).tobytes().decode().splitlines()]


def assert_reads_as_repr(values):
    values = np.array(values, np.float64)
    values.flags.writeable = False
    wrong = [(v, text) for v, text in zip(values.tolist(), lines(values), strict=True) if text != spelled(v)]
    assert not wrong[:5]


def random_words(count, seed=1):
    return np.frombuffer(random.Random(seed).randbytes(8 * count), np.uint64)


def uniform(count, seed=1):
    return (random_words(count, seed) >> np.uint64(11)) * 2.0**-53


def with_neighbours(values):
    return np.concatenate([values, np.nextafter(values, 0), np.nextafter(values, math.inf)])


@settings(max_examples=300, derandomize=True, database=None, deadline=None)
@given(st.lists(st.floats() | st.floats(width=32) | st.floats(-1e17, 1e17), min_size=1, max_size=6))
def test_any_few_floats_read_as_repr(values):
    assert_reads_as_repr(values)


def test_random_bits():
    assert_reads_as_repr(random_words(60_000).view(np.float64))


@pytest.mark.parametrize("power", range(-7, 19))
def test_each_size_of_value_in_a_batch_of_its_own(power):
    # The least and the greatest value of a batch decide which parts the text has.
    assert_reads_as_repr((1 + 9 * uniform(3000, power)) * 10.0**power)


@pytest.mark.parametrize("digits", range(1, 18))
def test_short_decimals_and_the_doubles_beside_them(digits):
    generator = random.Random(digits)
    texts = (f"{generator.randrange(10**digits)}e{generator.randint(-25, 5)}" for _ in range(2000))
    assert_reads_as_repr(with_neighbours(np.array(list(map(float, texts)))))


def test_powers_of_two_and_ten_and_the_doubles_beside_them():
    powers = [*(2.0**power for power in range(-1074, 1024)), *(float(f"1e{p}") for p in range(-323, 309))]
    assert_reads_as_repr(with_neighbours(np.array(powers)))


def test_values_with_few_bits_whose_digits_tie():
    assert_reads_as_repr((uniform(30_000) * 100).astype(np.float32))
    assert_reads_as_repr(2.0**50 + np.arange(2000) / 4)


def test_every_pair_of_kinds_shares_a_batch():
    kinds = [0.0, -0.0, 0.1, 3.0, -12.5, 1e-4, 1e-5, 1.5e-5, 1e15, 1e16, 1 / 3, 5e-324, 1e300]
    kinds += [math.nan, math.inf, -math.inf]
    for first in kinds:
        for second in kinds:
            assert_reads_as_repr([first, second])
            assert_reads_as_repr([first] * 200 + [second])


@pytest.mark.parametrize("scale", [1e-30, 1e-6, 1, 1e6])
def test_ordinary_values_are_not_left_to_repr(scale, monkeypatch):
    left = []
    monkeypatch.setattr(floats, "repr", lambda value: left.append(value) or repr(value), raising=False)
    assert_reads_as_repr([*(uniform(5000) * scale), 0.0, 0.5, 1.0, 12.5, 1e200])
    assert 1e200 in left
    assert len(left) < 10


def test_a_float_leaves_the_fields_beside_it_alone():
    ids = Integers(np.array([7, 123_456]))
    fields = [ids, *value_fields(np.array([12_345.5, math.nan]), ColumnType.FLOAT, STYLE), ids]
    assert join_rows(fields, 2).tobytes() == b"712345.57123456NaN123456"


@pytest.mark.parametrize("shape", [(1, 1), (3, 0), (300, 500), (2, 70_000)])
def test_lists_whose_rows_need_different_widths(shape):
    column = uniform(math.prod(shape)).reshape(shape[::-1]).T
    column[: len(column) // 2] = 0.5
    assert lines(column, ColumnType.FLOAT_LIST) == [";".join(map(repr, row)) for row in column.tolist()]


def test_long_lists_take_memory_in_proportion_to_their_text():
    column = uniform(2_000_000).reshape(-1, 500)
    tracemalloc.start()
    text = join_rows(value_fields(column, ColumnType.FLOAT_LIST, STYLE), len(column))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 3 * len(text)
    assert text.tobytes().split(b";")[-1] == repr(float(column[-1, -1])).encode()
    assert np.count_nonzero(text == ord(";")) == column.size - len(column)

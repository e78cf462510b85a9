import random

import numpy as np
import pytest

from graphgen_cli.columns import ColumnType
from graphgen_cli.text_rows import Integers, join_rows
from graphgen_cli.writers.csv import STYLE
from graphgen_cli.writers.values import value_fields

EDGES_OF_DIGITS = sorted({10**power + step for power in range(19) for step in (-1, 0, 1)})


def lines(fields, rows):
    return join_rows([*fields, b"\n"], rows).tobytes().decode().splitlines()


def assert_reads_as_in_python(values):
    assert lines([Integers(np.array(values, np.int64))], len(values)) == list(map(str, values))


def test_every_small_integer():
    assert_reads_as_in_python(range(-20_000, 120_000))


@pytest.mark.parametrize("sign", [1, -1])
def test_every_mix_of_shortest_and_longest(sign):
    # The least and the greatest value of a batch decide the width, the tables and whether there is padding.
    for i, least in enumerate(EDGES_OF_DIGITS):
        for greatest in EDGES_OF_DIGITS[i:]:
            assert_reads_as_in_python([sign * greatest, sign * least, (least + greatest) // 2])


@pytest.mark.parametrize("digits", range(1, 20))
def test_random_integers_with_runs_of_zeros(digits):
    generator = random.Random(digits)
    texts = ("".join(generator.choices("000012345678", k=generator.randint(1, digits))) for _ in range(500))
    assert_reads_as_in_python(list(map(int, texts)))


@pytest.mark.parametrize("values", [[-(2**63)], [2**63 - 1], [-(2**63), -1, 0, 2**63 - 1], [0], [-1]])
def test_the_ends_of_int64(values):
    assert_reads_as_in_python(values)


def test_neighbouring_fields_do_not_overwrite_each_other():
    for left in EDGES_OF_DIGITS[::2]:
        for right in (0, 12_345, -7, 10**8):
            fields = [Integers(np.array([left, left])), Integers(np.array([right, 3]))]
            assert join_rows(fields, 2).tobytes().decode() == f"{left}{right}{left}3"


def test_columns_may_be_strided_and_are_left_unchanged():
    table = np.array([[-123_456, 7], [5, 99_999_999]])
    table.flags.writeable = False
    assert lines([Integers(table[:, 0]), b" ", Integers(table[:, 1])], 2) == ["-123456 7", "5 99999999"]


def test_literals_keep_every_character():
    text = "ÿ\x00→😀"
    assert lines([text.encode(), Integers(np.array([1, 22])), b""], 2) == [f"{text}1", f"{text}22"]


def test_floats_read_back_to_the_same_bits():
    bits = random.Random(1).randbytes(8 * 3000)
    ends = [0.0, -0.0, 0.1, 1e16, 1e-5, 5e-324, -2.2250738585072014e-308, -1.7976931348623157e308]
    values = np.concatenate([np.frombuffer(bits), ends])
    values = values[np.isfinite(values)]
    written = lines(value_fields(values, ColumnType.FLOAT, STYLE), len(values))
    assert np.array(list(map(float, written))).tobytes() == values.tobytes()


def test_lists_are_joined_with_semicolons():
    column = np.array([[0.5, -1.0, 3.0], [1e-7, 2.25, 0.0]])
    assert lines(value_fields(column, ColumnType.FLOAT_LIST, STYLE), 2) == ["0.5;-1.0;3.0", "1e-07;2.25;0.0"]

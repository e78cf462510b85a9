from itertools import permutations

import numpy as np
import pytest

from graphgen_cli.randomness.permutations import Permutation
from graphgen_cli.randomness.streams import Stream
from tests.statistics import fit, uniform


@pytest.mark.parametrize("size", [1, 2, 3, 8, 9, 1000, 65_537, 300_000])
def test_every_number_has_one_place(size):
    values = Permutation(Stream.from_seed(1), size).at(np.arange(size))
    assert np.array_equal(np.sort(values), np.arange(size))


def test_every_order_is_as_likely_as_another():
    orders = (tuple(Permutation(Stream.from_seed(seed), 4).at(np.arange(4)).tolist()) for seed in range(1500))
    assert fit(orders, uniform(permutations(range(4)))) > 1e-4


def test_neighbours_land_far_apart_in_the_largest_size():
    values = Permutation(Stream.from_seed(1), 1 << 62).at(np.arange(20_000))
    assert (
        fit(
            zip((values[::2] >> 60).tolist(), (values[1::2] & 3).tolist(), strict=True),
            uniform(np.ndindex(4, 4)),
        )
        > 1e-4
    )

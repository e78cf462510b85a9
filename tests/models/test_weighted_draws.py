"""`fitness`, `scale-free` and `sbm -m`, against drawing one pair after another."""

import numpy as np
import pytest

from graphgen_cli.errors import InputError
from graphgen_cli.models.fitness import first_rank
from tests.core import generate
from tests.graphs import assert_keeps_promises, degrees, edge_array, edge_list, sample_graphs
from tests.models.slow import pairs_of
from tests.statistics import LEVEL, exact_distribution, fit, same_frequencies


def one_after_another(weights, m, directed):
    def process(choose):
        left = {pair: weights[pair] for pair in pairs_of(len(weights), directed)}
        for _ in range(m):
            del left[choose(left)]
        return tuple(pair for pair in pairs_of(len(weights), directed) if pair not in left)

    return exact_distribution(process)


def redrawing(outward, inward, m, directed, random):
    edges = set()
    while len(edges) < m:
        draws = (random.choice(len(side), m - len(edges), p=side / side.sum()) for side in (outward, inward))
        edges |= {(u, v) if directed or u < v else (v, u) for u, v in zip(*draws, strict=True) if u != v}
    return edges


@pytest.mark.parametrize(
    ("model", "options", "weights"),
    [
        ("fitness", {"m": 3, "fitness": [1, 5, 0, 1.1, 2]}, np.outer([1, 5, 0, 1.1, 2], [1, 5, 0, 1.1, 2])),
        (
            "fitness",
            {"m": 2, "fitness": [1, 4, 2], "fitness_in": [5, 1, 0], "directed": True},
            np.outer([1, 4, 2], [5, 1, 0]),
        ),
        ("scale-free", {"n": 4, "m": 2, "exponent": 2}, 1 / np.outer([1, 2, 3, 4], [1, 2, 3, 4])),
        ("sbm", {"m": 2, "sizes": [2, 2], "p_in": 6, "p_out": 1}, np.kron([[6, 1], [1, 6]], np.ones((2, 2)))),
    ],
    ids=["fitness", "directed", "scale-free", "sbm"],
)
def test_tiny_graphs_have_their_exact_chances(model, options, weights):
    graphs, directed = sample_graphs(model, 500, **options), options.get("directed", False)
    assert fit(graphs, one_after_another(weights, options["m"], directed)) > LEVEL
    assert fit(graphs, one_after_another(weights**0.5, options["m"], directed)) < LEVEL


@pytest.mark.parametrize("directed", [False, True])
def test_pairs_come_as_often_as_by_redrawing_when_the_heavy_ones_saturate(directed):
    outward = 1 / np.arange(1.0, 81)
    inward = outward[::-1] if directed else outward
    options = {"fitness": outward, "fitness_in": inward if directed else None, "directed": directed}
    random = np.random.default_rng(1)
    ours = sample_graphs("fitness", 200, m=700, **options)

    def slow(power):
        return [redrawing(outward**power, inward**power, 700, directed, random) for _ in range(200)]

    assert same_frequencies(ours, slow(1)) > LEVEL > same_frequencies(ours, slow(0.75))


@pytest.mark.parametrize("exponent", [2.5, 4])
def test_scale_free_degrees_follow_the_fitness(exponent):
    n, m = 100_000, 400_000
    offset = max(1, n ** ((3 - exponent) / 2) * (200**0.5 * (1 - 1 / (exponent - 1))) ** (exponent - 1))
    fitness = (np.arange(n) + (offset if exponent < 3 else 1)) ** (-1 / (exponent - 1))
    found = degrees(assert_keeps_promises(generate("scale-free", n=n, m=m, exponent=exponent, seed=1)), n)
    decades = [0, 100, 1000, 10_000]
    expected = np.add.reduceat(fitness, decades) * 2 * m / fitness.sum()
    assert np.add.reduceat(found, decades) == pytest.approx(expected, rel=0.04)


def test_the_finite_size_correction():
    assert round(first_rank(10**6, 2.5)) == 324
    assert first_rank(10**6, 2) == first_rank(10**6, 3) == 1
    corrected, free = (
        degrees(
            edge_array(generate("scale-free", n=10_000, m=50_000, exponent=2.5, seed=1, **options)), 10_000
        )
        for options in ({}, {"no_finite_size_correction": True})
    )
    assert free.max() > 5 * corrected.max()


def test_in_degrees_have_their_own_exponent_and_order():
    graph = generate("scale-free", n=20_000, m=200_000, exponent=6, exponent_in=2.1, directed=True, seed=1)
    out_degrees, in_degrees = (np.bincount(ends, minlength=20_000) for ends in assert_keeps_promises(graph).T)
    assert in_degrees.max() > 4 * out_degrees.max()
    assert abs(np.corrcoef(out_degrees, in_degrees)[0, 1]) < 0.03


@pytest.mark.parametrize("n", [6, 500])
def test_the_densest_graph_ends_however_uneven_the_fitness(n):
    fitness = np.geomspace(1, 1e-17, n)
    graph = generate("fitness", m=n * (n - 1) // 2, fitness=fitness, seed=1)
    assert sorted(edge_list(graph)) == pairs_of(n, False)


def test_a_block_model_turns_to_its_lightest_pairs_last():
    graph = generate("sbm", sizes=[300, 300], p_in=1, p_out=1e-300, m=300 * 299 + 5000, seed=1)
    blocks = assert_keeps_promises(graph) // 300
    assert (blocks[:, 0] != blocks[:, 1]).sum() == 5000


@pytest.mark.parametrize(
    ("model", "options", "fragment"),
    [
        ("fitness", {"m": 2, "fitness": "1,1,0"}, "room for 1 edges"),
        ("fitness", {"m": 1, "fitness": "0,0"}, "room for 0 edges"),
        ("fitness", {"m": 2, "fitness": "1,0", "fitness_in": "1,1", "directed": True}, "room for 1 edges"),
        ("fitness", {"m": 1, "fitness": "1,1", "fitness_in": "1,1"}, "only with --directed"),
        ("fitness", {"m": 1, "fitness": "1,1", "fitness_in": "1", "directed": True}, "got 1 and 2"),
        ("fitness", {"m": 1, "fitness": "1,1e-30"}, "within a factor"),
        ("scale-free", {"n": 3, "m": 4, "exponent": 2}, "room for 3 edges"),
        ("scale-free", {"n": 3, "m": 1, "exponent": 1.9}, "from 2"),
    ],
)
def test_what_cannot_be_drawn_is_refused(model, options, fragment):
    with pytest.raises(InputError, match=fragment):
        generate(model, **options)

import numpy as np
import pytest
from scipy import optimize, stats

from graphgen_cli.errors import InputError
from tests.core import generate
from tests.graphs import assert_keeps_promises, edge_array, sample_graphs
from tests.statistics import LEVEL, exact_distribution, fit, same_frequencies


def power_law_weights(n, exponent=1 / 3):
    return np.diff(np.arange(n + 1) ** exponent)


def targets_of_node_one(weights, k, self_loops=False, parallel_edges=False):
    def process(choose):
        left, targets = {v: w for v, w in enumerate(weights) if self_loops or v != 1}, []
        for _ in range(k):
            targets.append(choose(left))
            if not parallel_edges:
                del left[targets[-1]]
        return tuple(sorted(targets))

    return exact_distribution(process)


@pytest.mark.parametrize(
    "switches", [[], ["self_loops"], ["parallel_edges"], ["self_loops", "parallel_edges"]], ids=str
)
@pytest.mark.parametrize("distribution", ["uniform", "power-law"])
def test_a_node_chooses_its_targets_with_their_exact_chances(distribution, switches):
    switches = dict.fromkeys(switches, True)
    shape = {"distribution": distribution, "deviation": 0} if distribution == "power-law" else {}
    chosen = [
        tuple(v for u, v in edges if u == 1)
        for edges in sample_graphs("gds", 1200, n=5, k=2, **shape, **switches)
    ]
    right = power_law_weights(5, 1 / 3 if shape else 1)
    assert fit(chosen, targets_of_node_one(right, 2, **switches)) > LEVEL
    assert fit(chosen, targets_of_node_one(power_law_weights(5, 0.6), 2, **switches)) < LEVEL


def test_nodes_that_want_most_targets_choose_them_by_the_same_law():
    random = np.random.default_rng(1)

    def slow(exponent):
        weights = power_law_weights(24, exponent) * (1 - np.eye(24))
        return [
            [
                (u, v)
                for u in range(24)
                for v in random.choice(24, 18, replace=False, p=weights[u] / weights[u].sum())
            ]
            for _ in range(200)
        ]

    ours = sample_graphs("gds", 200, n=24, k=18, distribution="power-law", deviation=0)
    assert same_frequencies(ours, slow(1 / 3)) > LEVEL > same_frequencies(ours, slow(0.8))


@pytest.mark.parametrize(("n", "k"), [(50_000, 3), (2000, 400), (300, 299), (1, 0)])
def test_uniform_gives_every_node_exactly_k(n, k):
    edges = assert_keeps_promises(generate("gds", n=n, k=k, seed=1))
    assert (np.bincount(edges[:, 0], minlength=n) == k).all()


@pytest.mark.parametrize(("k", "deviation"), [(5, None), (20, 3), (2, 30)])
def test_random_degrees_are_a_cut_normal_with_mean_k(k, deviation):
    n, scale = 50_000, deviation or 2 * k
    edges = assert_keeps_promises(
        generate("gds", n=n, k=k, distribution="random", deviation=deviation, seed=1)
    )
    found = np.bincount(edges[:, 0], minlength=n)
    normal, rounding = stats.norm.ppf((np.arange(20_000) + 0.5) / 20_000), (np.arange(50)[:, None] + 0.5) / 50
    centre = optimize.brentq(
        lambda centre: np.maximum(centre + scale * normal, 0).mean() - k, -9 * scale, 2 * k
    )

    def chances(centre):
        counts = np.bincount((np.maximum(centre + scale * normal, 0) + rounding).astype(int).reshape(-1))
        counts = np.pad(counts, (0, 200)) + 1e-3
        return dict(enumerate(counts / counts.sum()))

    assert found.mean() == pytest.approx(k, abs=4 * found.std() / n**0.5)
    assert fit(found, chances(centre)) > LEVEL > fit(found, chances(centre + scale / 10))


def test_the_mean_stays_k_when_the_upper_cut_bites():
    counts = [
        len(edge_array(generate("gds", n=12, k=9, distribution="random", seed=seed))) for seed in range(300)
    ]
    assert np.mean(counts) / 12 == pytest.approx(9, abs=0.25)


def test_in_degrees_follow_a_power_law():
    edges = edge_array(
        generate("gds", n=100_000, k=10, distribution="power-law", parallel_edges=True, seed=1)
    )
    in_degrees = np.bincount(edges[:, 1])
    # Ten times the degree is 10^1.5 times as rare when the exponent is 2.5.
    assert (in_degrees >= 40).sum() / (in_degrees >= 400).sum() == pytest.approx(10**1.5, rel=0.15)


@pytest.mark.parametrize(
    ("options", "fragment"),
    [
        ({"n": 3, "k": 3}, "--parallel-edges"),
        ({"n": 1, "k": 1, "parallel_edges": True}, "--self-loops"),
        ({"n": 9, "k": 1, "deviation": 2}, "only with --distribution"),
        ({"n": 9, "k": 1, "distribution": "normal"}, "one of uniform, random, power-law"),
    ],
)
def test_impossible_options_are_refused(options, fragment):
    with pytest.raises(InputError, match=fragment):
        generate("gds", **options)

import math
import tracemalloc

import igraph
import numpy as np
import pytest
from scipy import stats

from graphgen_cli.errors import InputError
from graphgen_cli.graph import BATCH_ROWS
from graphgen_cli.models.methods import hyperbolic_bands
from graphgen_cli.models.methods.hyperbolic_bands import Bands, Points
from graphgen_cli.models.methods.hyperbolic_disk import Disk
from graphgen_cli.randomness.streams import Stream
from tests.core import generate
from tests.graphs import assert_keeps_promises, degrees, edge_array
from tests.statistics import LEVEL, fit_quantiles


def hyperbolic(n, k, exponent, seed=1):
    return generate("hyperbolic", seed=seed, n=n, k=k, exponent=exponent)


def polar_points(n, k, exponent, seed=1):
    """The disk, radii and angles behind `hyperbolic` with these options."""
    bands = Bands(Stream.from_seed(seed).child("hyperbolic"), n, k, (exponent - 1) / 2)
    quantiles = np.concatenate([bands.quantiles(b, 0, size) for b, size in enumerate(bands.sizes.tolist())])
    return bands.disk, bands.disk.radii(quantiles), Points(bands).turns * math.tau


def within(threshold, radii, angles, first, second):
    """By the hyperbolic law of cosines."""
    r, s, angle = radii[first], radii[second], angles[first] - angles[second]
    return np.cosh(r - s) + 2 * np.sinh(r) * np.sinh(s) * np.sin(angle / 2) ** 2 < math.cosh(threshold)


def assert_equals_brute_force(n, k, exponent, seed=1):
    edges = assert_keeps_promises(hyperbolic(n, k, exponent, seed))
    disk, radii, angles = polar_points(n, k, exponent, seed)
    pairs = np.column_stack(np.triu_indices(n, 1))
    expected = pairs[within(disk.threshold, radii, angles, *pairs.T)]
    assert np.array_equal(edges[np.lexsort(edges.T[::-1])], expected)


@pytest.mark.parametrize("exponent", [2.0001, 2.5, 3, 8, 1e100])
@pytest.mark.parametrize(
    ("n", "k"), [(2, 0.5), (3, 1.9), (10, 3), (300, 0.01), (300, 150), (300, 250), (300, 298.9), (1200, 12)]
)
def test_against_brute_force_on_the_same_points(n, k, exponent):
    assert_equals_brute_force(n, k, exponent, seed=n)


def test_hubs_that_take_several_batches_and_bands_that_take_several_chunks(monkeypatch):
    monkeypatch.setattr(hyperbolic_bands, "BATCH_ROWS", 50)
    monkeypatch.setattr(hyperbolic_bands, "_CHUNK", 37)
    assert_equals_brute_force(1000, 15, 2.2)


def test_some_nodes_of_a_large_graph_against_brute_force():
    n = 200_000
    graph = hyperbolic(n, 10, 2.2)
    edges, (disk, radii, angles) = edge_array(graph), polar_points(n, 10, 2.2)
    for node in [0, 1, 50, *np.argsort(angles)[[0, -1]], *range(1000, n, 20_000)]:
        expected = np.flatnonzero(within(disk.threshold, radii, angles, node, slice(None)))
        found = edges[(edges == node).any(axis=1)].sum(axis=1) - node
        assert np.array_equal(np.sort(found), expected[expected != node])
    assert max(map(len, graph.edge_tables[0].batches)) < 2 * BATCH_ROWS


@pytest.mark.parametrize(("k", "exponent"), [(5, 2.2), (5, 4), (20_000, 3)])
def test_radii_and_angles_follow_their_laws(k, exponent):
    disk, radii, angles = polar_points(50_000, k, exponent)

    def quantiles(alpha):
        return (np.cosh(alpha * radii) - 1) / (math.cosh(alpha * disk.radius) - 1)

    assert fit_quantiles(quantiles((exponent - 1) / 2), stats.uniform()) > LEVEL
    assert fit_quantiles(quantiles((exponent - 1) / 2 * 1.2), stats.uniform()) < LEVEL
    assert fit_quantiles(angles, stats.uniform(0, math.tau)) > LEVEL
    assert abs(np.corrcoef(radii, angles)[0, 1]) < 0.02


@pytest.mark.parametrize("exponent", [2.05, 3, 10])
@pytest.mark.parametrize(
    ("n", "k", "seeds", "error"),
    [(10, 4, 60, 0.06), (10, 8, 20, 0.04), (100, 6, 20, 0.03), (1000, 800, 1, 0.01), (50_000, 10, 1, 0.01)],
)
def test_the_mean_degree_is_near_k(n, k, seeds, error, exponent):
    edges = sum(len(edge_array(hyperbolic(n, k, exponent, seed))) for seed in range(seeds))
    assert 2 * edges / (n * seeds) == pytest.approx(k, rel=error)


def test_the_radius_for_endless_graphs_would_miss_the_mean_degree(monkeypatch):
    n, k, alpha = 50_000, 10, 0.525
    radius = 2 * math.log(2 * n / (math.pi * k) * (alpha / (alpha - 0.5)) ** 2)
    monkeypatch.setattr(Disk, "fitted", lambda *_: Disk(alpha, radius, radius))
    assert 2 * len(edge_array(hyperbolic(n, k, 2 * alpha + 1))) / n < 0.8 * k


@pytest.mark.parametrize("exponent", [2.2, 2.6, 3])
def test_degrees_follow_the_power_law_and_neighbours_know_each_other(exponent):
    n, least = 150_000, 50
    edges = edge_array(hyperbolic(n, 10, exponent))
    counts = degrees(edges, n)
    assert 1 + 1 / np.log(counts[counts >= least] / (least - 0.5)).mean() == pytest.approx(exponent, abs=0.12)
    assert igraph.Graph(n, edges).transitivity_avglocal_undirected() > 0.7


def test_memory_stays_within_what_is_stated():
    graph = hyperbolic(1_000_000, 2, 2.5)
    tracemalloc.start()
    next(iter(graph.edge_tables[0].batches))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < graph.state_bytes + (8 << 20)


@pytest.mark.parametrize(
    ("n", "k", "edges"), [(0, 0, 0), (1, 0, 0), (2, 0, 0), (2, 1, 1), (50, 49, 1225), (500, 1e-300, 0)]
)
def test_the_ends_of_the_ranges(n, k, edges):
    assert len(assert_keeps_promises(hyperbolic(n, k, 2.5))) == edges


@pytest.mark.parametrize(
    ("n", "k", "exponent", "message"),
    [
        (10, 9.5, 3, "Lower -k to 9"),
        (0, 1, 3, "Lower -k to 0"),
        (10, 3, 2, "above 2"),
        (10, 3, 1, "--exponent"),
    ],
)
def test_refusals(n, k, exponent, message):
    with pytest.raises(InputError, match=message):
        hyperbolic(n, k, exponent)

import math
import random
import tracemalloc

import numpy as np
import pytest
from scipy import stats
from scipy.spatial import KDTree

from graphgen_cli.errors import InputError
from graphgen_cli.graph import BATCH_ROWS
from graphgen_cli.models.methods import box_points
from graphgen_cli.models.methods.cell_index import CellIndex
from graphgen_cli.models.methods.metric import Metric
from graphgen_cli.randomness.streams import Stream, fractions
from tests.core import generate
from tests.graphs import assert_keeps_promises, edge_array, edge_list
from tests.statistics import LEVEL, fit_quantiles


def euclidean(seed=1, **options):
    return generate("euclidean", seed=seed, **options)


def positions(graph):
    return np.concatenate([batch.properties["position"] for batch in graph.node_tables[0].batches])


def distances(graph):
    return np.concatenate([[], *(batch.properties["distance"] for batch in graph.edge_tables[0].batches)])


def uniform_points(count, dimensions):
    return fractions(Stream.from_seed(5).words(count * dimensions)).reshape(count, dimensions)


def all_distances(points, norm, period):
    """Every pair, and its distance."""
    first, second = np.triu_indices(len(points), 1)
    low, high = np.minimum(points[first], points[second]), np.maximum(points[first], points[second])
    gaps = np.minimum(high - low, period - high + low) if period else high - low
    if norm == math.inf:
        return first, second, gaps.max(axis=1)
    sums = sum(gap**norm for gap in gaps.T)
    return first, second, np.sqrt(sums) if norm == 2 else sums ** (1 / norm)


def assert_equals_brute_force(cutoff, norm=2, periodic=False, box=1, **options):
    graph = euclidean(cutoff=cutoff, norm=norm, periodic=periodic, box=box, **options)
    edges = assert_keeps_promises(graph)
    first, second, expected = all_distances(positions(graph), norm, box if periodic else None)
    close = expected < (math.inf if cutoff is None else cutoff)
    order = np.lexsort(edges.T[::-1])
    assert np.array_equal(edges[order], np.column_stack([first[close], second[close]]))
    tolerance = 0 if norm in (1, 2, math.inf) else 1e-14
    np.testing.assert_allclose(distances(graph)[order], expected[close], rtol=tolerance)
    return graph


@pytest.mark.parametrize("periodic", [False, True])
@pytest.mark.parametrize("norm", [1, 1.5, 2, 7, math.inf])
@pytest.mark.parametrize("dimensions", [1, 2, 3, 6])
def test_drawn_points_against_brute_force(dimensions, norm, periodic):
    for cutoff in (0.05, 0.4, 0.74, 1.1, 2, None):
        assert_equals_brute_force(cutoff, norm, periodic, box=3, n=250, dimensions=dimensions)


@pytest.mark.parametrize("periodic", [False, True])
@pytest.mark.parametrize("cutoff", [0.1, 0.125, 0.25, 0.3])
def test_a_lattice_whose_distances_fall_on_the_cutoff(cutoff, periodic):
    for steps in (10, 16):
        lattice = np.indices((steps + 1, steps + 1)).reshape(2, -1).T / steps
        for norm in (1, 2, math.inf):
            assert_equals_brute_force(cutoff, norm, periodic, points=lattice)


@pytest.mark.parametrize("seed", range(40))
def test_clusters_twins_and_outliers_against_brute_force(seed):
    generator = random.Random(seed)
    dimensions, periodic, box = (
        generator.randint(1, 5),
        seed % 2 == 1,
        generator.choice([20, 1e9, 1e15, 1e99]),
    )
    centres = [[generator.choice([0, 3, box / 2, box]) for _ in range(dimensions)] for _ in range(5)]
    spreads = [0, 0.5, 3, 10]
    points = np.array(
        [[x + generator.uniform(-1, 1) * s for x in generator.choice(centres)] for s in spreads * 80]
    )
    if periodic:
        assert_equals_brute_force(1, periodic=True, box=box, points=points % box)
    else:
        assert_equals_brute_force(1, points=points)


@pytest.mark.parametrize(
    "options",
    [{"dimensions": 1, "cutoff": 1e-5}, {"cutoff": 0.002}, {"dimensions": 3, "cutoff": 0.012}],
    ids=str,
)
@pytest.mark.parametrize("periodic", [False, True])
def test_edges_across_slabs_against_a_tree(options, periodic):
    n = 200_001
    graph = euclidean(n=n, periodic=periodic, **options)
    tree = KDTree(positions(graph), boxsize=1 if periodic else None, balanced_tree=False)
    expected = tree.query_pairs(options["cutoff"], output_type="ndarray")
    assert np.array_equal(np.sort(edge_array(graph) @ [n, 1]), np.sort(expected @ [n, 1]))
    assert graph.expected_edge_count == pytest.approx(len(expected), rel=0.03)


def awkward_points(kind, count):
    points = uniform_points(count, 3)
    if kind == "outliers":
        points[:3] = [[1e100, 0, 0], [-1e100, 1e50, 0], [0, 0, 1e20]]
    elif kind == "far clusters":
        points += (np.arange(count) % 2 * 1e12)[:, None]
    elif kind == "a line on the last axis":
        points *= [0, 0, 100]
    elif kind == "a cross":
        points *= 100 * np.eye(3)[np.arange(count) % 3]
    else:
        points = points[: count // 10].repeat(10, axis=0)
    return points


@pytest.mark.parametrize("kind", ["outliers", "far clusters", "a line on the last axis", "a cross", "twins"])
def test_the_distances_computed_stay_near_nodes_plus_edges(kind):
    count = 30_000
    index, everyone = CellIndex(awkward_points(kind, count).T, Metric(2), 0.02), np.arange(count)
    assert index.candidate_counts(everyone).sum() < 10 * (count + len(index.close_pairs(everyone)[0]))


def test_a_crowd_at_one_spot_comes_in_bounded_batches():
    points = np.concatenate([uniform_points(20_000, 2) + 1, np.zeros((1500, 2))])
    graph = euclidean(points=points, cutoff=1e-9)
    sizes = [len(batch) for batch in graph.edge_tables[0].batches]
    assert sum(sizes) == math.comb(1500, 2)
    assert max(sizes) < 3 * BATCH_ROWS


@pytest.mark.parametrize("options", [{"n": 200_000}, {"points": uniform_points(100_000, 2)}], ids=list)
def test_batches_can_be_skipped_and_run_in_any_order(options):
    batches = euclidean(cutoff=0.003, **options).edge_tables[0].batches
    expected = [batch.targets for batch in batches]
    assert len(expected) == batches.count > 2
    first = batches.count // 2
    backwards = [task().targets for task in reversed(list(batches.tasks_from(first)))]
    assert all(np.array_equal(*pair) for pair in zip(backwards[::-1], expected[first:], strict=True))


def test_a_huge_graph_streams_within_its_stated_memory():
    graph = euclidean(n=10**9, cutoff=5e-5)
    batches = graph.edge_tables[0].batches
    tracemalloc.start()
    batch = next(batches.tasks_from(batches.count - 2))()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert batch.sources.min() > 0.999e9
    assert peak < graph.state_bytes < 200 << 20


def left_of_a_third(n, seeds):
    drawn = (box_points.BoxPoints(Stream.from_seed(seed), n, 1, 3).at(np.arange(n)) for seed in range(seeds))
    return [int((points < 1).sum()) for points in drawn]


@pytest.mark.parametrize("n", [40, 41, 59])
def test_the_points_in_a_region_are_binomial_though_strips_have_fixed_counts(n, monkeypatch):
    monkeypatch.setattr(box_points, "STRIP", 4)
    assert fit_quantiles(left_of_a_third(n, 1000), stats.binom(n, 1 / 3)) > LEVEL
    monkeypatch.setattr(box_points, "_gammas", lambda stream, shapes: shapes)
    assert fit_quantiles(left_of_a_third(n, 1000), stats.binom(n, 1 / 3)) < LEVEL


@pytest.mark.parametrize("shape", [1, 3, 4096])
def test_strip_widths_are_gamma_variates(shape):
    widths = box_points._gammas(Stream.from_seed(1), np.full(50_000, float(shape)))
    assert fit_quantiles(widths, stats.gamma(shape)) > LEVEL
    assert fit_quantiles(widths, stats.gamma(shape + 0.05 * shape**0.5)) < LEVEL


def test_points_are_uniform_and_depend_on_nothing_but_their_own_options():
    points = positions(euclidean(n=30_000, dimensions=3, box=5))
    assert all(fit_quantiles(axis, stats.uniform(0, 5)) > LEVEL for axis in points.T)
    assert np.abs(np.corrcoef(points.T) - np.eye(3)).max() < 0.03
    assert np.array_equal(
        points, positions(euclidean(n=30_000, dimensions=3, box=5, cutoff=1, periodic=True))
    )


@pytest.mark.parametrize("n", [0, 1, 2, 600])
def test_no_cutoff_is_complete_and_a_zero_cutoff_is_empty(n):
    assert len(assert_keeps_promises(euclidean(n=n))) == math.comb(n, 2)
    assert len(assert_keeps_promises(euclidean(n=n, cutoff=0))) == 0


@pytest.mark.parametrize("norm", [1, 2, 3, 1e6, 1e300, math.inf])
@pytest.mark.parametrize("size", [5e-324, 1e-200, 1e100])
def test_extreme_sizes_neither_overflow_nor_vanish(size, norm):
    points = [[0, 0], [0, size], [0, 0]]
    assert distances(euclidean(points=points, norm=norm)).tolist() == [size, 0, size]
    assert edge_list(euclidean(points=points, norm=norm, cutoff=size)) == [(0, 2)]


def test_many_dimensions():
    graph = assert_equals_brute_force(7, n=120, dimensions=300)
    assert graph.expected_edge_count == pytest.approx(len(edge_array(graph)), rel=0.3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "needs either -n"),
        ({"n": 3, "points": "0,0;1,1"}, "where it is 2, got -n 3"),
        ({"dimensions": 3, "points": "0,0;1,1"}, "got --dimensions 3"),
        ({"points": "0,0;1,1", "box": 2}, "add --periodic"),
        ({"points": "0,0;1,1.5", "periodic": True}, "got 1.5 for node 1"),
        ({"points": [[0, math.nan]]}, "--points"),
        ({"n": 3, "norm": 0.5}, "--norm"),
        ({"n": 3, "cutoff": -1}, "--cutoff"),
        ({"n": 3, "box": 0}, "--box"),
        ({"n": 3, "dimensions": 0}, "--dimensions"),
        ({"n": 10**10}, "limit"),
    ],
    ids=str,
)
def test_refusals(options, message):
    with pytest.raises(InputError, match=message):
        euclidean(**options)

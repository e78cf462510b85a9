from functools import cache

import igraph
import numpy as np
import pytest
from scipy import stats

from graphgen_cli.models import watts_strogatz
from graphgen_cli.randomness.streams import Stream
from tests.core import generate
from tests.graphs import assert_keeps_promises, assert_simple, canonical, degrees, edge_list, sample_graphs
from tests.models import slow
from tests.statistics import LEVEL, exact_distribution, fit, same_frequencies, simulate


def by_method(method, seed, n, k, p):
    """The model chooses its method by density, and a graph small enough to enumerate is never sparse."""
    if method == "directed":
        return edge_list(generate("ws", n=n, k=k, p=p, directed=True, seed=seed))
    ring = watts_strogatz._Ring(Stream.from_seed(seed), n, k // 2, p)
    batches = [task() for task in getattr(ring, f"{method}_tasks")()]
    return [edge for b in batches for edge in zip(b.sources.tolist(), b.targets.tolist(), strict=True)]


@cache
def exact(n, k, p, directed):
    return exact_distribution(slow.watts_strogatz(n, k, p, directed))


@pytest.mark.parametrize("block_nodes", [2, 100], ids=["several blocks", "one block"])
@pytest.mark.parametrize(
    ("method", "n", "k", "p"),
    [
        ("sparse", 5, 2, 0.6),
        ("sparse", 6, 4, 0.6),
        ("dense", 5, 2, 0.6),
        ("dense", 6, 4, 0.6),
        ("directed", 4, 2, 0.6),
    ],
)
def test_tiny_graphs_have_their_exact_chances(monkeypatch, block_nodes, method, n, k, p):
    monkeypatch.setattr("graphgen_cli.models.methods.ring.BATCH_ROWS", block_nodes * k // 2)
    directed = method == "directed"
    graphs = [canonical(by_method(method, seed, n, k, p), directed) for seed in range(1000)]
    assert fit(graphs, exact(n, k, p, directed)) > LEVEL
    never_staying = slow.watts_strogatz(n, k, p, directed, may_stay=False)
    assert fit(simulate(never_staying, 1000), exact(n, k, p, directed)) < LEVEL


def test_a_directed_node_may_take_the_target_that_it_has_just_freed():
    n, reach, p = 6, 3, 0.7

    def one_node(may_return):
        def process(choose):
            targets = list(range(1, reach + 1))
            for i, old in enumerate(targets):
                free = [
                    v for v in range(1, n) if v == old or (v not in targets and (may_return or v > reach))
                ]
                targets[i] = choose({v: p / len(free) + (1 - p) * (v == old) for v in free})
            return frozenset(targets)

        return process

    # The model insists on k < n, which a directed ring does not need.
    batches = (watts_strogatz._Ring(Stream.from_seed(s), n, reach, p).directed_batch(0) for s in range(500))
    rows = [
        row for batch in batches for row in ((batch.targets - batch.sources) % n).reshape(n, reach).tolist()
    ]
    assert fit(map(frozenset, rows), exact_distribution(one_node(True))) > LEVEL
    assert fit(simulate(one_node(False), len(rows)), exact_distribution(one_node(True))) < LEVEL


@pytest.mark.parametrize(("n", "k", "directed"), [(16, 4, False), (10, 6, False), (9, 6, True)])
def test_pair_frequencies_match_the_slow_version(monkeypatch, n, k, directed):
    monkeypatch.setattr("graphgen_cli.models.methods.ring.BATCH_ROWS", 15)
    expected = simulate(slow.watts_strogatz(n, k, 0.9, directed), 800)
    assert same_frequencies(sample_graphs("ws", 800, n=n, k=k, p=0.9, directed=directed), expected) > LEVEL
    assert same_frequencies(simulate(slow.watts_strogatz(n, k, 0.6, directed), 800, seed=1), expected) < LEVEL


@pytest.mark.parametrize("method", ["sparse", "dense"])
@pytest.mark.parametrize("rows", [1, 50, 10_000])
def test_crowded_rewiring_repeats_no_edge(monkeypatch, method, rows):
    monkeypatch.setattr("graphgen_cli.models.methods.ring.BATCH_ROWS", rows)
    for seed in range(5):
        edges = np.array(by_method(method, seed, 40, 24, 1))
        assert len(edges) == 40 * 12
        assert_simple(edges, 40, directed=False)


@pytest.mark.parametrize("directed", [False, True])
def test_degrees_follow_the_theory(directed):
    n, reach, p = 50_000, 3, 0.3
    # Beside its own edges, a node keeps a binomial number of ring edges and gains a Poisson number.
    kept, gained = stats.binom(reach, 1 - p).pmf(range(reach + 1)), stats.poisson(reach * p).pmf(range(30))
    law = dict(enumerate(np.convolve(kept, gained), start=reach))

    def p_value(chance):
        edges = assert_keeps_promises(generate("ws", n=n, k=2 * reach, p=chance, directed=directed, seed=1))
        return fit(degrees(edges, n), law)

    assert p_value(p) > LEVEL
    assert p_value(1.1 * p) < LEVEL


@pytest.mark.parametrize("p", [0, 0.1, 0.4])
def test_clustering_falls_as_the_cube_of_what_is_kept(p):
    k = 10
    graph = igraph.Graph(edge_list(generate("ws", n=20_000, k=k, p=p, seed=1)))
    # A triangle survives if its three edges do, and rewiring adds to the variance of the degrees.
    theory = 3 * (k - 2) * (1 - p) ** 3 / (4 * (k - 1) + 2 * p * (2 - p))
    assert graph.transitivity_undirected() == pytest.approx(theory, rel=0.02)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(("n", "k"), [(1, 0), (3, 2), (10, 4), (40_000, 4), (500, 400)])
def test_without_rewiring_it_is_the_ring(n, k, directed):
    ring = [(u, (u + step) % n) for u in range(n) for step in range(1, k // 2 + 1)]
    assert sorted(edge_list(generate("ws", n=n, k=k, p=0, directed=directed, seed=1))) == sorted(ring)


@pytest.mark.parametrize(("n", "p"), [(3, 1), (5, 0.5), (401, 1)])
def test_a_saturated_ring_is_the_complete_graph(n, p):
    edges = edge_list(generate("ws", n=n, k=n - 1, p=p, seed=1))
    assert canonical(edges, directed=False) == tuple(slow.pairs_of(n, directed=False))


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(("n", "k", "p"), [(10, 4, 0.8), (400, 398, 1), (800, 200, 1), (799, 200, 1)])
def test_every_node_keeps_its_edges(n, k, p, directed):
    edges = assert_keeps_promises(generate("ws", n=n, k=k, p=p, directed=directed, seed=1))
    assert np.bincount(edges[:, 0]).tolist() == [k // 2] * n


@pytest.mark.parametrize(("n", "k"), [(5, 1), (2, 1), (20, 5)])
def test_an_odd_k_acts_as_one_less_with_a_warning(n, k):
    odd, even = (generate("ws", n=n, k=degree, p=0.5, seed=1) for degree in (k, k - 1))
    assert edge_list(odd) == edge_list(even)
    assert len(edge_list(odd)) == n * (k // 2)
    assert f"-k {k} acts as -k {k - 1}" in odd.warnings[0]
    assert even.warnings == ()


def test_a_directed_ring_wraps_around_past_32_bits():
    n = 2**36
    batches = generate("ws", n=n, k=4, p=0.5, directed=True, seed=1).edge_tables[0].batches
    last = next(batches.tasks_from(batches.count - 1))()
    assert_simple(np.column_stack([last.sources, last.targets]), n, directed=True)
    assert last.sources[-1] == n - 1
    moved = last.targets[(last.targets - last.sources) % n > 2]
    assert len(moved) == pytest.approx(len(last) / 2, rel=0.02)
    assert moved.mean() == pytest.approx(n / 2, rel=0.02)

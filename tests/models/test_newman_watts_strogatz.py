from collections import Counter

import pytest

from graphgen_cli.models.methods import ring
from tests.core import generate
from tests.graphs import assert_keeps_promises, canonical, edge_list, sample_graphs
from tests.models.slow import pairs_of
from tests.statistics import LEVEL, exact_distribution, fit, same_distribution, same_frequencies, simulate


def slow(n, k, p, directed, *, may_stay=True):
    lattice = [(u, (u + step) % n) for u in range(n) for step in range(1, k // 2 + 1)]

    def process(choose):
        edges = set(lattice)
        for u, v in lattice:
            free = [
                w for w in range(n) if w != u and (u, w) not in edges and (directed or (w, u) not in edges)
            ]
            free += [v] if may_stay or not free else []
            weights = Counter({w: p / len(free) for w in free})
            weights[v] += 1 - p
            edges.add((u, choose(weights)))
        return canonical(edges, directed)

    return process


@pytest.fixture(params=["drawing", "listing"])
def _either_method(request, monkeypatch):
    monkeypatch.setattr(ring, "is_dense", lambda n, reach: request.param == "listing")


@pytest.mark.usefixtures("_either_method")
@pytest.mark.parametrize(("n", "directed", "block_edges"), [(5, False, 100), (5, False, 2), (4, True, 2)])
def test_tiny_graphs_have_their_exact_chances(monkeypatch, n, directed, block_edges):
    monkeypatch.setattr(ring, "BATCH_ROWS", block_edges)
    graphs = sample_graphs("nws", 800, n=n, k=2, p=0.8, directed=directed)
    assert fit(graphs, exact_distribution(slow(n, 2, 0.8, directed))) > LEVEL
    assert fit(graphs, exact_distribution(slow(n, 2, 0.8, directed, may_stay=False))) < LEVEL


@pytest.mark.usefixtures("_either_method")
@pytest.mark.parametrize(("n", "directed"), [(11, False), (8, True)])
def test_shortcuts_that_compete_for_pairs_fare_as_when_taking_turns(monkeypatch, n, directed):
    monkeypatch.setattr(ring, "BATCH_ROWS", 12)
    ours = sample_graphs("nws", 400, n=n, k=6, p=0.9, directed=directed)
    right, biased = (simulate(slow(n, 6, 0.9, directed, may_stay=stay), 400) for stay in (True, False))
    assert same_frequencies(ours, right) > LEVEL
    assert same_distribution(map(len, ours), map(len, right)) > LEVEL
    assert same_distribution(map(len, ours), map(len, biased)) < LEVEL


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(("n", "k", "p"), [(40_000, 8, 0.3), (1000, 240, 1), (600, 300, 0.5)])
def test_the_ring_stays_and_shortcuts_are_added(n, k, p, directed):
    graph = generate("nws", n=n, k=k, p=p, directed=directed, seed=1)
    edges = assert_keeps_promises(graph)
    steps = (edges[:, 1] - edges[:, 0]) % n
    assert (steps <= k // 2).sum() == n * k // 2
    assert (steps > k // 2).sum() == pytest.approx(p * n * k / 2, rel=0.02)


def test_a_saturated_ring_is_the_complete_graph():
    assert list(canonical(edge_list(generate("nws", n=5, k=4, p=1, seed=1)), False)) == pairs_of(5, False)


def test_an_odd_k_warns():
    assert "acts as -k 2" in generate("nws", n=9, k=3, p=0).warnings[0]

from itertools import combinations

import igraph
import numpy as np
import pytest
from scipy import stats

from graphgen_cli.models.methods import pair_sampling
from tests.core import generate
from tests.graphs import assert_keeps_promises, assert_simple, degrees, edge_array, edge_list, sample_graphs
from tests.models import slow
from tests.statistics import LEVEL, exact_distribution, fit, fit_quantiles, simulate, uniform


@pytest.fixture(params=["one batch", "several batches"])
def batching(request, monkeypatch):
    if request.param == "several batches":
        monkeypatch.setattr(pair_sampling, "BATCH_ROWS", 1)


@pytest.mark.parametrize(("n", "directed"), [(4, False), (3, True)])
@pytest.mark.usefixtures("batching")
def test_tiny_graphs_by_p_have_their_exact_chances(n, directed):
    exact = exact_distribution(slow.erdos_renyi(n, 0.4, directed))
    assert fit(sample_graphs("er", 1500, n=n, p=0.4, directed=directed), exact) > LEVEL
    assert fit(simulate(slow.erdos_renyi(n, 0.46, directed), 1500), exact) < LEVEL


@pytest.mark.parametrize(("n", "directed", "m"), [(4, False, 2), (3, True, 4)])
@pytest.mark.usefixtures("batching")
def test_tiny_graphs_by_m_are_equally_likely(n, directed, m):
    exact = uniform(combinations(slow.pairs_of(n, directed), m))
    assert fit(sample_graphs("er", 1000, n=n, m=m, directed=directed), exact) > LEVEL
    favouring_one_pair = {edges: 1.7 if (0, 1) in edges else 1 for edges in exact}
    assert fit(simulate(lambda choose: choose(favouring_one_pair), 1000), exact) < LEVEL


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("option", ["p", "m"])
def test_degrees_are_binomial(option, directed):
    n, p = 40_000, 2e-4
    partners = (n - 1) * (1 + directed)
    size = {"p": p} if option == "p" else {"m": round(p * n * partners / 2)}
    edges = assert_keeps_promises(generate("er", n=n, directed=directed, seed=1, **size))
    assert fit_quantiles(degrees(edges, n), stats.binom(partners, p)) > LEVEL
    missing_the_last_rows = edges[: -len(edges) // 50]
    assert fit_quantiles(degrees(missing_the_last_rows, n), stats.binom(partners, p)) < LEVEL


def test_the_edge_count_is_binomial_over_many_batches(monkeypatch):
    monkeypatch.setattr(pair_sampling, "BATCH_ROWS", 30)

    def p_value(p):
        counts = [len(edges) for edges in sample_graphs("er", 200, n=50, p=p)]
        return fit_quantiles(counts, stats.binom(1225, 0.1), bins=8)

    assert p_value(0.1) > LEVEL
    assert p_value(0.106) < LEVEL


def test_clustering_is_p():
    graph = igraph.Graph(edge_list(generate("er", n=2000, p=0.05, seed=1)))
    assert graph.transitivity_undirected() == pytest.approx(0.05, rel=0.02)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("n", [0, 1, 2, 3, 400])
def test_the_empty_and_the_complete_graph(n, directed):
    pairs = slow.pairs_of(n, directed)
    for options, expected in [({"p": 0}, []), ({"m": 0}, []), ({"p": 1}, pairs), ({"m": len(pairs)}, pairs)]:
        graph = generate("er", n=n, directed=directed, seed=1, **options)
        assert graph.node_count == n
        assert edge_list(graph) == expected


@pytest.mark.parametrize(("n", "m"), [(20, 120), (20, 189), (600, 90_000), (600, 179_699), (10**6, 200_001)])
def test_exactly_m_distinct_edges(n, m):
    assert len(assert_keeps_promises(generate("er", n=n, m=m, seed=1))) == m


@pytest.mark.parametrize("p", [5e-324, 1e-300, 1e-30])
def test_a_vanishing_p_gives_no_edges(p):
    assert edge_list(generate("er", n=10**9, p=p, seed=1)) == []


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("option", ["p", "m"])
def test_ids_past_32_bits_are_uniform(option, directed):
    n = 10**10
    size = {"m": 5000} if option == "m" else {"p": 5000 * (2 - directed) / n**2}
    edges = edge_array(generate("er", n=n, directed=directed, seed=1, **size))
    assert len(edges) == pytest.approx(5000, rel=0.06)
    assert_simple(edges, n, directed)
    ids = edges.reshape(-1)
    assert fit(ids * 16 // n, uniform(range(16))) > LEVEL
    assert fit(ids % 16, uniform(range(16))) > LEVEL
    assert fit(ids % 2**32 * 16 // n, uniform(range(16))) < LEVEL
    assert fit(ids.astype(np.float32).astype(np.int64) % 16, uniform(range(16))) < LEVEL

from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest

from graphgen_cli.errors import InputError
from tests.core import generate
from tests.graphs import assert_keeps_promises, degrees, edge_array, sample_graphs
from tests.models.realisations import graphs_with
from tests.statistics import LEVEL, fit, uniform


@pytest.mark.parametrize(
    ("n", "k"),
    [
        (0, 0),
        (1, 0),
        (2, 0),
        (2, 1),
        (9, 8),
        (10, 3),
        (12, 6),
        (300, 149),
        (300, 150),
        (300, 298),
        (50_000, 7),
    ],
)
def test_every_degree_is_k(n, k):
    assert (degrees(assert_keeps_promises(generate("regular", n=n, k=k, seed=1)), n) == k).all()


@pytest.mark.parametrize(("n", "k"), [(0, 0), (1, 0), (2, 1), (5, 3), (17, 16), (300, 299), (30_000, 5)])
def test_directed_graphs_are_regular_on_the_chosen_side(n, k):
    out = assert_keeps_promises(generate("regular", n=n, k=k, directed=True, seed=1))
    assert (degrees(out[:, 0], n) == k).all()
    inward = edge_array(generate("regular", n=n, k=k, directed=True, direction="in", seed=1))
    assert np.array_equal(inward, out[:, ::-1])


@pytest.mark.parametrize("k", [2, 3])
def test_all_70_graphs_on_six_nodes_are_equally_likely(k):
    graphs, samples = graphs_with([k] * 6), sample_graphs("regular", 2000, n=6, k=k)
    assert len(graphs) == 70
    assert fit(samples, uniform(graphs)) > LEVEL
    rarer = set(graphs[:35])
    biased = [graph for index, graph in enumerate(samples) if index % 2 or graph not in rarer]
    assert fit(biased, uniform(graphs)) < LEVEL


def test_each_node_picks_its_targets_uniformly_and_on_its_own():
    choices = [combinations([(u, v) for v in range(4) if v != u], 2) for u in range(4)]
    exact = uniform(sum(picks, ()) for picks in product(*choices))
    assert fit(sample_graphs("regular", 2000, n=4, k=2, directed=True), exact) > LEVEL


def test_a_large_graph_has_as_many_triangles_as_a_uniform_one():
    """Their number tends to a Poisson law with mean (k − 1)³/6 (Bollobás 1980)."""
    graphs = (nx.Graph(edge_array(generate("regular", n=14_000, k=10, seed=s)).tolist()) for s in range(2))
    triangles = sum(sum(nx.triangles(graph).values()) // 3 for graph in graphs)
    assert triangles == pytest.approx(2 * 9**3 / 6, abs=60)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"n": 5, "k": 3}, "-n or -k to be even"),
        ({"n": 4, "k": 4}, "-k below -n"),
        ({"n": 0, "k": 2}, "-k below -n"),
        ({"n": 4, "k": 4, "directed": True}, "-k below -n"),
        ({"n": 4, "k": 2, "direction": "in"}, "needs --directed"),
        ({"n": 4, "k": 2, "direction": "out"}, "needs --directed"),
        ({"n": 1 << 32, "k": 2}, "at most 2,147,483,648 nodes"),
    ],
    ids=str,
)
def test_impossible_options_are_refused(options, reason):
    with pytest.raises(InputError, match=reason):
        generate("regular", **options)

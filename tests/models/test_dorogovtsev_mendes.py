import networkx as nx
import numpy as np
import pytest

from graphgen_cli.randomness.streams import Stream, fractions
from tests.core import generate
from tests.graphs import assert_keeps_promises, degrees, edge_array, edge_list, sample_graphs, to_networkx
from tests.models import slow
from tests.statistics import LEVEL, exact_distribution, fit, simulate


def node_by_node(seed, n, skew=1):
    """The same graph from the same stream, with no blocks. A `skew` above 1 favours old edges."""
    draws = fractions(Stream.from_seed(seed).child("dorogovtsev-mendes").words(n)).tolist()
    edges = [(1, 0), (2, 0), (2, 1)]
    for node in range(3, n):
        u, v = edges[int(draws[node] ** skew * len(edges))]
        edges += [(node, u), (node, v)]
    return edges


@pytest.mark.parametrize("n", [3, 4, 10, 32_767, 32_768, 32_769, 100_000])
def test_blocks_give_the_graph_of_going_node_by_node(n):
    edges = assert_keeps_promises(generate("dm", n=n, seed=n))
    assert len(edges) == 2 * n - 3
    assert np.array_equal(edges, node_by_node(n, n))


def test_tiny_graphs_have_their_exact_chances():
    exact = exact_distribution(slow.dorogovtsev_mendes(6))
    assert fit(sample_graphs("dm", 2500, n=6), exact) > LEVEL
    assert fit(simulate(slow.dorogovtsev_mendes(6, newest_weight=1.5), 2500), exact) < LEVEL


def test_degrees_follow_the_power_law():
    n, cut = 100_000, 60
    law = {d: 12 / (d * (d + 1) * (d + 2)) for d in range(2, cut)} | {cut: 6 / (cut * (cut + 1))}
    assert fit(np.minimum(degrees(edge_array(generate("dm", n=n, seed=1)), n), cut), law) > LEVEL
    assert fit(np.minimum(degrees(node_by_node(1, n, skew=1.1), n), cut), law) < LEVEL


@pytest.mark.parametrize("seed", range(3))
def test_it_is_planar_and_made_of_triangles(seed):
    graph = to_networkx(generate("dm", n=500, seed=seed))
    assert nx.is_planar(graph)
    assert nx.clustering(graph) == pytest.approx({node: 2 / degree for node, degree in graph.degree})


@pytest.mark.parametrize("stage", [3, 10, 32_768, 40_000])
def test_the_first_nodes_are_the_smaller_graph(stage):
    edges = edge_array(generate("dm", n=70_000, seed=5))
    assert np.array_equal(edges[edges.max(axis=1) < stage], edge_list(generate("dm", n=stage, seed=5)))

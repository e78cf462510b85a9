import math
from itertools import product

import networkx as nx
import pytest

from tests.core import generate
from tests.graphs import assert_keeps_promises, canonical, degrees, edge_array, sample_graphs, to_networkx
from tests.statistics import LEVEL, fit, simulate, uniform


def recursive_tree(n):
    """Each node joins a uniform earlier one, in a random order: every tree can come up, but not evenly."""

    def process(choose):
        order = []
        while len(order) < n:
            order.append(choose(uniform(sorted(set(range(n)) - set(order)))))
        return canonical([(order[i], choose(uniform(order[:i]))) for i in range(1, n)], directed=False)

    return process


@pytest.mark.parametrize(("n", "count"), [(4, 16), (5, 125)])
def test_every_labelled_tree_is_equally_likely(n, count):
    codes = product(range(n), repeat=n - 2)
    trees = {canonical(nx.from_prufer_sequence(code).edges, directed=False) for code in codes}
    samples = sample_graphs("tree", 5000, n=n)
    assert len(set(samples)) == len(trees) == count
    assert fit(samples, uniform(trees)) > LEVEL
    assert fit(simulate(recursive_tree(n), 5000), uniform(trees)) < LEVEL


@pytest.mark.parametrize("n", [1, 2, 3, 70_000])
def test_it_is_a_tree(n):
    graph = generate("tree", n=n, seed=1)
    assert len(assert_keeps_promises(graph)) == n - 1
    assert nx.is_tree(to_networkx(graph))


def test_no_nodes_give_no_edges():
    assert not len(assert_keeps_promises(generate("tree", n=0)))


def test_degrees_are_one_more_than_poisson():
    n, law = 200_000, {d + 1: 1 / (math.e * math.factorial(d)) for d in range(15)}
    assert fit(degrees(edge_array(generate("tree", n=n, seed=1)), n), law) > LEVEL

from itertools import count

import networkx as nx
import numpy as np
import pytest

from graphgen_cli.models import barabasi_albert
from graphgen_cli.randomness.streams import Stream, fractions
from graphgen_cli.randomness.subsets import uniform_subset
from tests.core import generate
from tests.graphs import assert_keeps_promises, degrees, edge_array, edge_list, sample_graphs, to_networkx
from tests.models import slow
from tests.statistics import LEVEL, exact_distribution, fit, simulate


def node_by_node(seed, n, m, initial=None, complete=False, directed=False):
    """The same graph from the same stream, with no blocks: each node draws ends until m are distinct."""
    stream, first = Stream.from_seed(seed).child("barabasi-albert"), initial or m
    ends = [end for pair in slow.pairs_of(first, directed) for end in pair] if complete else []
    draws = stream.child("ends")
    for node in range(first, n):
        targets = set() if ends else set(uniform_subset(stream.child("first"), first, m).tolist())
        rounds = (fractions(draws.words(m, len(ends) // 2 + (attempt << 44))).tolist() for attempt in count())
        sequence = (fraction for drawn in rounds for fraction in drawn)
        while len(targets) < m:
            targets.add(ends[int(next(sequence) * len(ends))])
        ends += [end for target in sorted(targets) for end in (node, target)]
    return np.reshape(ends, (-1, 2))


@pytest.mark.parametrize(
    "options",
    [
        {"n": 5000, "m": 1},
        {"n": 5000, "m": 2},
        {"n": 16_000, "m": 10},
        {"n": 1500, "m": 100},
        {"n": 420, "m": 400},
        {"n": 2000, "m": 3, "initial": 50},
        {"n": 2000, "m": 5, "initial": 400, "complete": True},
        {"n": 500, "m": 4, "complete": True, "directed": True},
        {"n": 50, "m": 1, "complete": True},
    ],
    ids=str,
)
def test_blocks_give_the_graph_of_going_node_by_node(options):
    edges = assert_keeps_promises(generate("ba", seed=3, **options))
    assert np.array_equal(edges, node_by_node(3, **options))


def test_small_graphs_where_most_nodes_wait_or_redraw():
    for seed in range(100):
        m = 1 + seed % 5
        assert np.array_equal(edge_array(generate("ba", n=40, m=m, seed=seed)), node_by_node(seed, 40, m))


@pytest.mark.parametrize("rows", [1, 7, 1000])
def test_the_batch_size_does_not_change_the_graph(monkeypatch, rows):
    monkeypatch.setattr(barabasi_albert, "BATCH_ROWS", rows)
    assert np.array_equal(edge_array(generate("ba", n=600, m=3, seed=1)), node_by_node(1, 600, 3))


@pytest.mark.parametrize(
    "options",
    [
        {"n": 5, "m": 1},
        {"n": 5, "m": 2},
        {"n": 6, "m": 2, "initial": 3},
        {"n": 5, "m": 2, "complete": True, "directed": True},
    ],
    ids=str,
)
def test_tiny_graphs_have_their_exact_chances(options):
    exact = exact_distribution(slow.barabasi_albert(**options))
    assert fit(sample_graphs("ba", 1500, **options), exact) > LEVEL
    assert fit(simulate(slow.barabasi_albert(**options, extra_weight=4), 1500), exact) < LEVEL


@pytest.mark.parametrize("m", [1, 4])
def test_degrees_follow_the_power_law(m):
    n, cut = 100_000, 60
    law = {d: 2 * m * (m + 1) / (d * (d + 1) * (d + 2)) for d in range(m, cut)}
    law[cut] = m * (m + 1) / (cut * (cut + 1))

    def p_value(edges):
        return fit(np.minimum(degrees(edges, n)[m:], cut), law)

    edges = edge_array(generate("ba", n=n, m=m, seed=1))
    assert p_value(edges) > LEVEL
    # One link in ten goes to a uniform earlier node.
    edges[::10, 1] = fractions(Stream.from_seed(1).words(len(edges[::10]))) * edges[::10, 0]
    assert p_value(edges) < LEVEL


@pytest.mark.parametrize(
    ("options", "edge_count"),
    [
        ({"n": 50, "m": 3}, 141),
        ({"n": 10, "m": 2, "initial": 3}, 14),
        ({"n": 100, "m": 10, "complete": True, "directed": True}, 990),
        ({"n": 25, "m": 2}, 46),
        ({"n": 200_000, "m": 5}, 999_975),
        ({"n": 1, "m": 1}, 0),
        ({"n": 2, "m": 1}, 1),
        ({"n": 6, "m": 6}, 0),
        ({"n": 6, "m": 5}, 5),
        ({"n": 6, "m": 6, "complete": True}, 15),
        ({"n": 6, "m": 5, "complete": True}, 15),
    ],
    ids=str,
)
def test_known_counts(options, edge_count):
    graph = generate("ba", seed=1, **options)
    assert (graph.node_count, len(assert_keeps_promises(graph))) == (options["n"], edge_count)


def test_one_edge_a_node_makes_a_tree():
    assert all(nx.is_tree(to_networkx(generate("ba", n=7, m=1, seed=seed))) for seed in range(20))


def test_arcs_go_from_new_to_old():
    arcs = edge_list(generate("ba", n=300, m=3, directed=True, seed=1))
    assert all(source > target for source, target in arcs)
    assert [source for source, _ in arcs] == [node for node in range(3, 300) for _ in range(3)]


def test_the_method_for_a_large_m_gives_the_same_graph(monkeypatch):
    monkeypatch.setattr(barabasi_albert, "_WIDE", 2)
    for seed, m in enumerate([2, 3, 5, 40]):
        assert np.array_equal(edge_array(generate("ba", n=200, m=m, seed=seed)), node_by_node(seed, 200, m))

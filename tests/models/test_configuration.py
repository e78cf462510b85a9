from collections import Counter
from itertools import combinations_with_replacement, product

import networkx as nx
import numpy as np
import pytest

from graphgen_cli.errors import InputError
from graphgen_cli.execution.threads import in_order
from graphgen_cli.models.methods import degree_sequences, edge_keys
from graphgen_cli.models.methods.edge_keys import keys_of
from graphgen_cli.models.methods.edge_switching import switch_edges
from graphgen_cli.models.methods.stub_pairing import repair
from graphgen_cli.randomness.permutations import shuffled
from graphgen_cli.randomness.streams import Stream, fractions
from tests.core import generate
from tests.graphs import assert_keeps_promises, canonical, degrees, edge_array, sample_graphs
from tests.models.realisations import degrees_of, edges_of, graphs_with
from tests.statistics import LEVEL, fit, simulate, uniform


def assert_has_degrees(wanted, seed=1):
    edges = assert_keeps_promises(generate("configuration", degrees=wanted, seed=seed))
    assert np.array_equal(degrees(edges, len(wanted)), wanted)
    return edges


def near_threshold(n, noise):
    draws = fractions(Stream.from_seed(1).words(n * n + n))
    weights, flips = draws[:n], draws[n:].reshape(n, n) < noise
    return degrees_of(np.triu((weights[:, None] + weights > 1) ^ flips, 1))


def power_law(n, exponent, lowest):
    result = np.minimum(lowest * (n / np.arange(1.5, n + 1)) ** (1 / (exponent - 1)), n - 1).astype(int)
    result[-1] += result.sum() % 2
    return result


def assortativity(edges, wanted):
    ends = np.log(wanted[edges])
    return np.corrcoef(ends.ravel(), ends[:, ::-1].ravel())[0, 1]


def test_every_short_sequence_is_realised_or_refused():
    in_any_order = [each for n in range(1, 5) for each in product(range(n + 1), repeat=n)]
    longer = [each for n in (5, 6, 7) for each in combinations_with_replacement(range(n), n)]
    for wanted in in_any_order + longer:
        if nx.is_graphical(wanted):
            assert_has_degrees(wanted)
        else:
            with pytest.raises(InputError):
                generate("configuration", degrees=wanted)


@pytest.mark.parametrize(
    ("wanted", "reason"),
    [
        ("2,0,0", "the largest is 2, but the nodes have room for 0"),
        ("3,3,1,1", "the 2 largest add up to 6, but the nodes have room for 4"),
        ("1,1,1", "even sum.* got 3"),
        ("1,3,2", "below the number of nodes, 3, got 3 for node 1"),
        ("60000000000,0", "below the number of nodes"),
    ],
)
def test_a_refusal_gives_the_reason(wanted, reason):
    with pytest.raises(InputError, match=reason):
        generate("configuration", degrees=wanted)


HARD = {
    "star": lambda: [100_000] + [1] * 100_000,
    "nearly a wheel": lambda: [9998] + [3] * 10_000,
    "two hubs": lambda: [4995, 4995] + [2] * 5000,
    "complete": lambda: [499] * 500,
    "dense among isolated nodes": lambda: [0, 390] * 400,
    "half full": lambda: [199] * 400,
    "threshold": lambda: near_threshold(600, 0),
    "near threshold": lambda: near_threshold(200, 0.002),
    "power law": lambda: power_law(30_000, 2.5, 3),
    "heavy power law": lambda: power_law(5000, 2, 2),
}


@pytest.mark.parametrize("name", HARD)
def test_hard_sequences_get_exactly_their_degrees(name):
    assert len(assert_has_degrees(HARD[name]())) > 9000


def test_threads_and_the_size_of_a_sort_change_nothing(monkeypatch):
    graph = generate("configuration", degrees=power_law(150_000, 2.5, 3), seed=1)
    expected = edge_array(graph)
    monkeypatch.setattr(edge_keys, "_SORTED_AT_ONCE", 50_000)
    batches = in_order(graph.edge_tables[0].batches.tasks_from(0), 3)
    assert np.array_equal(np.concatenate([batch.targets for batch in batches]), expected[:, 1])


@pytest.mark.parametrize(
    "wanted", [[3, 3, 2, 2, 1, 1], [5, 4, 4, 3, 3, 3, 2, 0], [1, 2, 5, 2, 2, 2]], ids=str
)
def test_small_sparse_graphs_and_their_complements_are_uniform(wanted):
    exact = uniform(graphs_with(wanted))
    assert fit(sample_graphs("configuration", 2500, degrees=wanted), exact) > LEVEL


def test_choosing_neighbours_node_by_node_fails_that_test():
    wanted = [3, 3, 2, 2, 1, 1]
    graphs = graphs_with(wanted)

    def process(choose):
        left = graphs
        for node in range(len(wanted)):
            rows = [tuple(edge for edge in graph if edge[0] == node) for graph in left]
            row = choose(uniform(sorted(set(rows))))
            left = [graph for graph, own in zip(left, rows, strict=True) if own == row]
        return left[0]

    assert fit(simulate(process, 2500), uniform(graphs)) < LEVEL


def test_a_round_of_switches_makes_just_those_that_touch_no_other():
    start = [tuple(edge) for edge in assert_has_degrees(near_threshold(14, 0.3)).tolist()]
    moves = 0
    for seed in range(300):
        stream, keys = Stream.from_seed(seed), keys_of(*np.array(start).T)
        switch_edges(stream, keys, 1)
        expected = slow_round(stream, start)
        assert set(edges_of(keys)) == expected
        moves += expected != set(start)
    assert moves > 100


def slow_round(stream, edges):
    """The rule treats a switch's old and new pairs alike, which is why the limit is uniform."""
    count = len(edges) // 4
    order = [edges[slot] for slot in shuffled(stream.child("order", 0), len(edges))]
    resting, switches = set(order[2 * count :]), []
    for index, word in enumerate(stream.child("sides", 0).words(count).tolist()):
        old = [order[index], order[count + index]]
        (a, b), (c, d) = old[0], old[1][:: -1 if word & 1 else 1]
        new = list(canonical([(a, d), (c, b)], directed=False))
        switches.append((old, [] if a == d or c == b or resting & set(new) else new))
    touched = Counter(pair for old, new in switches for pair in old + new)
    return resting.union(
        *(new if new and all(touched[pair] == 1 for pair in old + new) else old for old, new in switches)
    )


def test_switches_lead_from_one_graph_to_the_uniform_distribution():
    graphs = graphs_with([2, 2, 2, 1, 1])
    keys = keys_of(*np.array(graphs[0]).T)
    samples = []
    for seed in range(300):
        switch_edges(Stream.from_seed(seed), keys, 40)
        samples.append(edges_of(keys))
    assert fit(samples, uniform(graphs)) > LEVEL


def test_a_built_graph_is_shuffled_until_it_looks_like_one_shuffled_for_long(monkeypatch):
    wanted = power_law(2000, 2.2, 3)
    monkeypatch.setattr(degree_sequences, "repair", fail_first(repair))
    edges = assert_has_degrees(wanted)
    keys = keys_of(*edges.T)
    switch_edges(Stream.from_seed(2), keys, 300)
    settled = assortativity(np.array(edges_of(keys)), wanted)
    assert assortativity(edges, wanted) == pytest.approx(settled, abs=0.015)

    monkeypatch.setattr(degree_sequences, "repair", fail_first(repair))
    monkeypatch.setattr(degree_sequences, "switch_edges", lambda *_: None)
    assert assortativity(assert_has_degrees(wanted), wanted) != pytest.approx(settled, abs=0.05)


def fail_first(function):
    calls = []

    def failing(*arguments):
        calls.append(arguments)
        return function(*arguments) if len(calls) > 1 else [0]

    return failing

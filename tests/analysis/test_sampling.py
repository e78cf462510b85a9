import json
import random
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import graphgen_cli as api
from graphgen_cli.analysis import walks
from graphgen_cli.analysis.steps import Steps
from graphgen_cli.api.graph import core_of
from graphgen_cli.api.recipes import regenerate
from graphgen_cli.columns import ColumnType
from graphgen_cli.errors import InputError
from graphgen_cli.graph import Graph
from graphgen_cli.randomness.streams import Stream
from graphgen_cli.recipes import describe_recipe
from tests.core import from_schema, generate, only, sample
from tests.graphs import edge_table, graph_of, node_table, records
from tests.running import assert_fails, graphgen
from tests.statistics import same_distribution

NAMES = ["Alice", "Bridget", "Charles", "Doug", "Mark", "Michael"]
ARCS = [(0, 1), (0, 2), (2, 1), (0, 3), (4, 3), (4, 5), (5, 4)]
WEIGHTED = {
    (0, 1): 3,
    (0, 2): 1,
    (0, 5): 0,
    (1, 2): 0.5,
    (1, 3): 2,
    (2, 0): 1,
    (2, 2): 1,
    (2, 4): 4,
    (4, 1): 1,
}


def ids(graph):
    return [node for node, _, _ in records(graph)[0]]


def weighted_graph(directed):
    return graph_of(
        node_table(range(6)), edge_table(list(WEIGHTED), {"w": list(WEIGHTED.values())}), directed
    )


def slow_walks(generator, directed, weighted, restart):
    """One endless walker from node 0, a list of nodes for each time that it starts."""
    ways = {node: [] for node in range(6)}
    for (source, target), weight in WEIGHTED.items():
        for a, b in {(source, target), (source, target) if directed else (target, source)}:
            ways[a] += [(b, weight if weighted else 1)] * bool(weight or not weighted)
    while True:
        path = [0]
        while ways[path[-1]] and generator.random() >= restart:
            path += generator.choices(*zip(*ways[path[-1]], strict=True))
        yield path


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("directed", [False, True])
def test_walks_visit_nodes_as_a_slow_walker_does(directed, weighted):
    steps = Steps(weighted_graph(directed), "w" if weighted else None, 1)
    owners, visited = walks._round(steps, np.array([0]), 20_000, 0.3, Stream.from_seed(1))
    ours = [path.tolist() for path in np.split(visited, np.flatnonzero(np.diff(owners)) + 1)]
    slow = slow_walks(random.Random(1), directed, weighted, 0.3)
    theirs = [next(slow) for _ in ours]
    assert same_distribution(*([tuple(path[:4]) for path in paths] for paths in (ours, theirs))) > 1e-4
    visits = [np.bincount(np.concatenate(paths), minlength=6) / len(paths) for paths in (ours, theirs)]
    assert visits[0] == pytest.approx(visits[1], abs=0.04)


def test_samples_are_those_of_a_slow_walker():
    def slow_sample(generator):
        found, paths = {}, slow_walks(generator, True, True, 0.3)
        while len(found) < 3:
            found |= dict.fromkeys(next(paths))
        return frozenset(list(found)[:3])

    options = {
        "nodes": 3,
        "start_nodes": [0],
        "weight_property": "w",
        "restart_probability": 0.3,
        "workers": 1,
    }
    ours = [frozenset(ids(sample(weighted_graph(True), **options, seed=seed))) for seed in range(500)]
    assert same_distribution(ours, [slow_sample(random.Random(seed)) for seed in range(500)]) > 1e-4


def test_the_worked_example_of_gds_holds_for_every_seed():
    graph = graph_of(node_table(range(6)), edge_table(ARCS))
    for seed in range(1000):
        result = api.sample(api.Graph(graph), ratio=0.66, start_nodes=[0], seed=seed, workers=1)
        assert (ids(core_of(result)), result.expected_edge_count, list(result.start_nodes)) == (
            [0, 1, 2, 3],
            4,
            [0],
        )


def test_the_pool_does_not_grow_in_a_well_connected_graph():
    assert len(api.sample(api.generate("er", n=20_000, m=200_000, seed=1)).start_nodes) == 1


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.data(), st.integers(1, 12), st.booleans(), st.booleans(), st.sampled_from([0.01, 0.1, 0.99]))
def test_a_sample_has_exactly_its_nodes_and_all_edges_between_them(data, n, directed, stratify, restart):
    node = st.integers(0, n - 1)
    pairs = data.draw(st.lists(st.tuples(node, node), max_size=12))
    weights = [data.draw(st.sampled_from([0.0, 1e-300, 1.0, 1e300])) for _ in pairs]
    tables = (
        node_table(range(n // 2), labels=("A",)),
        node_table(range(n // 2, n), {"x": list(range(n - n // 2))}),
    )
    graph = Graph(tables, (edge_table(pairs, {"w": (ColumnType.FLOAT, weights)}),), directed)
    size = data.draw(st.integers(1, n))
    starts = data.draw(st.lists(node, max_size=size))
    options = {
        "stratify": stratify,
        "restart_probability": restart,
        "weight_property": "w",
        "start_nodes": starts,
    }
    result = sample(graph, nodes=size, seed=1, **options)
    kept, (nodes, edges) = set(ids(result)), records(graph)
    assert len(kept) == size
    assert stratify or kept >= set(starts)
    assert records(result) == ([n for n in nodes if n[0] in kept], [e for e in edges if {e[0], e[2]} <= kept])


@pytest.mark.parametrize(
    ("options", "restart"),
    [
        ({"model": "er", "n": 30_000, "p": 0}, 0.1),
        ({"model": "regular", "n": 60, "k": 1}, 0),
        ({"model": "path", "n": 9000}, 0.1),
    ],
)
def test_it_ends_where_walks_find_little(options, restart):
    graph = generate(**options, seed=1)
    assert sample(graph, ratio=0.5, restart_probability=restart).node_count == graph.node_count // 2


@pytest.mark.parametrize(
    ("n", "ratio", "size"), [(10, 0.15, 2), (10, 0.25, 3), (10, 0.01, 1), (10, 1, 10), (100, None, 15)]
)
def test_the_size_is_rounded_half_up(n, ratio, size):
    assert sample(generate("cycle", n=n), ratio=ratio).node_count == size


def test_stratifying_keeps_each_set_of_labels_at_its_share():
    graph = from_schema("shop", scale_factor=0.1, seed=1)
    shares = [
        Counter(labels[0] for _, labels, _ in records(sample(graph, stratify=s))[0]) for s in (True, False)
    ]
    assert shares[0] == {"Customer": 150, "Product": 30, "Order": 450} != shares[1]


def test_a_seed_gives_one_sample_on_any_workers_and_from_its_recipe():
    graph = only(from_schema("social", scale_factor=0.05, seed=2), labels="User", types="FOLLOWS")
    one, other = (sample(graph, nodes=40, start_nodes=[7], workers=workers) for workers in (1, 3))
    assert records(one) == records(other) == records(regenerate(json.loads(json.dumps(one.recipe)), 2))
    assert ids(one) != ids(sample(graph, nodes=40, start_nodes=[7], seed=3))
    assert describe_recipe(one.recipe) == (
        "sample --schema social --scale-factor 0.05 --only-label User --only-type FOLLOWS --nodes 40 "
        "--start-node 7"
    )


def test_a_seed_keeps_giving_the_same_sample():
    graph = generate("er", n=3000, m=2000, seed=1, edge_properties={"w": "uniform"})
    sums = [sum(ids(sample(graph, weight_property=name))) for name in (None, "w")]
    assert sums == [696245, 676915]


@pytest.mark.parametrize(
    ("options", "fragment"),
    [
        ({"weight_property": "below"}, "from 0 to 1 has -1"),
        ({"weight_property": "gap"}, "has none"),
        ({"weight_property": "belwo"}, "Did you mean below"),
        ({"weight_property": "text"}, "needs numbers"),
        ({"start_nodes": ["3"]}, "'3' is not in the graph"),
        ({"start_nodes": ["01"]}, "'01' is not in the graph"),
        ({"start_nodes": [0, 1]}, "cannot hold 2 start nodes"),
        ({"nodes": 4}, "too few"),
        ({"nodes": 0}, "1 or more"),
        ({"ratio": float("nan")}, "above 0"),
        ({"ratio": 0.5, "nodes": 1}, "Remove one"),
        ({"restart_probability": 1}, "below 1"),
    ],
)
def test_what_cannot_be_sampled_is_refused(options, fragment):
    graph = generate(
        "path", n=3, edge_properties={"below": "fixed(-1)", "gap": "uniform(missing=1)", "text": "uuid"}
    )
    with pytest.raises(InputError, match=fragment):
        sample(graph, **options)


def test_the_command_reports_its_nodes_edges_and_start_nodes(tmp_path):
    text = "".join(f"{NAMES[source]} {NAMES[target]}\n" for source, target in ARCS)
    command = "sample", "--from", "-", "--directed", "--ratio", 0.66, "--start-node"
    result = graphgen(*command, "Alice", "-o", tmp_path / "g.txt", "--json", input=text)
    summary = json.loads(result.stdout)
    assert (summary["nodes"], summary["edges"], summary["start_nodes"]) == (4, 4, ["Alice"])
    assert f"(seed {summary['seed']})" in result.stderr
    assert (tmp_path / "g.txt").read_text().splitlines() == text.splitlines()[:4]
    assert_fails(graphgen(*command, "Eve", input=text), 2, "'Eve' is not in the graph")

import json
import math
import warnings
from collections import Counter

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.core import from_schema, generate, stats
from tests.graphs import edge_list, edge_table, graph_of, node_table, node_values, to_networkx
from tests.running import graphgen


def assert_agrees_with_networkx(graph):
    figures, pairs = stats(graph), edge_list(graph)
    multi = nx.MultiDiGraph() if graph.directed else nx.MultiGraph()
    multi.add_nodes_from(range(graph.node_count))
    multi.add_edges_from(pairs)
    simple = nx.Graph(multi)
    simple.remove_edges_from(list(nx.selfloop_edges(simple)))

    assert (figures.nodes, figures.edges) == (len(multi), len(pairs))
    assert figures.density == pytest.approx(nx.density(multi))
    assert figures.loops == nx.number_of_selfloops(multi)
    assert figures.repeats == len(pairs) - to_networkx(graph).number_of_edges()
    views = [(figures.degree, multi.degree)]
    views += (
        [(figures.in_degree, multi.in_degree), (figures.out_degree, multi.out_degree)]
        if graph.directed
        else []
    )
    for ours, view in views:
        degrees = sorted(degree for _, degree in view)
        assert (ours.min, ours.max, ours.mean) == pytest.approx(
            (degrees[0], degrees[-1], sum(degrees) / len(degrees))
        )
        assert ours.median == (degrees[len(degrees) // 2] + degrees[(len(degrees) - 1) // 2]) / 2
        assert [count for *_, count in ours.histogram] == [
            sum(a <= d <= b for d in degrees) for a, b, _ in ours.histogram
        ]
        assert sum(count for *_, count in ours.histogram) == len(degrees)
    sizes = [*map(len, nx.connected_components(simple))]
    parts = figures.components
    assert (parts.count, parts.largest, parts.isolated_nodes) == (
        len(sizes),
        max(sizes),
        nx.number_of_isolates(multi),
    )
    close = figures.clustering
    assert (close.average, close.transitivity) == pytest.approx(
        (nx.average_clustering(simple), nx.transitivity(simple))
    )
    assert (close.triangles, close.estimated) == (sum(nx.triangles(simple).values()) // 3, False)
    with warnings.catch_warnings(action="ignore"):
        theirs = nx.degree_assortativity_coefficient(multi) if pairs else math.nan
    assert (
        figures.assortativity is None
        if not math.isfinite(theirs)
        else figures.assortativity == pytest.approx(theirs, abs=1e-9)
    )


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 7), st.integers(0, 7)), max_size=25), st.booleans())
def test_any_small_graph(pairs, directed):
    assert_agrees_with_networkx(graph_of(node_table(range(8)), edge_table(pairs), directed))


@pytest.mark.parametrize(
    "options",
    [
        {"model": "karate"},
        {"model": "ba", "n": 1500, "m": 4},
        {"model": "er", "n": 2000, "p": 6e-4, "directed": True},
        {"model": "path", "n": 1},
        {"model": "complete", "n": 40},
    ],
    ids=lambda options: options["model"],
)
def test_models_in_several_pieces(monkeypatch, options):
    for module in ("edges", "components"):
        monkeypatch.setattr(f"graphgen_cli.analysis.{module}.STEP", 500)
    assert_agrees_with_networkx(generate(**options, seed=1))


def test_an_estimate_is_near_and_says_that_it_is_one(monkeypatch, here):
    graph = generate("hyperbolic", n=3000, k=6, exponent=2.5, seed=1)
    exact = stats(graph).clustering
    monkeypatch.setattr("graphgen_cli.analysis.clustering.MAX_EXACT_CHECKS", 0)
    near = stats(graph).clustering
    assert near.estimated
    assert (near.average, near.transitivity) == pytest.approx((exact.average, exact.transitivity), abs=0.002)
    assert "(estimated)" in here("stats -M karate").stdout


@pytest.mark.parametrize("directed", [False, True])
def test_edges_between_blocks(directed):
    graph = generate("sbm", sizes="20,30,10", p_in=0.5, p_out=0.1, directed=directed, seed=1)
    of_node, blocks = node_values(graph, "block").tolist(), stats(graph).blocks
    counts = Counter((of_node[u], of_node[v]) for u, v in edge_list(graph))
    both = [[counts[a, b] + counts[b, a] * (a != b and not directed) for b in range(3)] for a in range(3)]
    assert (blocks.values, blocks.edges) == ([0, 1, 2], both)
    assert blocks.edges_between == sum(count for (a, b), count in counts.items() if a != b)


def test_counts_by_label_and_type():
    graph = from_schema("social", scale_factor=0.01, seed=1)
    figures = stats(graph)
    assert figures.labels == {"User": 100, "Person": 100, "Post": 400, "Topic": 5}
    assert figures.types == {table.type: table.count for table in graph.edge_tables}
    assert (figures.repeats, figures.blocks) == (0, None)


def test_the_command():
    figures = json.loads(graphgen("stats", "--from", "-", "--json", input="a b\nb c\nc a\nc c\n").stdout)
    assert (figures["nodes"], figures["loops"], figures["clustering"]["triangles"]) == (3, 1, 1)
    assert "nodes          0\n" in graphgen("stats", "--from", "-", input="").stdout
    assert "3  10 ██" in graphgen("stats", "-M", "petersen").stdout

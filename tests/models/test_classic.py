"""The classic families and the named graphs, against networkx and the counts in Graphs.jl's manual."""

import itertools
import math

import networkx as nx
import numpy as np
import pytest

from graphgen_cli.errors import InputError
from tests.core import generate
from tests.graphs import assert_keeps_promises, canonical
from tests.models.catalogue import FAMILIES

NAMED = {
    "bull": (5, 5),
    "chvatal": (12, 24),
    "cubical": (8, 12),
    "desargues": (20, 30),
    "diamond": (4, 5),
    "dodecahedral": (20, 30),
    "frucht": (12, 18),
    "heawood": (14, 21),
    "house": (5, 6),
    "house_x": (5, 8),
    "icosahedral": (12, 30),
    "karate": (34, 78),
    "krackhardt_kite": (10, 18),
    "moebius_kantor": (16, 24),
    "octahedral": (6, 12),
    "pappus": (18, 27),
    "petersen": (10, 15),
    "sedgewick_maze": (8, 10),
    "tetrahedral": (4, 6),
    "truncated_cube": (24, 36),
    "truncated_tetrahedron": (12, 18),
    "tutte": (46, 69),
}


def assert_equals(expected, model, **options):
    graph = generate(model, **options)
    edges = assert_keeps_promises(graph).tolist()
    assert (graph.node_count, graph.directed) == (len(expected), expected.is_directed())
    assert canonical(edges, graph.directed) == canonical(expected.edges, graph.directed)
    assert graph.may_have_isolated_nodes == bool(nx.number_of_isolates(expected))
    assert graph.edge_tables[0].batches.can_skip


def without_loops(graph):
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    return graph


@pytest.mark.parametrize("name", NAMED)
def test_named(name):
    expected = getattr(nx, f"{name}_graph".replace("karate", "karate_club"))()
    assert (len(expected), len(expected.edges)) == NAMED[name]
    assert_equals(expected, name.replace("_", ""))


def test_the_one_directed_named_graph_points_upward():
    assert_equals(nx.DiGraph(map(sorted, nx.truncated_tetrahedron_graph().edges)), "truncatedtetrahedron-dir")
    assert len(FAMILIES["Named"]) == len(NAMED) + 1


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("n", [0, 1, 2, 3, 4, 5, 380])
def test_families_of_n_nodes(n, directed):
    kind, options = nx.DiGraph if directed else nx.Graph, {"n": n, "directed": directed}
    assert_equals(nx.complete_graph(n, kind), "complete", **options)
    assert_equals(nx.path_graph(n, kind), "path", **options)
    assert_equals(without_loops(nx.cycle_graph(n, kind)), "cycle", **options)
    star = nx.empty_graph(n, kind)
    nx.add_star(star, range(n))
    assert_equals(star, "star", **options)
    wheel = (
        nx.compose(star, without_loops(nx.cycle_graph(range(1, n), kind))) if directed else nx.wheel_graph(n)
    )
    assert_equals(wheel, "wheel", **options)


@pytest.mark.parametrize("sizes", [[0], [4], [0, 0], [0, 3], [1, 1], [0, 2, 0, 0, 3, 1, 0], [250, 0, 1, 300]])
def test_multipartite(sizes):
    assert_equals(nx.complete_multipartite_graph(*sizes), "complete-multipartite", sizes=sizes)
    assert_equals(
        nx.complete_bipartite_graph(sizes[0], sizes[-1]), "complete-bipartite", sizes=[sizes[0], sizes[-1]]
    )


@pytest.mark.parametrize(("n", "k"), [(1, 1), (5, 1), (5, 5), (7, 2), (8, 3), (9, 3)])
def test_turan_is_networkxs_with_the_larger_parts_first(n, k):
    assert_equals(nx.relabel_nodes(nx.turan_graph(n, k), lambda node: n - 1 - node), "turan", n=n, k=k)


@pytest.mark.parametrize("periodic", [False, True])
@pytest.mark.parametrize("sizes", [[1], [2], [3], [1, 1], [2, 3], [4, 1, 3], [2, 2, 2], [3, 4, 2, 5]])
def test_grid(sizes, periodic):
    def number(place):
        # networkx lists a node's coordinates from the last axis to the first.
        return sum(x * math.prod(sizes[:axis]) for axis, x in enumerate(place[::-1]))

    expected = without_loops(nx.grid_graph(sizes, periodic))
    expected = nx.relabel_nodes(expected, number) if len(sizes) > 1 else expected
    assert_equals(expected, "grid", sizes=sizes, periodic=periodic)


def test_a_grid_of_many_batches():
    edges = assert_keeps_promises(generate("grid", sizes="270,251,3"))
    assert len(edges) == 269 * 251 * 3 + 270 * 250 * 3 + 270 * 251 * 2
    places = np.array(np.unravel_index(edges, (3, 251, 270)))
    assert (np.abs(np.diff(places)).sum(axis=0) == 1).all()


def test_a_grid_with_an_empty_axis_is_empty():
    assert_equals(nx.Graph(), "grid", sizes=[10**9] * 100 + [0])


@pytest.mark.parametrize("k", [0, 1, 2, 3, 4, 9])
def test_families_of_k_rungs_or_levels(k):
    assert_equals(nx.ladder_graph(k), "ladder", k=k)
    assert_equals(nx.circular_ladder_graph(k + 3), "circular-ladder", k=k + 3)
    tree = nx.full_rary_tree(2, 2**k - 1)
    assert_equals(tree, "binary-tree", k=k)
    double = nx.disjoint_union(tree, tree)
    double.add_edges_from([(0, len(tree))] if k else [])
    assert_equals(double, "double-binary-tree", k=k)
    for children in (1, 3):
        expected = nx.balanced_tree(children, k - 1) if k else nx.Graph()
        assert_equals(expected, "regular-tree", k=k, children=children)
    roach = nx.union(nx.path_graph(range(0, 4 * k, 2)), nx.path_graph(range(1, 4 * k, 2)))
    roach.add_edges_from((2 * j, 2 * j + 1) for j in range(k, 2 * k))
    assert_equals(roach, "roach", k=k)


@pytest.mark.parametrize(("a", "b"), [*itertools.product([1, 2, 3, 6], repeat=2), (201, 4)])
def test_families_of_cliques(a, b):
    barbell = nx.disjoint_union(nx.complete_graph(a), nx.complete_graph(b))
    barbell.add_edge(a - 1, a)
    assert_equals(nx.barbell_graph(a, 0) if a == b > 1 else barbell, "barbell", sizes=[a, b])
    assert_equals(nx.lollipop_graph(a, b) if a > 1 else nx.path_graph(b + 1), "lollipop", sizes=[a, b])
    ring = nx.caveman_graph(b, a)
    nx.add_cycle(ring, range(0, a * b, a))
    assert_equals(without_loops(ring), "clique-ring", k=a, cliques=b)


@pytest.mark.parametrize(
    ("model", "options", "counts"),
    [
        ("barbell", {"sizes": "3,4"}, (7, 10)),
        ("lollipop", {"sizes": "2,5"}, (7, 6)),
        ("clique-ring", {"k": 4, "cliques": 10}, (40, 70)),
        ("roach", {"k": 10}, (40, 48)),
        ("double-binary-tree", {"k": 4}, (30, 29)),
        ("regular-tree", {"k": 4, "children": 3}, (40, 39)),
        ("grid", {"sizes": "2,2,2", "periodic": True}, (8, 12)),
        ("complete", {"n": 10, "dag": True}, (10, 45)),
        ("turan", {"n": 7, "k": 2}, (7, 12)),
        ("complete-multipartite", {"sizes": "1,2,3"}, (6, 11)),
        ("wheel", {"n": 5, "directed": True}, (5, 8)),
    ],
    ids=str,
)
def test_known_counts(model, options, counts):
    graph = generate(model, **options)
    assert (graph.node_count, len(assert_keeps_promises(graph))) == counts


@pytest.mark.parametrize(
    ("model", "options", "last_edge"),
    [
        ("complete", {"n": "5M"}, (4_999_998, 4_999_999)),
        ("grid", {"sizes": "200k,300k"}, (60 * 10**9 - 200_001, 60 * 10**9 - 1)),
        ("binary-tree", {"k": 36}, (2**35 - 2, 2**36 - 2)),
        ("complete-multipartite", {"sizes": "1,50G,2"}, (50 * 10**9, 50 * 10**9 + 2)),
    ],
    ids=str,
)
def test_the_last_batch_of_a_huge_graph_needs_no_other(model, options, last_edge):
    batches = generate(model, **options).edge_tables[0].batches
    last = next(batches.tasks_from(batches.count - 1))()
    assert (last.sources[-1], last.targets[-1]) == last_edge


@pytest.mark.parametrize(
    ("model", "options", "cause"),
    [
        ("binary-tree", {"k": 1000}, "from 0 to 36"),
        ("grid", {"sizes": "1e10,1e10,1e10"}, r"more than 10\^23 nodes"),
        ("grid", {"sizes": [2] * 1_000_000}, r"more than 10\^23 nodes"),
        ("grid", {"sizes": "1M,1M"}, "1,000,000,000,000 nodes"),
        ("regular-tree", {"k": "1G", "children": 2}, r"more than 10\^23 nodes"),
        ("complete-multipartite", {"sizes": "60G,60G"}, "120,000,000,000 nodes"),
        ("turan", {"n": "60G", "k": "50G"}, "edges, and the limit"),
        ("turan", {"n": 3, "k": 4}, "Lower -k to 3"),
        ("barbell", {"sizes": "1,2,3"}, "a list of 3"),
        ("circular-ladder", {"k": 2}, "from 3"),
        ("karate", {"n": 5}, "no options"),
        ("truncatedtetrahedron-dir", {"directed": False}, "always directed"),
    ],
    ids=lambda value: f"{value!s:.40}",
)
def test_refused_at_once(model, options, cause):
    with pytest.raises(InputError, match=cause):
        generate(model, **options)

import itertools
from collections import Counter
from dataclasses import replace

import networkx as nx
import pytest
from scipy.stats import chisquare

from graphgen_cli.api.recipes import regenerate
from graphgen_cli.errors import InputError
from graphgen_cli.graph import NodeTable
from graphgen_cli.transforms import as_dag
from tests.core import generate
from tests.graphs import canonical, edge_list, edge_table, edge_values, graph_of, sample_graphs, to_networkx
from tests.running import assert_fails, graphgen


def test_a_dag_has_the_same_pairs_and_no_cycle_across_batches():
    plain, dag = (generate("ba", n=700, m=120, seed=1, dag=dag) for dag in (False, True))
    assert dag.directed
    assert dag.edge_tables[0].batches.count > 1
    assert canonical(edge_list(dag), False) == canonical(edge_list(plain), False)
    assert nx.is_directed_acyclic_graph(to_networkx(dag))


def test_every_order_of_the_nodes_is_as_likely():
    counts = Counter(sample_graphs("complete", 1200, n=4, dag=True))
    orders = {canonical(itertools.combinations(order, 2), True) for order in itertools.permutations(range(4))}
    assert set(counts) == orders
    assert chisquare(list(counts.values())).pvalue > 1e-3


def test_edges_keep_their_properties():
    edges = edge_table([(0, 1), (1, 2), (2, 0)], {"distance": [0.5, 1.5, 2.5]})
    dag = as_dag(graph_of(NodeTable.plain(3), edges, directed=False), 1)
    assert edge_values(dag, "distance").tolist() == [0.5, 1.5, 2.5]
    assert [set(edge) for edge in edge_list(dag)] == [{0, 1}, {1, 2}, {2, 0}]


def test_the_recipe_has_it_only_when_set():
    assert "dag" not in generate("karate").recipe
    dag = generate("karate", dag=True)
    assert edge_list(regenerate(dag.recipe, dag.seed)) == edge_list(dag)


def test_the_command_takes_an_undirected_graph_only():
    assert "3 directed edges" in graphgen("-M", "cycle", "-n", 3, "--dag").stderr
    assert_fails(graphgen("-M", "cycle", "-n", 3, "--dag", "--directed"), 2, "--dag", "is directed")


def test_self_loops_are_refused():
    with pytest.raises(InputError, match="self-loops"):
        as_dag(replace(generate("karate"), may_have_self_loops=True), 1)

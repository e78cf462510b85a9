import re
import sys
from datetime import UTC, date, datetime

import networkx as nx
import numpy as np
import pytest

import graphgen_cli as gg
from tests.awkward import IDS, awkward_graph, typed_graph

PROPERTIES = {"age": "integer(1, 9, missing=0.3)", "name": "name", "v": "floats(3, missing=0.3)"}


def by_way_of_graphml(graph, tmp_path):
    gg.write(graph, tmp_path / "g.graphml")
    return nx.read_graphml(tmp_path / "g.graphml", node_type=int)


def test_batches_are_the_rows_of_the_file(tmp_path):
    graph = gg.generate("er", n=50_000, m=150_000, seed=1, edge_properties={"w": "integer(1, 99)"})
    gg.write(graph, tmp_path / "g.txt")
    batches = list(graph.edge_batches())
    rows = np.concatenate([np.column_stack([b.sources, b.targets, b.properties["w"]]) for b in batches])
    assert len(batches) > 1
    assert np.array_equal(rows, np.loadtxt(tmp_path / "g.txt", np.int64))


def test_text_is_objects_and_missing_values_are_masked():
    graph = gg.generate("path", n=40, seed=1, labels=["A", "B"], node_properties=PROPERTIES)
    (batch,), table = graph.node_batches(), graph.to_arrow()[0].to_pydict()
    age, name, vectors = batch.properties.values()
    assert (batch.labels, batch.ids.tolist(), name.dtype, vectors.shape) == (
        ("A", "B"),
        table["id"],
        object,
        (40, 3),
    )
    assert (age.tolist(), name.tolist()) == (table["age"], table["name"])
    assert 0 < age.mask.sum() < 40
    assert [None if row[0] is None else row for row in vectors.tolist()] == table["v"]


def test_a_batch_has_the_given_ids_and_changing_it_leaves_the_graph():
    assert next(gg.Graph(typed_graph(text_ids=True)).edge_batches()).targets[:2].tolist() == IDS[1:3]
    graph = gg.Graph(typed_graph())
    next(graph.node_batches()).properties["some 3d cartesian point"][:] = 0
    assert next(graph.node_batches()).properties["some 3d cartesian point"].all()


@pytest.mark.parametrize("directed", [False, True])
def test_networkx_igraph_and_scipy_agree_with_the_graphml(tmp_path, directed):
    properties = {"node_properties": {"a": "integer(1, 9, missing=0.3)"}, "edge_properties": {"w": "uniform"}}
    graph = gg.from_pairs([(2, 2), *nx.gnm_random_graph(30, 40, 1, directed).edges], directed=directed, n=30)
    graph = gg.decorate(graph, seed=2, **properties)
    expected, ours, theirs = by_way_of_graphml(graph, tmp_path), graph.to_networkx(), graph.to_igraph()
    assert nx.number_of_selfloops(expected) > 0
    assert type(ours) is type(expected)
    assert dict(ours.nodes(data="a")) == dict(expected.nodes(data="a")) == dict(enumerate(theirs.vs["a"]))
    assert all(set(data) <= {"a"} and None not in data.values() for _, data in ours.nodes(data=True))
    matrix = nx.to_numpy_array(expected, range(30), weight="w")
    assert np.array_equal(nx.to_numpy_array(ours, weight="w"), matrix)
    assert np.array_equal(nx.to_numpy_array(theirs.to_networkx(), weight="w"), matrix)
    assert np.array_equal(graph.to_scipy("w").toarray(), matrix)
    assert np.array_equal(graph.to_scipy().toarray(), matrix > 0)


def test_repeated_edges_make_a_multigraph_and_add_up():
    graph = gg.from_pairs([("a", "b"), ("b", "a"), ("b", "c")])
    assert (type(graph.to_networkx()), graph.to_networkx().number_of_edges()) == (nx.MultiGraph, 3)
    assert graph.to_scipy().toarray().tolist() == [[0, 2, 0], [2, 0, 1], [0, 1, 0]]
    assert graph.to_igraph().vs["id"] == ["a", "b", "c"]


def test_dates_instants_and_points_are_python_values():
    first = gg.Graph(typed_graph()).to_networkx().nodes[0]
    assert first["some date"] == date(1, 1, 1)
    assert first["some datetime"] == datetime(1969, 12, 31, 23, 59, 59, 999999, UTC)
    assert first["some point"] == {"longitude": -180.0, "latitude": 90.0}


def test_a_schemas_tables_share_their_columns():
    graph = gg.from_schema("shop", scale_factor=0.01, seed=1)
    nodes, edges = graph.to_arrow()
    theirs, ours = graph.to_igraph(), graph.to_networkx()
    assert edges["type"].to_pylist() == theirs.es["type"]
    assert (nodes.num_rows, edges.num_rows) == (graph.node_count, graph.expected_edge_count)
    for name in nodes.column_names[2:]:
        assert nodes[name].to_pylist() == theirs.vs[name] == [value for _, value in ours.nodes(data=name)]


@pytest.mark.parametrize("convert", ["to_networkx", "to_igraph", "to_scipy", "to_arrow"])
def test_an_empty_graph_converts_and_a_huge_one_is_refused(convert):
    result = getattr(gg.generate("er", n=0, m=0), convert)()
    assert {"to_networkx": len, "to_igraph": lambda g: g.vcount(), "to_scipy": lambda m: m.shape[0]}.get(
        convert, lambda tables: tables[0].num_rows
    )(result) == 0
    with pytest.raises(gg.InputError, match="Sample it"):
        getattr(gg.generate("er", n=10**9, m=10**12), convert)()


def with_property(name, generator="uniform"):
    return gg.generate("path", n=99, type="T", seed=1, edge_properties={name: generator})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: with_property("type").to_networkx(), "needs the name 'type'"),
        (lambda: with_property("source").to_arrow(), "needs the name 'source'"),
        (lambda: with_property("weight").to_scipy("wieght"), "Did you mean weight?"),
        (lambda: with_property("w", "uniform(missing=0.5)").to_scipy("w"), "some have none"),
        (lambda: gg.Graph(awkward_graph()).to_arrow(), "'count' as both integer and float"),
    ],
)
def test_what_would_be_lost_is_refused(call, message):
    with pytest.raises(gg.InputError, match=re.escape(message)):
        call()


@pytest.mark.parametrize(
    ("convert", "package"),
    [("to_networkx", "networkx"), ("to_igraph", "igraph"), ("to_scipy", "scipy"), ("to_arrow", "pyarrow")],
)
def test_a_missing_package_gives_its_install_command(monkeypatch, convert, package):
    for name in [package, *(name for name in sys.modules if name.startswith(f"{package}."))]:
        monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(gg.InputError, match=f"-m pip install {package}$"):
        getattr(gg.generate("bull"), convert)()

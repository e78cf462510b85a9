"""Other libraries read each format back to the graph that was written."""

import gzip
from dataclasses import replace
from xml.etree import ElementTree

import igraph
import networkx as nx
import pytest

from graphgen_cli.errors import InputError
from graphgen_cli.graph import Batches, EdgeBatch, Graph
from tests.core import generate, write
from tests.graphs import canonical, edge_array, edge_list, edge_table, graph_of, node_table
from tests.writers.reading import contents, csv_rows

GRAPHS = {
    "ba": generate("ba", n=300, m=3, directed=True, seed=1),
    "dm": generate("dm", n=300, seed=1),
    "er with isolated nodes": generate("er", n=300, p=0.002, directed=True, seed=1),
    "ws": generate("ws", n=300, k=4, p=0.3, seed=1),
    "no edges": generate("er", n=10, p=0, seed=1),
    "no nodes": generate("er", n=0, p=0, seed=1),
}
each_graph = pytest.mark.parametrize("graph", GRAPHS.values(), ids=GRAPHS)

WITH_PROPERTIES = graph_of(
    node_table(range(3), {"block": [0, -5, 2**62], "position": [[0.5, 1.0], [0.1, -2.0], [1e-9, 3.0]]}),
    edge_table([(0, 1), (2, 0), (1, 2)], {"distance": [0.1, 1 / 3, 1e300], "rank": [3, 2, 1]}),
)
AWKWARD_NAMES = ["has method", 'a,"b"', "<&>'", "]]>", "Größe→😀", " padded ", "`x`", "{0}%s", "../up"]


def assert_same(graph, edges):
    assert canonical(edges, graph.directed) == canonical(edge_list(graph), graph.directed)


def networkx_class(graph):
    return nx.MultiDiGraph if graph.directed else nx.MultiGraph


@each_graph
def test_edge_list(tmp_path, graph):
    path = tmp_path / "g.txt"
    summary = write(graph, path)
    assert (summary.nodes, summary.edges) == (graph.node_count, len(edge_list(graph)))
    assert path.read_bytes() == "".join(f"{u} {v}\n" for u, v in edge_list(graph)).encode()
    assert_same(graph, nx.read_edgelist(path, nodetype=int, create_using=networkx_class(graph)).edges())
    assert_same(graph, igraph.Graph.Read_Edgelist(str(path), graph.directed).get_edgelist())


@each_graph
def test_csv(tmp_path, graph):
    write(graph, tmp_path / "g.csv")
    nodes, edges = csv_rows(tmp_path / "g.nodes.csv"), csv_rows(tmp_path / "g.csv")
    assert nodes == [["id"], *([str(node)] for node in range(graph.node_count))]
    assert edges[0] == ["source", "target"]
    lines = (tmp_path / "g.csv").read_text().splitlines()[1:]
    read = nx.parse_edgelist(lines, delimiter=",", nodetype=int, create_using=networkx_class(graph))
    assert_same(graph, read.edges())
    records = [[dict(zip(rows[0], row, strict=True)) for row in rows[1:]] for rows in (nodes, edges)]
    assert_same(graph, igraph.Graph.DictList(*records, graph.directed, vertex_name_attr="id").get_edgelist())


@each_graph
def test_graphml(tmp_path, graph):
    path = tmp_path / "g.graphml"
    write(graph, path)
    read = nx.read_graphml(path, node_type=int, force_multigraph=True)
    assert (list(read), read.is_directed()) == (list(range(graph.node_count)), graph.directed)
    assert_same(graph, read.edges())
    read = igraph.Graph.Read_GraphML(str(path))
    assert (read.vcount(), read.is_directed()) == (graph.node_count, graph.directed)
    assert_same(graph, read.get_edgelist())


@pytest.mark.parametrize("extension", ["txt", "csv", "graphml"])
@pytest.mark.parametrize("options", [{"n": 70_000, "m": 140_000}, {"n": 0, "m": 0}], ids=["batches", "empty"])
def test_gzip_holds_the_plain_bytes_and_is_repeatable(tmp_path, extension, options):
    graph, written = generate("er", seed=1, **options), []
    for suffix, workers in [("", 1), (".gz", 1), (".gz", 3)]:
        folder = tmp_path / f"{workers}{suffix}"
        folder.mkdir()
        write(graph, folder / f"g.{extension}{suffix}", workers=workers)
        written.append(contents(folder))
    plain, packed, threaded = written
    assert packed == threaded
    assert all(data.startswith(b"\x1f\x8b") for data in packed.values())
    assert {name.removesuffix(".gz"): gzip.decompress(data) for name, data in packed.items()} == plain


def test_the_libraries_read_compressed_graphml(tmp_path):
    graph, path = GRAPHS["ws"], tmp_path / "g.graphml.gz"
    write(graph, path)
    assert_same(graph, nx.read_graphml(path, node_type=int).edges())
    assert_same(graph, igraph.Graph.Read_GraphMLz(str(path)).get_edgelist())


@pytest.mark.parametrize("format", ["edgelist", "csv", "graphml"])
def test_stdout_gets_the_bytes_of_the_main_file(tmp_path, capfdbinary, format):
    write(GRAPHS["dm"], tmp_path / "g.out", format=format)
    write(GRAPHS["dm"], "-", format=format)
    assert capfdbinary.readouterr().out == (tmp_path / "g.out").read_bytes()


def test_empty_batches_write_nothing(tmp_path):
    ends = edge_array(GRAPHS["dm"])
    parts = [EdgeBatch(*ends[rows].T) for rows in (slice(0), slice(2), slice(0), slice(2, 3), slice(0))]
    edges = replace(edge_table([]), batches=Batches.independent(len(parts), parts.__getitem__))
    assert write(graph_of(node_table(range(3)), edges), tmp_path / "g.txt").edges == 3
    assert (tmp_path / "g.txt").read_text() == "1 0\n2 0\n2 1\n"


def test_properties_in_an_edge_list(tmp_path):
    summary = write(WITH_PROPERTIES, tmp_path / "g.txt")
    assert (tmp_path / "g.txt").read_text() == "0 1 0.1 3\n2 0 0.3333333333333333 2\n1 2 1e+300 1\n"
    assert "node properties" in summary.left_out


def test_properties_in_csv(tmp_path):
    assert write(WITH_PROPERTIES, tmp_path / "g.csv").left_out == ()
    assert contents(tmp_path) == {
        "g.csv": b"source,target,distance,rank\n0,1,0.1,3\n2,0,0.3333333333333333,2\n1,2,1e+300,1\n",
        "g.nodes.csv": b"id,block,position\n0,0,0.5;1.0\n1,-5,0.1;-2.0\n2,4611686018427387904,1e-09;3.0\n",
    }


def test_properties_in_graphml_keep_their_types(tmp_path):
    path = tmp_path / "g.graphml"
    write(WITH_PROPERTIES, path)
    read = nx.read_graphml(path, node_type=int)
    assert read.nodes[2] == {"labels": ":Node", "block": 2**62, "position": "1e-09;3.0"}
    assert read.edges[2, 0] == {"label": "LINK", "distance": 1 / 3, "rank": 2}
    assert type(read.edges[2, 0]["rank"]) is int
    read = igraph.Graph.Read_GraphML(str(path))
    assert read.vs["position"] == ["0.5;1.0", "0.1;-2.0", "1e-09;3.0"]
    assert read.es["distance"] == pytest.approx([0.1, 1 / 3, 1e300], rel=1e-15)
    tags = [element.tag.partition("}")[2] for element in ElementTree.parse(path).getroot()]
    assert tags == ["key"] * 6 + ["graph"]


def test_graphml_keeps_apart_node_and_edge_properties_of_one_name(tmp_path):
    path = tmp_path / "g.graphml"
    nodes = node_table(range(2), {"weight": [1, 2], "label": [3, 4], "weight-2": [5, 6]})
    write(graph_of(nodes, edge_table([(0, 1)], {"weight": [0.5], "labels": [7]})), path)
    read = nx.read_graphml(path, node_type=int)
    assert repr(read.nodes[1]) == repr({"labels": ":Node", "weight": 2, "label": 4, "weight-2": 6})
    assert repr(read.edges[0, 1]) == repr({"label": "LINK", "weight": 0.5, "labels": 7})
    read = igraph.Graph.Read_GraphML(str(path))
    assert (read.vs["weight"], read.es["weight"]) == ([1, 2], [0.5])


def test_graphml_refuses_a_property_in_the_labels_place(tmp_path):
    with pytest.raises(InputError, match="reserves the node property 'labels'"):
        write(graph_of(node_table(range(1), {"labels": [1]}), edge_table([])), tmp_path / "g.graphml")


def test_graphml_refuses_a_property_whose_type_differs_between_tables(tmp_path):
    nodes = node_table(range(1), {"a": [0.5]}), node_table(range(1, 2), {"a": [2**53 + 1]})
    with pytest.raises(InputError, match=r"graphml .* 'a' is both float and integer"):
        write(Graph(nodes, (), directed=True), tmp_path / "g.graphml")


def test_graphml_holds_several_tables(tmp_path):
    nodes = node_table(range(2), {"age": [30, 40]}, labels=("Person",)), node_table(range(2, 3), labels=())
    edges = edge_table([(0, 1)], type="KNOWS"), edge_table([(1, 2)], {"stars": [4.5]}, type="RATED")
    write(Graph(nodes, edges, directed=True), tmp_path / "g.graphml")
    read = nx.read_graphml(tmp_path / "g.graphml", node_type=int)
    assert [read.nodes[1], read.nodes[2]] == [{"labels": ":Person", "age": 40}, {}]
    assert list(read.edges(data=True)) == [
        (0, 1, {"label": "KNOWS"}),
        (1, 2, {"label": "RATED", "stars": 4.5}),
    ]


@pytest.mark.parametrize("name", AWKWARD_NAMES)
def test_awkward_names_are_stored_as_typed(tmp_path, name):
    nodes = node_table(range(2), {name: [7, 8]}, labels=("A", name))
    graph = graph_of(nodes, edge_table([(0, 1)], type=name))
    write(graph, tmp_path / "g.csv")
    assert csv_rows(tmp_path / "g.nodes.csv")[:2] == [["id", "labels", name], ["0", f"A;{name}", "7"]]
    assert csv_rows(tmp_path / "g.csv") == [["source", "target", "type"], ["0", "1", name]]
    write(graph, tmp_path / "g.graphml")
    read = nx.read_graphml(tmp_path / "g.graphml")
    assert read.nodes["0"] == {"labels": f":A:{name}", name: 7}
    assert read.edges["0", "1"] == {"label": name}
    assert igraph.Graph.Read_GraphML(str(tmp_path / "g.graphml")).es["label"] == [name]


@pytest.mark.parametrize(("file", "label"), [("g.csv", "a;b"), ("g.graphml", "a:b")])
def test_a_label_that_holds_the_separator_is_refused(tmp_path, file, label):
    with pytest.raises(InputError, match=f"cannot hold '{label}'"):
        write(generate("dm", n=3, labels=[label]), tmp_path / file)
    assert contents(tmp_path) == {}


@pytest.mark.parametrize(
    ("graph", "output", "format", "left_out"),
    [
        (GRAPHS["dm"], "g.txt", None, ()),
        (GRAPHS["no nodes"], "g.txt", None, ()),
        (GRAPHS["no edges"], "g.txt", None, ("isolated nodes",)),
        (GRAPHS["no edges"], "g.csv", None, ()),
        (GRAPHS["no edges"], "-", "csv", ("isolated nodes",)),
        (GRAPHS["no edges"], "-", "graphml", ()),
        (generate("dm", n=3, labels=["A"], type="T"), "g.txt", None, ("labels", "relationship types")),
    ],
)
def test_the_summary_says_what_is_left_out(tmp_path, monkeypatch, capfd, graph, output, format, left_out):
    monkeypatch.chdir(tmp_path)
    assert write(graph, output, format=format).left_out == left_out

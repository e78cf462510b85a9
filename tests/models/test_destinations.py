"""Every model's example reaches every destination whole, with its properties typed."""

import gzip
from functools import cache

import networkx as nx
import pyarrow.parquet as pq
import pytest

from graphgen_cli.columns import ColumnType
from graphgen_cli.writers.registry import FORMATS
from tests.core import generate, load, verify, write
from tests.graphs import edge_list, edge_values, node_values
from tests.models.catalogue import FAMILIES, MODELS
from tests.models.options import example_options
from tests.writers.reading import csv_rows

PROPERTIES = {
    "block": ColumnType.INTEGER,
    "community": ColumnType.INTEGER,
    "position": ColumnType.FLOAT_LIST,
    "distance": ColumnType.FLOAT,
}
FROM_TEXT = {
    "block": int,
    "community": int,
    "position": lambda text: [float(item) for item in text.split(";")],
    "distance": float,
}
IMPORT_TYPES = {"block": "long", "community": "long", "position": "double[]", "distance": "double"}

names = [model.name for model in MODELS]
loaded_names = [*(model.name for model in FAMILIES["Random"]), "grid", "wheel", "karate"]


@cache
def example(name):
    """The graph, its nodes as (id, properties), and its edges as (source, target, properties)."""
    graph = generate(name, seed=1, **example_options(MODELS[names.index(name)]))
    nodes = _rows([(i,) for i in range(graph.node_count)], graph, graph.node_tables[0], node_values)
    return graph, nodes, _rows(edge_list(graph), graph, graph.edge_tables[0], edge_values)


def _rows(ids, graph, table, values):
    columns = {name: values(graph, name).tolist() for name in table.columns}
    return [(*row, {name: columns[name][i] for name in columns}) for i, row in enumerate(ids)]


def exact(rows, directed=True):
    """In any order, and such that 1 differs from 1.0."""
    return sorted(repr((ids if directed else sorted(ids), sorted(p.items()))) for *ids, p in rows)


def parsed(header, rows, id_count):
    def properties(row):
        return {key: FROM_TEXT[key](cell) for key, cell in zip(header, row, strict=True) if key in FROM_TEXT}

    return [(*map(int, row[:id_count]), properties(row)) for row in rows]


def from_csv(path, id_count):
    header, *rows = csv_rows(path)
    return parsed([name.partition(":")[0] for name in header], rows, id_count)


def test_every_format_is_read_back_here():
    assert set(FORMATS) == {"edgelist", "csv", "graphml", "neo4j-admin", "cypher", "parquet", "svg"}


@pytest.mark.parametrize(
    ("name", "properties"),
    [
        ("stochastic-block", ["block"]),
        ("random-bipartite", ["block"]),
        ("abcd", ["community"]),
        ("euclidean", ["position", "distance"]),
    ],
)
def test_the_declared_properties(name, properties):
    graph, _, _ = example(name)
    declared = {**graph.node_tables[0].columns, **graph.edge_tables[0].columns}
    assert declared == {key: PROPERTIES[key] for key in properties}


@pytest.mark.parametrize("name", names)
def test_edge_list_and_csv(name, tmp_path):
    graph, nodes, edges = example(name)
    write(graph, tmp_path / "g.txt.gz")
    lines = gzip.decompress((tmp_path / "g.txt.gz").read_bytes()).decode().splitlines()
    assert parsed(["u", "v", *graph.edge_tables[0].columns], map(str.split, lines), 2) == edges
    write(graph, tmp_path / "g.csv")
    assert from_csv(tmp_path / "g.nodes.csv", 1) == nodes
    assert from_csv(tmp_path / "g.csv", 2) == edges


@pytest.mark.parametrize("name", names)
def test_graphml(name, tmp_path):
    graph, nodes, edges = example(name)
    write(graph, tmp_path / "g.graphml")
    read = nx.read_graphml(tmp_path / "g.graphml", node_type=int)

    def properties(data):
        # GraphML has no lists.
        return {k: FROM_TEXT[k](v) if k == "position" else v for k, v in data.items() if k in PROPERTIES}

    assert read.is_directed() == graph.directed
    assert exact((node, properties(data)) for node, data in read.nodes(data=True)) == exact(nodes)
    read_edges = [(u, v, properties(data)) for u, v, data in read.edges(data=True)]
    assert exact(read_edges, graph.directed) == exact(edges, graph.directed)


@pytest.mark.parametrize("name", names)
def test_parquet(name, tmp_path):
    graph, nodes, edges = example(name)
    write(graph, tmp_path, format="parquet")
    for path, keys, rows in (("nodes/Node", ["id"], nodes), ("edges/LINK", ["source", "target"], edges)):
        read = pq.read_table(tmp_path / f"{path}.parquet").to_pylist()
        assert exact((*map(row.pop, keys), row) for row in read) == exact(rows)


@pytest.mark.parametrize("name", names)
def test_the_formats_for_neo4js_tools(name, tmp_path):
    graph, nodes, edges = example(name)
    write(graph, tmp_path / "out", format="neo4j-admin")
    for path, id_count, rows in (("nodes/Node.csv", 1, nodes), ("edges/LINK.csv", 2, edges)):
        assert from_csv(tmp_path / "out" / path, id_count) == rows
        assert {f"{key}:{IMPORT_TYPES[key]}" for key in rows[0][-1]} <= set(
            csv_rows(tmp_path / "out" / path)[0]
        )
    assert write(graph, tmp_path / "g.cypher").edges == len(edges)


def assert_stored(database, nodes, edges):
    (row,) = database.query(
        "RETURN COLLECT { MATCH (n:Node) RETURN properties(n) } AS nodes, "
        "COLLECT { MATCH (a:Node)-[r:LINK]->(b) RETURN [a.id, b.id, properties(r)] } AS edges"
    )
    assert exact((node.pop("id"), node) for node in row["nodes"]) == exact(nodes)
    assert exact(row["edges"]) == exact(edges)


@pytest.mark.parametrize("name", loaded_names)
def test_neo4j(name, database):
    graph, nodes, edges = example(name)
    assert load(graph, database.server).edges == len(edges)
    assert_stored(database, nodes, edges)
    assert verify(database.server).differences == ()


@pytest.mark.parametrize("name", ["random-bipartite", "abcd", "euclidean"])
def test_a_cypher_script_stores_typed_properties(name, database, tmp_path):
    graph, nodes, edges = example(name)
    write(graph, tmp_path / "g.cypher")
    for statement in (tmp_path / "g.cypher").read_text().split(";\n")[:-1]:
        database.query(statement)
    assert_stored(database, nodes, edges)

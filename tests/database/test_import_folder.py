"""`--format neo4j-admin`, read by the real import tool."""

from dataclasses import replace

import numpy as np
import pytest

from graphgen_cli.columns import ColumnType, Texts
from graphgen_cli.database.connection import connect
from graphgen_cli.graph import Graph
from graphgen_cli.held import held_edges
from tests.awkward import LABELS, awkward_graph
from tests.core import estimate, from_schema, generate, read, write
from tests.database.loads import SOAK
from tests.database.offline import generated, held, indexed_labels
from tests.graphs import edge_list, edge_table, node_table
from tests.servers import Database

STORE_FILES = {
    "nodes": "nodestore.db",
    "relationships": "relationshipstore.db",
    "properties": "propertystore.db",
    "groups": "relationshipgroupstore.db",
    "arrays": "propertystore.db.arrays",
    "strings": "propertystore.db.strings",
    "labels": "nodestore.db.labels",
}


def import_folder(graph, folder, server, parts=(None,)):
    for part in parts:
        write(graph, folder, format="neo4j-admin", part=part)
    server.prepare().run_admin("database", "import", "full", "neo4j", "@import.args", cwd=folder)


def test_every_table_name_and_value_survives_a_strict_import(local_server, tmp_path):
    folder, graph = tmp_path / "a folder, (odd)", awkward_graph(text_ids=True, importable=True)
    import_folder(graph, folder, local_server)
    assert "--strict=true" in (folder / "import.args").read_text().split()

    connection = local_server.start()
    with connect(connection) as driver:
        database = Database(connection, driver)
        assert held(database) == generated(graph)
        for statement in (folder / "constraints.cypher").read_text().splitlines():
            database.query(statement)
        assert indexed_labels(database) == {*LABELS, "Other", "Nobody"}
    # What the tool leaves in the folder does not make it someone else's.
    assert write(graph, folder, format="neo4j-admin").edges == 9


def test_a_schema_imports_from_parts_with_its_constraints_and_has_the_estimated_size(local_server, tmp_path):
    graph = from_schema("social", scale_factor=0.1, seed=1)
    import_folder(graph, tmp_path / "folder", local_server, ["2/2", "1/2"])
    store = local_server.layout.databases / "neo4j"
    real = sum((store / f"neostore.{file}").stat().st_size for file in STORE_FILES.values())
    assert estimate(graph).store_bytes == pytest.approx(real, rel=0.1)
    assert {
        "CREATE CONSTRAINT IF NOT EXISTS FOR (n:`User`) REQUIRE n.`email` IS UNIQUE;",
        "CREATE CONSTRAINT IF NOT EXISTS FOR (n:`Topic`) REQUIRE n.`slug` IS UNIQUE;",
    } < set((tmp_path / "folder/constraints.cypher").read_text().splitlines())


def test_any_integer_id_and_a_row_past_the_tools_usual_buffer(local_server, tmp_path):
    (tmp_path / "g.csv").write_text(f"source,target\n-5,{2**56}\n{2**63 - 1},-5\n")
    given, text = read(tmp_path / "g.csv"), Texts.of(["ab" * 2_200_000, "c"])
    edges = held_edges(np.array([0, 1]), np.array([1, 2]), "LINK", {"text": (ColumnType.TEXT, text)})
    graph = replace(given, edge_tables=(edges,))
    import_folder(graph, tmp_path / "folder", local_server)

    # A server's start takes several times as long as the import.
    if SOAK:
        connection = local_server.start()
        with connect(connection) as driver:
            assert held(Database(connection, driver)) == generated(graph)


def test_each_store_file_has_the_estimated_size(local_server, tmp_path):
    n, rng = 20_000, np.random.default_rng(1)
    edges = edge_list(generate("ba", n=n, m=12, seed=1))
    columns = {
        "short": rng.random((n, 3)),
        "float": rng.random(n),
        "wide": rng.integers(-(2**36), 2**36, n),
        "long": rng.random((n, 15)),
        "pair": rng.random((n, 2)),
    }
    half = len(edges[::2])
    weights = {"a": rng.integers(0, 2**36, half), "b": rng.random(half), "c": np.ones(half, np.int64)}
    nodes = node_table(range(n), columns, batch_rows=5000, labels=tuple("ABCDEFGH"))
    graph = Graph(
        (nodes, node_table(range(n, 2 * n), batch_rows=5000, labels=tuple("ABCDEFG"))),
        (
            edge_table(edges[::2], weights, batch_rows=50_000, type="X"),
            edge_table(edges[1::2], batch_rows=50_000, type="Y"),
        ),
        directed=True,
    )
    import_folder(graph, tmp_path / "folder", local_server)

    store = local_server.layout.databases / "neo4j"
    real = {name: (store / f"neostore.{file}").stat().st_size for name, file in STORE_FILES.items()}
    estimated = estimate(graph).record_bytes
    errors = {name: estimated[name] - size for name, size in real.items()}
    assert all(abs(errors[name]) <= max(8192, size / 100) for name, size in real.items()), (real, estimated)

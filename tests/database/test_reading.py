"""Neo4j as a source, and datasets that were read from somewhere."""

import json

import pytest

from graphgen_cli.errors import InputError
from tests.awkward import awkward_graph
from tests.core import from_schema, read, sample, verify, write
from tests.database.loads import load
from tests.database.offline import generated, held
from tests.database.test_schemas import Killed, KillingAfter
from tests.graphs import records
from tests.running import assert_fails, graphgen


def read_from(database, **options):
    return read(database.server, **options)


def source_options(database):
    return ["--from", database.connection.uri, "--password", database.connection.password]


def last_transaction(database):
    return database.query("SHOW DATABASE neo4j YIELD lastCommittedTxn")


@pytest.mark.parametrize("text_ids", [False, True])
def test_every_type_comes_back_and_nothing_is_written(database, text_ids):
    load(database, awkward_graph(text_ids))
    before = last_transaction(database)
    graph = read_from(database)
    assert generated(graph) == generated(awkward_graph(text_ids))
    assert (graph.directed, graph.warnings, last_transaction(database)) == (True, (), before)


def test_from_neo4j_through_a_sample_and_a_file_back_into_neo4j(database, tmp_path):
    whole = from_schema("social", scale_factor=0.03, seed=1)
    load(database, whole, dataset="whole")
    path = tmp_path / "small.graphml"
    result = graphgen("sample", *source_options(database), "--stratify", "--seed", 5, "-o", path, "--json")
    assert result.returncode == 0, result.stderr
    database.query("MATCH (n:_Graphgen_whole) SET n.theirs = true")
    for command in (["--from", path], ["verify"]):
        result = graphgen(*command, "--dataset", "small", *database.options)
        assert result.returncode == 0, result.stderr

    (nodes, edges), (all_nodes, all_edges) = held(database), generated(whole)
    assert (nodes.total(), nodes <= all_nodes, edges <= all_edges) == (227, True, True)
    kept = {node for node, _, _ in records(read(path))[0]}
    assert edges.total() == sum({source, target} <= kept for source, _, target, _ in records(whole)[1]) > 100


def test_filters_element_ids_and_ids_that_do_not_tell_nodes_apart(database):
    database.query("CREATE (a:A {id: 1})-[:T]->(b:`B b` {id: 1})-[:U]->(a), (a)-[:T]->(:C {blob: [date()]})")
    with pytest.raises(InputError, match="--column-type blob=skip"):
        read_from(database)
    with pytest.raises(InputError, match="no label 'Nobody at all'"):
        read_from(database, only_labels=["Nobody at all"])
    assert read_from(database, column_types=["blob=skip"]).node_count == 3

    graph = read_from(database, only_labels=["A", "B b"], only_types=["T"], element_id="key")
    (row,) = database.query("MATCH (a)-[r]->(b:`B b`) RETURN id(a) AS a, id(b) AS b, elementId(r) AS key")
    assert records(graph) == (
        [(row["a"], ["A"], {"original_id": 1}), (row["b"], ["B b"], {"original_id": 1})],
        [(row["a"], "T", row["b"], {"key": row["key"]})],
    )


def test_a_property_of_several_types_loses_none(database):
    database.query(
        "UNWIND [1, 1.0, '1', [], [1], datetime('2020-01-01T00:00Z'), "
        "datetime('2020-01-01T00:00+01:00')] AS x "
        "CREATE (n:A {x: x}) SET n.id = id(n)"
    )
    before, graph = held(database), read_from(database)
    assert len(graph.node_tables) == 5
    database.empty()
    load(database, graph)
    assert held(database) == before
    assert verify(database.server, source=graph).differences == ()


def test_the_sample_does_not_depend_on_the_order_in_the_store(database):
    samples = []
    for order in ("range(0, 99)", "range(99, 0, -1)"):
        database.empty()
        database.query(f"UNWIND {order} AS i CREATE (:A {{id: i}})")
        database.query("MATCH (a:A), (b:A) WHERE (a.id * 7 + b.id) % 31 = 0 CREATE (a)-[:T]->(b)")
        samples.append(records(sample(read_from(database), seed=1)))
    assert samples[0] == samples[1]


def test_a_dataset_from_a_file_resumes_and_a_changed_file_is_another_recipe(database, tmp_path):
    path = tmp_path / "g.csv"
    path.write_text(text := "source,target\n" + "".join(f"n{i},n{i * 7 % 50}\n" for i in range(50)))
    first = sample(read(path), ratio=0.9)
    with pytest.raises(Killed):
        load(database, first, batch_size=10, progress=KillingAfter(55))
    command = "sample", "--from", path, "--ratio", 0.9, *database.options, "--json"
    assert json.loads(graphgen(*command).stdout)["action"] == "resumed"
    assert held(database) == generated(first)

    path.write_text(text + "n1,n2\n")
    assert_fails(graphgen(*command), 2, "--replace")
    assert_fails(graphgen("verify", *database.options), 1, "has changed")
    assert graphgen("verify", "--from", "-", *database.options, input=text).returncode == 0


def test_the_destinations_password_is_not_sent_to_the_source(database, monkeypatch):
    database.query("CREATE (:A {id: 1})")
    # The same server under another name stands for a second one.
    command = "--from", database.connection.uri.replace("bolt://", "neo4j://"), *database.options, "--json"
    monkeypatch.setenv("NEO4J_PASSWORD", database.connection.password)
    assert_fails(graphgen(*command), 1, "--from-password")
    monkeypatch.setenv("NEO4J_FROM_PASSWORD", database.connection.password)
    assert json.loads(graphgen(*command).stdout)["nodes"] == 1


def test_the_command_reads_parquet_beside_the_driver(database, tmp_path):
    """The driver is imported with pyarrow and pandas hidden, and both must work afterwards."""
    write(graph := from_schema("shop", scale_factor=0.005, seed=1), tmp_path / "g.parquet")
    load(database, read(tmp_path / "g.parquet"))
    result = graphgen("verify", "--json", *database.options)
    assert json.loads(result.stdout)["edges"] == graph.expected_edge_count, result.stderr
    assert graphgen("--from", tmp_path / "g.parquet/edges/KNOWS.parquet").returncode == 0

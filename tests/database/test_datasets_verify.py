"""`verify` finds each kind of difference and names it."""

import pytest

from graphgen_cli.database.datasets import verification
from graphgen_cli.errors import RunError
from graphgen_cli.graph import Graph
from tests.core import generate, read
from tests.database.loads import differences, emptied_but_for_indexes, interrupt, load, small
from tests.graphs import edge_list, edge_table, node_table

SHOP = Graph(
    (
        node_table(
            range(3),
            {"age": [30, 40, 2**62], "at home": [[0.5, 1.0], [2.0, 3.0], [0.1, -0.0]]},
            labels=("Person", "Customer"),
        ),
        node_table(range(3, 5), {"price": [1.0, float("nan")]}, labels=("Item",)),
    ),
    (
        edge_table([(0, 1), (0, 1), (2, 2)], type="KNOWS"),
        edge_table([(0, 3), (1, 3), (1, 3)], {"count": [1, 2, 3]}, type="BOUGHT"),
    ),
    directed=True,
)


@pytest.fixture
def database(neo4j_server):
    yield from emptied_but_for_indexes(neo4j_server, ("Person", "Customer", "Item"))


def test_labels_types_and_properties_are_stored_and_verified(database):
    interrupt(load, database, SHOP, batch_size=1, after=4)
    assert load(database, SHOP).action == "resumed"

    assert database.query("MATCH (n:Person:Customer {id: 2}) RETURN n") == [
        {"n": {"id": 2, "age": 2**62, "at home": [0.1, -0.0]}}
    ]
    rows = database.query("MATCH (a)-[r:BOUGHT]->(b:Item) RETURN [a.id, b.id, r.count] AS row ORDER BY row")
    assert [row["row"] for row in rows] == [[0, 3, 1], [1, 3, 2], [1, 3, 3]]
    assert differences(database, graph=SHOP) == []


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        ("MATCH (n {id: 4}) DELETE n", ["node 4 is missing"]),
        ("CREATE (:Item:_Graphgen_default {id: 9})", ["node 9 is one too many"]),
        ("CREATE (:Item:_Graphgen_default {id: 3, price: 1.0})", ["node 3 is one too many"]),
        ("MATCH (n {id: 4}) SET n.id = '4'", ["node 4 is missing", "node '4' is one too many"]),
        ("MATCH (n {id: 0}) REMOVE n:Customer", ["node 0 has labels ['Person'] and"]),
        ("MATCH (n {id: 3}) SET n.price = 1", ["{'price': 1}, and should have labels ['Item'] and"]),
        ("MATCH (n {id: 3}) REMOVE n.price", ["node 3 has labels ['Item'] and no properties"]),
        ("MATCH (n {id: 1}) SET n.`at home` = [3.0, 2.0]", ["[3.0, 2.0]}, and should have"]),
        ("MATCH ({id: 0})-[r:KNOWS]->() WITH r LIMIT 1 DELETE r", ["(0)-[:KNOWS]->(1) is missing"]),
        ("MATCH (n {id: 2}) CREATE (n)-[:KNOWS]->(n)", ["(2)-[:KNOWS]->(2) is one too many"]),
        ("MATCH (a {id: 2}), (b {id: 4}) CREATE (a)-[:LIKES]->(b)", ["(2)-[:LIKES]->(4) is one too many"]),
        (
            "MATCH ()-[r {count: 2}]->() SET r.count = 3",
            ["(1)-[:BOUGHT]->(3) has properties {'count': 3}, and should have properties {'count': 2}"],
        ),
        ("MATCH ({id: 2})-[r]->() SET r.since = 1", ["has properties {'since': 1}, and should have no"]),
        (
            "MATCH (a)-[r {count: 1}]->(b) DELETE r CREATE (b)-[:BOUGHT {count: 1}]->(a)",
            ["(0)-[:BOUGHT]->(3) is missing", "(3)-[:BOUGHT]->(0) is one too many"],
        ),
        ("MATCH (n {id: 0}) CREATE (n)-[:KNOWS]->(:Person {id: 1})", []),
    ],
)
def test_each_difference_is_named(database, edit, expected):
    load(database, SHOP)
    database.query(edit)

    found = differences(database, graph=SHOP)

    assert len(found) == len(expected), found
    for difference, fragment in zip(found, expected, strict=True):
        assert fragment in difference


def test_of_many_differences_the_first_are_named(database, monkeypatch):
    # Few buckets, so that sound rows share theirs with unsound ones as they do in a large graph.
    monkeypatch.setattr(verification, "_BUCKETS", 64)
    graph = generate("ba", n=1000, m=1, seed=1)
    load(database, graph)
    lost = edge_list(graph)[500::10]
    database.query("MATCH (a:Node)-[r]->(b) WHERE [a.id, b.id] IN $lost DELETE r", lost=lost)

    assert differences(database) == [f"relationship ({u})-[:LINK]->({v}) is missing" for u, v in lost[:10]]


def test_an_absent_or_unfinished_dataset_is_an_error(database):
    interrupt(load, database, small(), dataset="shop")

    with pytest.raises(RunError, match=r"no dataset 'shpo'\. Did you mean shop"):
        differences(database, dataset="shpo")
    with pytest.raises(RunError, match=r"unfinished \(loading\)"):
        differences(database, dataset="shop")


def test_times_verify_however_their_file_spells_them(database, tmp_path):
    values = {
        "local-datetime": "2024-01-01T10:00",
        "zoned-datetime": "2024-01-01T10:00:00.5Z",
        "time": "10:00-03:30",
        "local-time": "10:00:01.25",
        "duration": "P1Y1WT1H60.5M",
    }
    (tmp_path / "g.csv").write_text(f"source,target,{','.join(values)}\n0,1,{','.join(values.values())}\n")
    load(database, read(tmp_path / "g.csv", column_types={kind: kind for kind in values}))
    assert differences(database) == []
    database.query("MATCH ()-[r]->() SET r.`local-time` = localtime('10:00:01.250000001')")
    assert len(differences(database)) == 1

"""Typed values, schemas and their constraints on the server."""

import pytest
from neo4j.exceptions import ConstraintError

from graphgen_cli.errors import InputError
from graphgen_cli.progress import Progress
from tests.awkward import awkward_graph
from tests.core import from_schema, generate, verify
from tests.database.loads import clean, load, use_plan
from tests.database.offline import generated, held
from tests.database.stored import totals
from tests.running import graphgen

SHOP_FACTS = {
    "MATCH (n:Customer:Person) RETURN count(n)": 10_000,
    "MATCH (n:Product) RETURN count(n)": 2000,
    "MATCH (n:Order) RETURN count(DISTINCT n.reference)": 30_000,
    "MATCH (n:Customer|Product|Order) RETURN count(DISTINCT n.id)": 42_000,
    "MATCH (n:Customer) RETURN [min(n.age), max(n.age), count(DISTINCT n.email)]": [18, 90, 10_000],
    "MATCH (n:Customer) RETURN 6800 < count(n.nickname) < 7200": True,
    "MATCH (n:Order) RETURN collect(DISTINCT COUNT { (:Customer)-[:PLACED]->(n) })": [1],
    "MATCH (n:Customer) RETURN max(COUNT { (n)-[:PLACED]->() }) > 100": True,
    "MATCH (n:Order) WITH DISTINCT COUNT { (n)-[:CONTAINS]->(:Product) } AS k ORDER BY k RETURN collect(k)": [
        *range(1, 6)
    ],
    "MATCH (a)-[r]->(b) WITH a, b, count(r) AS k RETURN max(k)": 1,
    "MATCH (:Customer)-[r:KNOWS]->(:Customer) RETURN count(r)": 29_991,
    "MATCH (c)-[r:PLACED]->() RETURN collect(DISTINCT c.joined <= r.at <= c.joined + duration('P365D'))": [
        True
    ],
}
SHOP_TYPES = {
    "(x:Customer)": {"id": "INTEGER", "name": "STRING", "age": "INTEGER", "tier": "STRING", "joined": "DATE"},
    "(x:Product)": {
        "sku": "STRING",
        "price": "FLOAT",
        "active": "BOOLEAN",
        "embedding": "LIST<FLOAT NOT NULL>",
    },
    "()-[x:PLACED]->()": {"at": "DATE"},
    "()-[x:CONTAINS]->()": {"quantity": "INTEGER"},
    "()-[x:KNOWS]->()": {"strength": "FLOAT"},
}


def value(database, query):
    return database.driver.execute_query(query).records[0][0]


def constraints(database):
    return database.query("SHOW CONSTRAINTS YIELD type, properties")


def small_shop(seed=1):
    return from_schema("shop", scale_factor=0.01, seed=seed)


class Killed(Exception):
    pass


class KillingAfter(Progress):
    def __init__(self, rows):
        self.rows = rows

    def advance(self, amount):
        self.rows -= amount
        if self.rows < 0:
            raise Killed


def test_the_shop_loads_and_verifies_with_every_cardinality_type_and_constraint(database):
    for command in (["--schema", "shop"], ["verify"]):
        result = graphgen(*command, *database.options)
        assert result.returncode == 0, result.stderr
    assert {query: value(database, query) for query in SHOP_FACTS} == SHOP_FACTS
    for pattern, types in SHOP_TYPES.items():
        for name, kind in types.items():
            assert value(database, f"MATCH {pattern} RETURN collect(DISTINCT valueType(x.{name}))") == [
                f"{kind} NOT NULL"
            ]
    with pytest.raises(ConstraintError):
        database.query("MATCH (a:Customer {id: 0}), (b:Customer {id: 1}) SET a.email = b.email")
    assert "Nothing to do" in graphgen("--schema", "shop", *database.options).stderr
    assert "--schema shop" in graphgen("datasets", *database.options).stdout


@pytest.mark.parametrize("text_ids", [False, True])
def test_every_type_arrives_and_verifies_after_a_resume(database, text_ids):
    graph = awkward_graph(text_ids)
    with pytest.raises(Killed):
        load(database, graph, batch_size=2, progress=KillingAfter(11))
    assert load(database, graph).action == "resumed"
    assert held(database) == generated(graph)
    assert verify(database.server, graph=graph).differences == ()


@pytest.mark.parametrize(
    "change",
    [
        "SET n.joined = toString(n.joined)",
        "SET n.joined = datetime({date: n.joined})",
        "SET n.tier = n.tier + ' '",
        "REMOVE n.name",
        "REMOVE n:_Graphgen0_default",
    ],
)
def test_verify_sees_a_changed_type_or_value(database, change):
    load(database, small_shop())
    database.query(f"MATCH (n:Customer {{id: 7}}) {change}")
    (difference,) = verify(database.server).differences
    stored, expected = difference.removeprefix("node 7 has ").split(", and should have ")
    assert stored != expected


@pytest.mark.parametrize("rows", [50, 400, 1000])
def test_a_killed_schema_resumes_with_its_drawn_seed(database, monkeypatch, rows):
    use_plan(monkeypatch, window=500)
    first = small_shop(seed=None)
    with pytest.raises(Killed):
        load(database, first, batch_size=20, progress=KillingAfter(rows))
    assert load(database, small_shop(seed=None)).action == "resumed"
    assert held(database) == generated(first)
    assert len(constraints(database)) == 1


def test_constraints_hold_within_one_table_of_one_dataset(database, tmp_path):
    (tmp_path / "s.yaml").write_text(
        "nodes:\n  A: &a {count: 3, labels: Both, properties: {'a `code`': sequence(unique=true)}}\n  B: *a"
    )
    database.query("CREATE (:A:Both {`a ``code```: 1})")
    for name in ("one", "two"):
        load(database, from_schema(tmp_path / "s.yaml", seed=1), dataset=name)
    assert len(constraints(database)) == 4
    clean(database, dataset="one")
    assert len(constraints(database)) == 2
    clean(database, dataset="two")
    assert (constraints(database), totals(database)) == ([], (1, 0))


def test_a_rerun_brings_back_a_dropped_constraint_and_refuses_another_scale(database):
    load(database, small_shop())
    database.query("DROP CONSTRAINT $name", **database.query("SHOW CONSTRAINTS YIELD name")[0])
    assert load(database, small_shop()).action == "unchanged"
    assert len(constraints(database)) == 1
    with pytest.raises(InputError, match=r"--schema shop --scale-factor 0\.01"):
        load(database, from_schema("shop", scale_factor=0.02, seed=1))


def test_a_bare_load_has_no_constraint_and_no_mark(database):
    load(database, small_shop(), bare=True)
    assert constraints(database) == []
    assert value(database, "MATCH (n:Customer) RETURN max(size(labels(n)))") == 2


def test_wide_rows_go_fewer_to_a_transaction(database):
    sizes = []
    progress = Progress()
    progress.advance = sizes.append
    load(database, generate("path", n=400, seed=1, node_properties={"v": "floats(1500)"}), progress=progress)
    assert sizes == [134, 133, 133, 399]

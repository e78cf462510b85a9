"""Removing a dataset from a database that also holds other people's data."""

import json

import pytest

from graphgen_cli.database.client import Client
from graphgen_cli.errors import RunError
from tests.database.loads import (
    SMALL_EDGES,
    Notes,
    assert_empty,
    assert_only,
    clean,
    differences,
    indexes,
    interrupt,
    load,
    small,
    snapshot,
    states,
)
from tests.database.stored import totals


def test_other_peoples_nodes_with_the_same_label_and_ids_stay(database):
    database.query("UNWIND range(0, 59) AS id CREATE (:Node {id: id})-[:LINK]->(:Node {id: id})")
    before = snapshot(database)

    interrupt(load, database, small(seed=2))
    load(database, small(seed=2))
    load(database, small(), replace=True)
    assert differences(database) == []
    assert totals(database) == (120 + 60 + 1, 60 + SMALL_EDGES)
    removed = clean(database)

    assert (removed.nodes, removed.edges) == (60, SMALL_EDGES)
    assert snapshot(database) == before


def test_two_datasets_share_an_index_until_the_last_has_gone(database):
    load(database, small(seed=2, labels=["Node", "Extra"]), dataset="first")
    load(database, small(), dataset="second")

    clean(database, dataset="first")
    assert_only(database, small())
    clean(database, dataset="second")
    assert_empty(database)


def test_two_removals_that_overlap_leave_no_index(database):
    load(database, small(), dataset="first")
    load(database, small(), dataset="second")

    interrupt(clean, database, dataset="first", stage="nodes to remove")
    clean(database, dataset="second")

    assert indexes(database) == {}


def test_an_index_that_is_dropped_during_or_after_the_load_comes_back(database):
    def drop():
        database.query("DROP INDEX $name", name=indexes(database)["Node"])

    load(database, small(), progress=Notes("relationships", 1, drop))
    assert_only(database, small())
    drop()
    assert load(database, small()).action == "unchanged"
    assert_only(database, small())


@pytest.mark.parametrize(
    "schema", ["INDEX mine FOR (n:Node) ON (n.id)", "CONSTRAINT mine FOR (n:Node) REQUIRE n.id IS UNIQUE"]
)
def test_a_users_own_index_is_used_and_stays(database, schema):
    database.query(f"CREATE {schema}")

    load(database, small())
    assert indexes(database) == {"Node": "mine"}
    clean(database)
    assert indexes(database) == {"Node": "mine"}


@pytest.mark.parametrize(
    "foreign",
    [
        "(a)-[:LINK]->(theirs)",
        "(theirs)-[:LINK]->(a)",
        "(a)-[:LIKES]->(b)",
        "(a)-[:LINK]->(b)",
        "(a)-[:LIKES]->(a)",
    ],
)
def test_a_foreign_relationship_stops_a_removal_unless_forced(database, foreign):
    load(database, small())
    database.query(f"MATCH (a:Node {{id: 58}}), (b:Node {{id: 59}}) CREATE (theirs:Theirs), {foreign}")
    before = snapshot(database, "run")

    with pytest.raises(RunError, match=r"a relationship that graphgen did not make.*--force"):
        clean(database)
    with pytest.raises(RunError, match="--force"):
        load(database, small(seed=2), replace=True)
    assert load(database, small()).action == "unchanged"
    assert snapshot(database, "run") == before

    assert clean(database, force=True).edges == SMALL_EDGES + 1
    assert database.query("MATCH (n) RETURN labels(n) AS labels") == [{"labels": ["Theirs"]}]


def test_a_forced_replace_removes_foreign_relationships(database):
    load(database, small(seed=2))
    database.query("MATCH (a:Node {id: 1}), (b:Node {id: 2}) CREATE (a)-[:LINK]->(b)")
    assert states(database) == {"default": "extended"}

    load(database, small(), replace=True, force=True)

    assert_only(database, small())


@pytest.mark.parametrize(
    "made", ["(:Theirs)-[:LINK {theirs: true}]->(n)", "(n)-[:OTHER {theirs: true}]->(n)"]
)
def test_a_foreign_relationship_made_during_the_removal_stays(database, made):
    def attach():
        database.query(f"MATCH (n:Node) WITH n LIMIT 1 CREATE {made}")

    load(database, small())
    with pytest.raises(RunError, match="new relationships"):
        clean(database, batch_size=20, progress=Notes("nodes to remove", 1, attach))

    assert database.query("MATCH ()-[{theirs: true}]->() RETURN count(*) AS found") == [{"found": 1}]
    clean(database, force=True)
    assert totals(database) == (made.count(":Theirs"), 0)


def test_an_interrupted_clean_is_finished_by_the_next(database):
    load(database, small())
    interrupt(clean, database, stage="nodes to remove")
    assert (states(database), totals(database)[0]) == ({"default": "removing"}, 50 + 1)

    assert clean(database).nodes == 50
    assert_empty(database)
    assert not clean(database).found


def test_no_batch_of_a_removal_reads_the_whole_dataset(database, monkeypatch):
    plans, run = {}, Client.run

    def explain_and_run(client, statement, /, **parameters):
        if "LIMIT" in statement:
            with client.session() as session:
                plans[statement] = json.dumps(session.run(f"EXPLAIN {statement}", parameters).consume().plan)
        return run(client, statement, **parameters)

    monkeypatch.setattr(Client, "run", explain_and_run)
    load(database, small())
    clean(database)
    load(database, small(), bare=True)

    assert len(plans) == 4
    assert [statement for statement, plan in plans.items() if "ExhaustiveLimit" in plan] == []

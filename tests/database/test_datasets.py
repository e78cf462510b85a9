"""Reruns, resuming and replacing."""

import json

import pytest

from graphgen_cli.errors import InputError, RunError
from tests.core import generate
from tests.database.loads import (
    SMALL,
    SMALL_EDGES,
    Notes,
    assert_empty,
    assert_only,
    clean,
    differences,
    emptied_but_for_indexes,
    in_small_batches,
    indexes,
    interrupt,
    load,
    small,
    snapshot,
    states,
    use_plan,
)
from tests.database.proxy import Proxy
from tests.database.stored import stored_edges, totals
from tests.graphs import edge_table, graph_of, node_table
from tests.running import assert_fails, graphgen


@pytest.fixture
def database(neo4j_server):
    yield from emptied_but_for_indexes(neo4j_server)


def test_the_same_command_again_writes_nothing(database):
    assert load(database, small()).action == "loaded"
    before, sent = snapshot(database), []

    with Proxy(database.connection, sent.append) as proxy:
        summary = load(proxy, small(), batch_size=3, workers=1)

    assert (summary.action, summary.edges) == ("unchanged", SMALL_EDGES)
    assert sent
    assert not [request for request in sent if any(map(request.has, ("SET ", "CREATE ", "MERGE ")))]
    assert snapshot(database) == before


@pytest.mark.parametrize(("stage", "after"), [("nodes", 25), ("nodes", 60), ("relationships", 40)])
def test_a_load_resumes_with_other_settings_across_windows_and_lanes(database, monkeypatch, stage, after):
    graph = in_small_batches(small())
    with monkeypatch.context() as patch:
        use_plan(patch, window=20 if stage == "nodes" else 50)
        interrupt(load, database, graph, stage=stage, after=after, batch_size=2, workers=3)
    # From here on, only the record knows the plan.
    interrupt(load, database, graph, after=30, batch_size=3, workers=1)
    assert database.query("MATCH (lane:_GraphgenLane) RETURN count(*) AS lanes") == [{"lanes": 6}]
    assert 30 <= totals(database)[1] < SMALL_EDGES
    assert states(database) == {"default": "loading"}

    summary = load(database, graph, batch_size=1000, workers=8)

    assert (summary.action, summary.edges) == ("resumed", SMALL_EDGES)
    assert_only(database, graph)


def test_a_drawn_seed_is_taken_from_the_record(database):
    first = small(seed=None)
    interrupt(load, database, first)

    resumed, again = load(database, small(seed=None)), load(database, small(seed=None))

    assert (resumed.action, resumed.seed) == ("resumed", first.seed)
    assert (again.action, again.seed) == ("unchanged", first.seed)
    assert_only(database, first)
    assert load(database, small(seed=first.seed)).action == "unchanged"


@pytest.mark.parametrize("finished", [True, False])
def test_another_recipe_is_refused(database, finished):
    load(database, small()) if finished else interrupt(load, database, small())
    before = snapshot(database)

    for other in (small(seed=2), small(labels=["Person"]), small(type="KNOWS"), small(directed=True)):
        with pytest.raises(InputError, match=r"--model barabasi-albert -m 2 -n 60 --seed 1\.\nAdd --replace"):
            load(database, other)
    assert snapshot(database) == before


def test_graphs_built_by_hand_are_told_apart(database):
    def built(weight):
        return graph_of(node_table(range(3)), edge_table([(0, 1), (1, 2)], {"w": [1, weight]}))

    assert load(database, built(2)).action == "loaded"
    assert load(database, built(2)).action == "unchanged"
    with pytest.raises(InputError, match="built in Python"):
        load(database, built(3))
    with pytest.raises(RunError, match="has no recipe"):
        differences(database)


def test_replace_swaps_the_graph_and_its_index(database):
    load(database, small(seed=2, labels=["Old"], type="OLD"))

    assert load(database, small(), replace=True, batch_size=20).action == "replaced"
    assert_only(database, small())


def test_replace_with_the_same_recipe_undoes_an_edit(database):
    load(database, small())
    database.query("MATCH (n:Node {id: 3}) SET n.edited = true")

    assert load(database, small(), replace=True).action == "replaced"
    assert differences(database) == []


@pytest.mark.parametrize("replace", [True, False])
@pytest.mark.parametrize(("stage", "state"), [("nodes to remove", "removing"), ("relationships", "loading")])
def test_an_interrupted_replace_is_finished_by_the_next_run(database, stage, state, replace):
    load(database, small(seed=2))
    interrupt(load, database, small(), replace=True, stage=stage, batch_size=25)
    assert states(database) == {"default": state}
    assert 0 < totals(database)[1] < SMALL_EDGES

    load(database, small(), replace=replace)

    assert_only(database, small())


@pytest.mark.parametrize("finished", [True, False])
@pytest.mark.parametrize(
    "deletion", ["MATCH (n:Node) DETACH DELETE n", "MATCH ()-[r]->() WITH r LIMIT 1 DELETE r"]
)
def test_data_deleted_by_hand_is_noticed_and_loaded_again(database, deletion, finished):
    load(database, small()) if finished else interrupt(load, database, small())
    database.query(deletion)
    assert states(database) == {"default": "damaged" if finished else "loading"}

    assert load(database, small(), progress=(notes := Notes())).action == "reloaded"
    assert "where its record says" in notes.messages[0]
    assert_only(database, small())


def test_no_relationship_goes_to_or_from_a_node_that_has_lost_the_marker(database):
    """It has the internal id that the loader remembers, as the successor of a deleted node may."""

    def disown():
        database.query(
            "MATCH (n:Node {id: 30}) WHERE NOT (n)--() REMOVE n:Node:_Graphgen_default SET n:Theirs"
        )

    with pytest.raises(RunError, match="deleted during the load"):
        load(
            database,
            generate("path", n=40, seed=1),
            batch_size=10,
            progress=Notes("relationships", 1, disown),
        )
    assert database.query("MATCH (n:Theirs) RETURN COUNT { (n)--() } AS found") == [{"found": 0}]


def test_nodes_deleted_during_the_load_fail_it_and_their_successors_stay_untouched(database):
    def swap_nodes():
        database.query("MATCH (n:Node) WHERE n.id >= 50 DETACH DELETE n")
        database.query("UNWIND range(50, 59) AS id CREATE (:Theirs {id: id})")

    with pytest.raises(RunError, match="deleted during the load"):
        load(database, small(), batch_size=20, progress=Notes("relationships", 1, swap_nodes))

    assert database.query("MATCH (:Theirs)--() RETURN count(*) AS found") == [{"found": 0}]
    database.query("MATCH (n:Theirs) DELETE n")
    assert load(database, small()).action == "reloaded"
    assert_only(database, small())


def test_a_lane_deleted_by_hand_starts_the_load_afresh(database):
    interrupt(load, database, small())
    database.query("MATCH (lane:_GraphgenLane) DELETE lane")

    assert load(database, small()).action == "reloaded"
    assert_only(database, small())


@pytest.mark.parametrize("finished", [True, False])
def test_data_whose_record_was_deleted_is_not_doubled(database, finished):
    load(database, small()) if finished else interrupt(load, database, small())
    database.query("MATCH (d:_GraphgenDataset) DELETE d")

    with pytest.raises(InputError, match=r"record was deleted\.\nAdd --replace"):
        load(database, small())
    load(database, small(), replace=True)
    assert_only(database, small())


@pytest.mark.parametrize("label", ["_GraphgenDataset", "_GraphgenDataset|Node"])
def test_clean_removes_what_a_deleted_record_left(database, label):
    interrupt(load, database, small())
    database.query(f"MATCH (n:{label}) DETACH DELETE n")

    assert clean(database).found
    assert_empty(database)


@pytest.mark.parametrize(
    ("edit", "message"), [("SET d.format = 2", "newer graphgen"), ("REMOVE d.state", "was edited")]
)
def test_an_unreadable_record_is_left_alone_and_hides_no_other(database, edit, message):
    load(database, small())
    load(database, small(), dataset="other")
    database.query(f"MATCH (d:_GraphgenDataset {{name: 'default'}}) {edit}")
    before = snapshot(database)

    for action in (lambda target: load(target, small(), replace=True), clean, differences):
        with pytest.raises(RunError, match=message):
            action(database)
    assert snapshot(database) == before
    assert states(database) == {"default": "unreadable", "other": "complete"}


def test_the_stored_layout_is_the_documented_one(database):
    interrupt(load, database, small(), dataset="a `b`", after=10)
    ((record, lane, labels),) = (
        row.values()
        for row in database.query(
            "MATCH (d:_GraphgenDataset), (lane:_GraphgenLane), (n:Node {id: 0}) RETURN d, lane, labels(n)"
        )
    )

    assert record.keys() == {
        *("name", "format", "graphgen_version", "state", "recipe", "seed", "directed", "labels", "types"),
        *("plan", "nodes", "run", "updated"),
    }
    assert (record["format"], record["state"], record["nodes"]) == (1, "loading", 60)
    assert json.loads(record["plan"]).keys() == {"groups", "stripe", "window"}
    run = record["run"]
    assert lane == {"dataset": "a `b`", "number": 0, "done": 70, "run": run, "last_run": run}
    assert set(labels) == {"Node", "_Graphgen_a `b`"}
    assert indexes(database)["Node"].startswith("graphgen_id_")


def test_a_bare_load_leaves_only_the_graph_and_a_rerun_adds_it_again(database):
    assert load(database, small(), bare=True, batch_size=25).dataset is None
    assert_only(database, small(), bare=True)
    once = stored_edges(database)

    load(database, small(), bare=True)

    assert stored_edges(database) == sorted(2 * once)
    assert not clean(database).found


def test_an_interrupted_bare_load_is_finished_not_doubled(database):
    interrupt(load, database, first := small(seed=None), bare=True)

    assert load(database, small(seed=None), bare=True).action == "resumed"
    assert_only(database, first, bare=True)


@pytest.mark.parametrize(
    "options",
    [["--bare", "--replace"], ["--bare", "--dataset", "x"], ["--label", "_GraphgenLane"], ["--dataset", " "]],
)
def test_contradictory_options_are_refused_before_any_server_starts(graphgen_home, options):
    assert_fails(graphgen(*SMALL, "--uri", "local", *options), 2, options[1].strip())
    assert not graphgen_home.exists()


def test_the_commands_from_load_to_clean(database):
    named = [*database.options, "--dataset", "shop"]
    load(database, small(), dataset="shop")

    again = graphgen(*SMALL, *named)
    assert (again.returncode, "Nothing to do" in again.stderr) == (0, True)
    assert_fails(graphgen(*SMALL, "--seed", 2, *named), 2, "'shop'", "--replace")
    header, row = graphgen("datasets", *database.options).stdout.splitlines()
    assert header.split() == ["NAME", "STATE", "NODES", "EDGES", "SEED", "RECIPE"]
    assert " ".join(row.split()) == "shop complete 60 116 1 --model barabasi-albert -m 2 -n 60"
    assert json.loads(graphgen("datasets", *database.options, "--json").stdout) == [
        {"name": "shop", "recipe": small().recipe, "seed": 1, "nodes": 60, "edges": 116, "state": "complete"}
    ]
    assert graphgen("verify", *named).returncode == 0

    database.query("MATCH (n:Node {id: 7}) SET n.age = 3")
    failed = graphgen("verify", *named)
    assert_fails(failed, 1, "differs")
    assert "Difference: node 7 has" in failed.stderr

    assert_fails(graphgen("clean"), 2, "--uri")
    removed = json.loads(graphgen("clean", *named, "--json").stdout)
    assert removed == {"dataset": "shop", "found": True, "nodes": 60, "edges": 116}
    assert_empty(database)

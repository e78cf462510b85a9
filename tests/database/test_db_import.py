"""`graphgen db import`. Server starts are slow, so each test follows one server through several steps."""

import json
from contextlib import contextmanager
from dataclasses import replace

import pytest

import graphgen_cli
from graphgen_cli.api import importing
from graphgen_cli.database.connection import connect
from graphgen_cli.database.local.importer import Workspace
from graphgen_cli.errors import InputError, RunError
from tests.core import generate, on_core
from tests.database.offline import generated, held, indexed_labels
from tests.database.stored import assert_holds, totals
from tests.graphs import edge_table, failing_graph, graph_of, node_table
from tests.running import assert_fails, graphgen
from tests.servers import Database

SOURCE = ["--model", "ba", "-n", 500, "-m", 3]


@contextmanager
def database_of(server):
    connection = server.connection()
    with connect(connection) as driver:
        yield Database(connection, driver)


def import_graph(graph, **options):
    return on_core(graphgen_cli.LocalServer().import_graph)(graph, **options)


def summary_of(*args):
    result = graphgen(*args, "--json")
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


def test_an_import_leaves_an_ordinary_dataset_and_overwrites_nothing_unasked(local_server, monkeypatch):
    first = summary_of("db", "import", *SOURCE, "--dataset", "my data")
    assert (first["action"], first["nodes"], first["edges"]) == ("imported", 500, 1491)
    graph, pid = generate("ba", n=500, m=3, seed=first["seed"]), local_server.status().pid

    for command in (["db", "import"], ["--uri", "local"]):
        again = summary_of(*command, *SOURCE, "--dataset", "my data")
        assert (again["action"], again["seed"]) == ("unchanged", first["seed"])
    assert graphgen("verify", "--uri", "local", "--dataset", "my data").returncode == 0
    assert_fails(graphgen("db", "import", *SOURCE), 2, "500 nodes and 1,491 relationships", "--replace")

    failing = replace(failing_graph(RunError("generation")), recipe=graph.recipe)
    with pytest.raises(RunError, match="generation"):
        import_graph(failing, replace=True)
    dangling = graph_of(node_table(range(2)), edge_table([(0, 5)]))
    with pytest.raises(RunError, match="neo4j-admin database import failed"):
        import_graph(dangling, replace=True)
    assert local_server.status().pid == pid
    assert not list(local_server.layout.server.glob("importing-*"))

    with database_of(local_server) as database:
        assert_holds(database, graph)
        assert indexed_labels(database) == {"Node"}
        assert graphgen("clean", "--uri", "local", "--dataset", "my data").returncode == 0
        assert totals(database) == (0, 0)

        database.query("CREATE INDEX theirs FOR (n:Theirs) ON (n.name)")
        with pytest.raises(InputError, match="indexes or constraints"):
            import_graph(graph)
        database.query("DROP INDEX theirs")

        # An empty database is no obstacle, unless someone writes to it during the import.
        def write_instead_of_importing(space, arguments):
            database.query("CREATE (:Latecomer)")
            return space.path

        monkeypatch.setattr(Workspace, "run_import", write_instead_of_importing)
        with pytest.raises(InputError, match="1 nodes"):
            import_graph(graph)
        assert totals(database) == (1, 0)


def test_a_replace_that_is_interrupted_after_its_swap_is_finished_by_the_rerun(local_server, monkeypatch):
    import_graph(generate("er", n=10, m=0, seed=1), bare=True)
    with database_of(local_server) as database:
        assert held(database) == generated(generate("er", n=10, m=0, seed=1))
        assert indexed_labels(database) == {"Node"}

    def interrupt(*args):
        raise KeyboardInterrupt

    graph = generate("ba", n=500, m=3)
    monkeypatch.setattr(importing, "adopt_import", interrupt)
    with pytest.raises(KeyboardInterrupt):
        import_graph(graph, replace=True)

    assert_fails(graphgen("db", "import", *SOURCE, "--seed", graph.seed + 1), 2, "--replace")
    (abandoned := local_server.layout.server / "importing-killed").mkdir()
    assert summary_of("db", "import", *SOURCE)["seed"] == graph.seed
    assert not abandoned.exists()
    assert graphgen("verify", "--uri", "local").returncode == 0
    with database_of(local_server) as database:
        assert_holds(database, graph)


@pytest.mark.parametrize(
    ("options", "fragment"),
    [
        ([], "--model"),
        ([*SOURCE, "--bare", "--dataset", "x"], "--bare"),
        ([*SOURCE, "--label", "a;b"], "'a;b'"),
        ([*SOURCE, "--dataset", "a;b"], "--dataset"),
        ([*SOURCE, "--label", "_GraphgenDataset"], "mark datasets"),
        ([*SOURCE, "--workers", 0], "--workers"),
        (["--model", "ba", "-n", "4e9", "-m", 1000], "memory"),
    ],
)
def test_bad_options_are_refused_before_anything_is_installed(graphgen_home, options, fragment):
    assert_fails(graphgen("db", "import", *options), 2, fragment)
    assert not graphgen_home.exists()

"""Faults of the server itself, on one with the smallest heap."""

import os
import signal

import numpy as np
import pytest

from graphgen_cli.database.connection import connect
from graphgen_cli.errors import RunError
from tests.core import generate
from tests.database.loads import (
    SMALL,
    SOAK,
    Notes,
    assert_empty,
    assert_only,
    clean,
    differences,
    in_background,
    load,
    medium,
    small,
    states,
)
from tests.database.proxy import PATIENCE, Proxy, wait_until
from tests.database.stored import generated_edges, stored_edges
from tests.graphs import edge_table, graph_of, node_table
from tests.running import assert_fails, graphgen
from tests.servers import QUICK_START, Database, server_with_jars

# In one transaction, 700,000 leave the server broken.
NODES = 700_000 if SOAK else 30_000
LIMITED = "db.memory.transaction.max=3m"


@pytest.fixture(scope="module")
def server(tmp_path_factory, installed_jars):
    server = server_with_jars(tmp_path_factory.mktemp("small server"), installed_jars)
    # With the collector that users have, since these tests fill the heap.
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JAVA_TOOL_OPTIONS", QUICK_START)
        yield server
    server.stop()


def start(server, settings=""):
    """Restarts only if the settings differ, since a start takes many seconds."""
    file = server.layout.custom_settings
    if not file.exists() or file.read_text() != settings:
        server.stop()
        file.write_text(settings)
    return server.start(heap="128m")


@pytest.fixture
def database(server, request):
    connection = start(server, getattr(request, "param", ""))
    # The check replaces connections that a restart has broken.
    with connect(connection, liveness_check_timeout=0) as driver:
        database = Database(connection, driver)
        # Not empty(), whose own batches are too large here.
        for name in states(database):
            clean(database, dataset=name)
        yield database


def test_a_batch_that_would_exhaust_the_heap_is_never_sent(database):
    graph, notes = generate("er", n=NODES, m=100, seed=1), Notes()

    load(database, graph, batch_size=1_000_000, progress=notes)

    assert "too little memory for --batch-size 1,000,000" in notes.messages[0]
    (row,) = database.query("MATCH (n:Node) RETURN count(n) AS nodes, sum(n.id) AS sum, max(n.id) AS last")
    assert row == {"nodes": NODES, "sum": sum(range(NODES)), "last": NODES - 1}
    assert stored_edges(database) == generated_edges(graph)
    clean(database, batch_size=1_000_000)
    assert_empty(database)


@pytest.mark.skipif(not SOAK, reason="for make soak; the next test also restarts in mid-load")
@pytest.mark.parametrize("ending", ["stop", "crash"])
def test_a_load_outlasts_a_restart(server, database, ending):
    def restart():
        if ending == "crash":
            os.kill(first, signal.SIGKILL)
        server.stop()
        wait_until(lambda: proxy.refused)
        server.start()

    first = server.status().pid
    with Proxy(database.connection) as proxy:
        progress = Notes("relationships", 1000, restart)
        summary = load(proxy, medium(), batch_size=200, workers=3, wait=PATIENCE, progress=progress)

    assert summary.action == "loaded"
    assert server.status().pid not in (first, None)
    assert_only(database, medium())


def test_a_restart_into_read_only_mode_is_a_clear_error_that_a_rerun_recovers_from(server, database):
    finished, waiting = small(labels=["Small"]), []

    def restart():
        server.stop()
        waiting.append(in_background(load, proxy, finished, dataset="finished", wait=PATIENCE))
        wait_until(lambda: proxy.refused)
        start(server, "server.databases.default_to_read_only=true")

    load(database, finished, dataset="finished")
    with Proxy(database.connection) as proxy:
        with pytest.raises(RunError, match="read-only"):
            load(proxy, small(), batch_size=10, wait=PATIENCE, progress=Notes("relationships", 1, restart))
        assert waiting[0].result(PATIENCE).action == "unchanged"
    assert differences(database, dataset="finished") == []
    assert_fails(graphgen(*SMALL, "--dataset", "new", *database.options), 1, "read-only")
    for action in (lambda target: load(target, small()), clean):
        with pytest.raises(RunError, match="read-only"):
            action(database)
    assert states(database) == {"default": "loading", "finished": "complete"}

    start(server, LIMITED)
    assert load(database, small()).action == "resumed"
    clean(database, dataset="finished")
    assert_only(database, small())


@pytest.mark.parametrize("database", [LIMITED], indirect=True, ids=["limited"])
def test_a_batch_that_the_server_refuses_is_split(database):
    graph = generate("er", n=10_000, m=10_000, seed=1)

    with Proxy(database.connection) as proxy:
        load(proxy, graph)
        assert set(proxy.failures) == {"MemoryPoolOutOfMemoryError"}
        assert_only(database, graph)
        proxy.failures.clear()
        assert clean(proxy).edges == 10_000
        assert set(proxy.failures) == {"MemoryPoolOutOfMemoryError"}
    assert_empty(database)


@pytest.mark.parametrize("database", [LIMITED], indirect=True, ids=["limited"])
def test_a_single_row_that_is_too_large_is_a_clear_error(database):
    graph = graph_of(node_table(range(1), {"wide": np.ones((1, 500_000))}), edge_table([]))

    with pytest.raises(RunError, match="lacks the memory"):
        load(database, graph, batch_size=2)
    assert clean(database).found
    assert_empty(database)

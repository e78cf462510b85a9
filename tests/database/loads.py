"""Loads made in the test's own process, and ways to stop them part of the way."""

import os
import subprocess
import threading
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import replace

import pytest

import graphgen_cli as api
from graphgen_cli.api.server import server_of
from graphgen_cli.database.connection import connect
from graphgen_cli.database.datasets.plan import Plan
from graphgen_cli.progress import Progress
from tests import core
from tests.database.stored import assert_holds, totals
from tests.graphs import edge_list, edge_table, node_table
from tests.running import GRAPHGEN
from tests.servers import Database

SOAK = bool(os.environ.get("GRAPHGEN_TEST_SOAK"))
"""Set by `make soak`, which takes the time for more seeds and larger graphs."""

SMALL = ["--model", "ba", "-n", 60, "-m", 2, "--seed", 1]
SMALL_EDGES = 116
MEDIUM_WITHOUT_SEED = ["--model", "ba", "-n", 4100, "-m", 5]


def small(seed=1, **options):
    return core.generate("ba", n=60, m=2, seed=seed, **options)


def medium(seed=1):
    """Just large enough for several lanes."""
    return core.generate("ba", n=4100, m=5, seed=seed)


def in_small_batches(graph, rows=10):
    """The same graph, in batches that fill several small windows."""
    return replace(
        graph,
        node_tables=(node_table(range(graph.node_count), batch_rows=rows),),
        edge_tables=(edge_table(edge_list(graph), batch_rows=rows),),
    )


def use_plan(monkeypatch, groups=3, stripe=2, window=50):
    """Give a small graph the lanes and windows of a large one."""
    monkeypatch.setattr(Plan, "for_graph", lambda graph: Plan(groups, stripe, window))


def server(target, wait=0):
    """`target` is a database or a proxy."""
    return replace(server_of(target.connection), wait=wait)


def load(target, graph, wait=0, **options):
    return core.load(graph, server(target, wait), **options)


def clean(target, wait=0, **options):
    return api.clean(server(target, wait), **options)


def differences(target, wait=0, **options):
    return list(core.verify(server(target, wait), **options).differences)


def states(target):
    return {dataset.name: dataset.state for dataset in api.list_datasets(server(target))}


class Notes(Progress):
    """Keeps the messages. Calls `then` once, when `after` rows of the stage are done."""

    def __init__(self, stage=None, after=1, then=None):
        self.messages, self._stage, self._left, self._then, self._now = [], stage, after, then, None

    def begin(self, what, total, done=0):
        self._now = what

    def advance(self, amount):
        if self._now == self._stage:
            self._left -= amount
            if self._left <= 0 and (then := self._then):
                self._then = None
                then()

    def note(self, message):
        self.messages.append(message)

    warn = note


def interrupt(action, *args, stage="relationships", after=1, **options):
    def stop():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        action(*args, **({"batch_size": 10} | options), progress=Notes(stage, after, stop))


def in_background(action, *args, **options):
    future = Future()

    def work():
        try:
            future.set_result(action(*args, **options))
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    return future


@contextmanager
def started(*args):
    """The command as a process, which does not outlive the block."""
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*GRAPHGEN, *map(str, args)], text=True, **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


def is_blocked(database):
    """Whether a transaction waits for a lock before its commit."""
    return bool(database.query("SHOW TRANSACTIONS YIELD status WHERE status STARTS WITH 'Blocked'"))


def indexes(database):
    rows = database.query("SHOW RANGE INDEXES YIELD name, labelsOrTypes AS labels")
    return {row["labels"][0]: row["name"] for row in rows}


def emptied_but_for_indexes(neo4j_server, labels=("Node",)):
    """A quicker `database` fixture: each change to an index makes Neo4j compile every statement again."""
    with connect(neo4j_server.connection) as driver:
        database = Database(neo4j_server.connection, driver)
        found = indexes(database)
        if found.keys() == set(labels) and all(name.startswith("graphgen_") for name in found.values()):
            database.query("MATCH (n) DETACH DELETE n")
        else:
            database.empty()
        yield database


def snapshot(database, *ignoring):
    """All that is stored, but for the two properties that are written only to take a lock."""
    nodes = database.query("MATCH (n) RETURN elementId(n) AS id, labels(n) AS labels, n ORDER BY id")
    for row in nodes:
        for name in ("updated", "last_run", *ignoring):
            row["n"].pop(name, None)
    edges = database.query("MATCH ()-[r]->() RETURN elementId(r) AS id, r, properties(r) ORDER BY id")
    return nodes, edges, indexes(database)


def assert_only(database, graph, bare=False):
    """The database holds exactly this graph, its index and, unless it is bare, one finished record."""
    assert_holds(database, graph)
    assert totals(database) == (graph.node_count + (not bare), len(edge_list(graph)))
    assert database.query("MATCH (d:_GraphgenDataset) RETURN d.state AS state") == (
        [] if bare else [{"state": "complete"}]
    )
    labels = database.query("MATCH (n:Node) RETURN DISTINCT size(labels(n)) AS labels")
    assert labels == [{"labels": 1 if bare else 2}]
    assert list(indexes(database)) == ["Node"]


def assert_empty(database):
    assert totals(database) == (0, 0)
    assert indexes(database) == {}

"""Lost connections, deadlocks, constraints and signals."""

import signal
import threading
from collections import Counter
from dataclasses import replace
from itertools import count

import pytest

from graphgen_cli.database import client
from graphgen_cli.errors import RunError
from tests.database.loads import (
    MEDIUM_WITHOUT_SEED,
    SMALL,
    SOAK,
    assert_empty,
    assert_only,
    clean,
    differences,
    emptied_but_for_indexes,
    in_background,
    interrupt,
    is_blocked,
    load,
    medium,
    small,
    started,
    states,
    use_plan,
)
from tests.database.proxy import PATIENCE, Proxy, wait_until
from tests.running import assert_fails, graphgen


@pytest.fixture
def database(neo4j_server):
    yield from emptied_but_for_indexes(neo4j_server)


def on_first_attempts(fault):
    """A rule that strikes every second time that a request is sent, so each retry gets through."""
    attempts = Counter()

    def rule(request):
        # The record's creation is struck at its commit.
        if not request.has("MERGE (d"):
            attempts[request.message] += 1
            if attempts[request.message] % 2:
                fault(request.link)

    return rule


@pytest.mark.parametrize(
    "fault", ["lose_reply", "abandon", "truncate"] if SOAK else ["lose_reply", "abandon"]
)
def test_every_statement_of_every_command_survives_a_lost_connection(database, monkeypatch, fault):
    use_plan(monkeypatch, groups=2)
    struck = []

    def strike(link):
        struck.append(link)
        getattr(link, fault)()

    with Proxy(database.connection, on_first_attempts(strike)) as proxy:
        assert load(proxy, small(seed=2), batch_size=40).action == "loaded"
        assert_only(database, small(seed=2))
        assert load(proxy, small(), replace=True, batch_size=40).action == "replaced"
        assert_only(database, small())
        clean(proxy)
        assert_empty(database)
        load(proxy, small(), bare=True, batch_size=40)
        assert_only(database, small(), bare=True)

    assert len(set(struck)) > 50
    assert proxy.lost_replies == (len(struck) if fault == "lose_reply" else 0)


def test_a_slow_commit_of_the_record_beside_its_retry_makes_one_record(database):
    commits = []

    def delay_the_first_commit(request):
        if request.is_commit:
            commits.append(request)
            if len(commits) == 1:
                request.link.abandon()
                wait_until(lambda: len(commits) > 1 or proxy.transactions_begun > 2)

    with Proxy(database.connection, delay_the_first_commit) as proxy:
        load(proxy, small())

    assert len(commits) == 2
    assert_only(database, small())


def test_routed_sessions_wait_for_what_earlier_ones_saw(database):
    routed = replace(database.connection, uri=database.connection.uri.replace("bolt", "neo4j"))
    assert load(replace(database, connection=routed), small(), batch_size=40).action == "loaded"
    assert_only(database, small())

    with client.open_client(routed) as reader, reader.reading_session() as session:
        # A single server is never behind, so only the driver can tell what the session would wait for.
        assert session._get_bookmarks()


def test_a_deadlock_with_a_users_transaction_is_retried(database):
    def is_committing():
        # A new relationship locks its ends only in the commit, where the status does not show the wait.
        return database.query(
            "SHOW TRANSACTIONS YIELD status, activeLockCount "
            "WHERE status <> 'Running' AND activeLockCount > 0 RETURN status"
        )

    interrupt(load, database, small())
    # Neo4j ends the transaction that holds fewer locks.
    database.query("UNWIND range(1, 1000) AS id CREATE (:Theirs)")
    sent = []
    with database.driver.session() as session, session.begin_transaction() as theirs:
        theirs.run("MATCH (n:Node|Theirs) SET n.busy = true").consume()
        with Proxy(database.connection, sent.append) as proxy:
            run = in_background(load, proxy, small())
            wait_until(lambda: sent and sent[-1].creates_relationships and is_committing())
            theirs.run("MATCH (lane:_GraphgenLane) SET lane.busy = true").consume()
            theirs.rollback()
            assert run.result(PATIENCE).action == "resumed"

    assert "DeadlockDetected" in proxy.failures
    database.query("MATCH (n:Theirs) DELETE n")
    assert_only(database, small())


def test_many_sessions_on_hubs_lose_and_repeat_nothing(database):
    load(database, medium(), workers=8, batch_size=500)

    assert_only(database, medium())


def test_a_transaction_that_an_administrator_terminates_is_retried(database):
    interrupt(load, database, small())
    with database.driver.session() as session, session.begin_transaction() as theirs:
        theirs.run("MATCH (lane:_GraphgenLane) SET lane.busy = true").consume()
        with Proxy(database.connection) as proxy:
            run = in_background(load, proxy, small())
            wait_until(lambda: is_blocked(database))
            database.query(
                "SHOW TRANSACTIONS YIELD transactionId AS id, status WHERE status STARTS WITH 'Blocked' "
                "TERMINATE TRANSACTIONS id YIELD message RETURN message"
            )
            wait_until(lambda: proxy.failures)
            theirs.rollback()
            assert run.result(PATIENCE).action == "resumed"

    assert proxy.failures[0] in ("Terminated", "LockClientStopped")
    assert_only(database, small())


@pytest.mark.parametrize("label", ["_GraphgenLane", "Node"], ids=["in the statement", "in the commit"])
def test_a_wait_for_a_users_lock_is_bounded_and_a_rerun_recovers(database, monkeypatch, label):
    interrupt(load, database, small())
    with database.driver.session() as session, session.begin_transaction() as theirs:
        theirs.run(f"MATCH (n:{label}) SET n.busy = true").consume()
        with monkeypatch.context() as patch:
            patch.setattr(client, "LOCK_WAIT_SECONDS", 0.5)
            patch.setattr(client, "_LONGEST_PAUSE_SECONDS", 0.05)
            patch.setattr(client, "_WIND_DOWN_SECONDS", 0)
            with pytest.raises(RunError, match=r"waited 0\.5 s for a lock"):
                load(database, small(), batch_size=10)
        theirs.rollback()

    assert load(database, small()).action == "resumed"
    assert_only(database, small())


@pytest.mark.parametrize("gone", [True, False], ids=["server gone", "one statement always fails"])
def test_retries_are_bounded_and_a_rerun_recovers(database, monkeypatch, gone):
    monkeypatch.setattr(client, "PATIENCE_SECONDS", 0.5)
    attempts = []

    def fail(request):
        if request.creates_relationships:
            attempts.append(request)
            proxy.refusing = gone
            proxy.cut_all()

    with (
        Proxy(database.connection, fail) as proxy,
        pytest.raises(RunError, match=r"Lost the connection|does not answer"),
    ):
        load(proxy, small())

    assert (proxy.refused if gone else len(attempts)) > 1
    assert len(attempts) < 10
    assert load(database, small()).action == "resumed"
    assert_only(database, small())


def test_wait_outlasts_a_server_that_is_not_there_yet(database):
    with Proxy(database.connection) as proxy:
        proxy.refusing = True
        assert_fails(graphgen(*SMALL, *proxy.options), 1, "wait for the server to start")
        once = proxy.refused
        with started(*SMALL, *proxy.options, "--wait", PATIENCE) as process:
            wait_until(lambda: proxy.refused > 2 * once)
            proxy.refusing = False
            assert process.wait() == 0

    assert_only(database, small())


@pytest.mark.parametrize("way_out", ["drop the constraint", "another label"])
def test_a_violated_constraint_is_named_and_both_ways_out_work(database, way_out):
    database.empty()
    database.query("CREATE CONSTRAINT mine FOR (n:Node) REQUIRE n.id IS UNIQUE")
    database.query("CREATE (:Node {id: 45, theirs: true})")

    assert_fails(graphgen(*SMALL, "--batch-size", 10, *database.options), 1, "violates a constraint", "45")
    assert states(database) == {"default": "loading"}

    if way_out == "another label":
        assert load(database, small(labels=["Other"]), replace=True).action == "replaced"
    else:
        database.query("DROP CONSTRAINT mine")
        assert load(database, small()).action == "resumed"
    assert differences(database) == []
    assert database.query("MATCH (n {theirs: true}) RETURN COUNT { (n)--() } AS degree") == [{"degree": 0}]


@pytest.mark.parametrize(
    ("number", "statement", "answered"),
    [
        (signal.SIGINT, "CREATE (a)", True),
        (signal.SIGTERM, "CREATE (a)", False),
        (signal.SIGINT, "db.awaitIndex", False),
    ],
)
def test_a_signal_ends_the_load_quietly_and_a_rerun_finishes_it(database, number, statement, answered):
    ended, matches = threading.Event(), count(1)

    def send_signal(request):
        if request.has(statement):
            if next(matches) == 1:
                process.send_signal(number)
            if not answered:
                ended.wait(PATIENCE)
                request.link.cut()

    command = [*MEDIUM_WITHOUT_SEED, "--seed", 1, "--batch-size", 500, "--quiet"]
    with Proxy(database.connection, send_signal) as proxy, started(*command, *proxy.options) as process:
        _, errors = process.communicate(timeout=PATIENCE / 2)
        ended.set()

    assert (process.returncode, errors) == (130, "Interrupted.\n")
    assert "complete" not in states(database).values()
    load(database, medium())
    assert_only(database, medium())


def test_an_interrupted_call_sends_nothing_more(database):
    sent, raised = [], threading.Event()

    def interrupt_the_caller(request):
        sent.append(request)
        if request.creates_relationships:
            signal.pthread_kill(threading.main_thread().ident, signal.SIGUSR1)
            raised.wait(PATIENCE)

    previous = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    with Proxy(database.connection, interrupt_the_caller) as proxy:
        try:
            with pytest.raises(KeyboardInterrupt):
                load(proxy, small(), batch_size=10)
        finally:
            signal.signal(signal.SIGUSR1, signal.SIG_IGN)
            raised.set()
        assert load(database, small()).action == "resumed"
    signal.signal(signal.SIGUSR1, previous)

    assert sum(request.creates_relationships for request in sent) == 1
    assert_only(database, small())

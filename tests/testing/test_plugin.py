import signal
import time
from contextlib import nullcontext
from types import SimpleNamespace

import psutil
import pytest

from graphgen_cli.database.local import LocalServer
from graphgen_cli.testing import servers
from tests.database.stored import totals
from tests.servers import NEO4J_VERSION

SUITE = """
import pytest
import graphgen_cli as gg

def count(db, label):
    return db.query(f"MATCH (n:{label}) RETURN count(n) AS n")[0]["n"]

@pytest.mark.graphgen("ba", n=30, m=2, labels="Person")
class TestWithAMarker:
    def test_changes_are_allowed(self, seeded_neo4j):
        assert (seeded_neo4j.summary.edges, seeded_neo4j.graph.seed) == (56, 0)
        seeded_neo4j.query("MATCH (n:Person {id: $id}) DETACH DELETE n", {"id": 3})
        seeded_neo4j.query("MATCH (n:Person {id: 1}) CREATE (n)-[:MINE]->(:Mine)")
        transaction = seeded_neo4j.driver.session().begin_transaction()
        transaction.run("MATCH (n:Person) SET n.locked = true").consume()
        pytest.left_open = transaction

    def test_that_fails_after_a_fresh_load(self, seeded_neo4j):
        assert count(seeded_neo4j, "Person") == 30
        raise ZeroDivisionError

def test_several(seed_neo4j):
    shop, pairs = seed_neo4j(schema="shop", scale_factor=0.005), seed_neo4j(gg.from_pairs([(0, 1)]))
    assert (count(shop, shop.label), count(pairs, pairs.label)) == (shop.graph.node_count, 2)
    assert gg.verify(shop.server, dataset=shop.dataset)
"""


@pytest.fixture(autouse=True)
def no_docker(monkeypatch, tmp_path):
    monkeypatch.setenv("DOCKER_HOST", f"unix://{tmp_path}/none")


def test_a_named_server_is_seeded_and_left_as_it_was(pytester, database):
    pytester.makepyfile(SUITE)
    pytester.makeini("[pytest]\ngraphgen_env_file = secrets.env")
    pytester.makefile(".env", secrets=f"NEO4J_PASSWORD={database.connection.password}")
    result = pytester.runpytest_subprocess("--strict-markers", "--graphgen-uri", database.connection.uri)
    result.assert_outcomes(passed=2, failed=1)
    result.stdout.fnmatch_lines(["FAILED*fresh_load*"])
    assert "ZeroDivisionError" in result.stdout.str()
    assert database.connection.password not in result.stdout.str()
    assert totals(database) == (1, 0), "only the node that the test made itself"
    assert database.query("SHOW INDEXES YIELD type WHERE type <> 'LOOKUP'") == []


def test_with_no_server_named_it_runs_its_own_which_ends_even_if_pytest_is_killed(
    pytester, graphgen_home, installed_jars, monkeypatch
):
    servers.link_jars(installed_jars, LocalServer().layout.jars(NEO4J_VERSION))
    monkeypatch.setenv("NEO4J_URI", "not://for-tests")
    pytester.makepyfile(
        """
        import os, pathlib, psutil, pytest, signal

        @pytest.mark.graphgen(model="petersen")
        def test_it(seeded_neo4j):
            assert seeded_neo4j.query("MATCH ()-->() RETURN count(*) AS n") == [{"n": 15}]
            pathlib.Path("children").write_text(" ".join(str(p.pid) for p in psutil.Process().children()))
            os.kill(os.getpid(), signal.SIGKILL)
        """
    )
    assert pytester.runpytest_subprocess("--graphgen-neo4j-version", NEO4J_VERSION).ret == -signal.SIGKILL
    children = [*map(int, (pytester.path / "children").read_text().split())]
    assert len(children) == 2, "the server and its watchdog"
    while any(map(is_running, children)):
        time.sleep(0.1)
    assert [path.name for path in graphgen_home.iterdir()] == ["neo4j-jars"]


def is_running(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_container_comes_first_where_docker_answers(monkeypatch):
    """No engine runs in CI, so this checks the choice and the container's settings, not its start."""
    monkeypatch.setattr("testcontainers.core.container.DockerClient", lambda **settings: None)
    container = servers.new_container("5.26.1")
    assert (container.image, container.env["NEO4J_dbms_usage__report_enabled"]) == ("neo4j:5.26.1", "false")
    assert not servers._can_run_containers()

    started = SimpleNamespace(get_connection_url=lambda: "bolt://engine:1", username="u", password="p")
    monkeypatch.setattr(servers, "_can_run_containers", lambda: True)
    monkeypatch.setattr(servers, "new_container", lambda version: nullcontext(started))
    with servers.own_server(None) as connection:
        assert (connection.uri, connection.password) == ("bolt://engine:1", "p")


@pytest.mark.parametrize(
    ("marker", "options", "message"),
    [
        ("skipif(False, reason='')", [], "needs a marker"),
        ("graphgen('ba', n=3)", [], "barabasi-albert needs -m"),
        ("graphgen(schema='shop', n=3)", [], "only scale_factor and seed"),
        ("graphgen(n=3)", [], "name a model"),
        ("graphgen('bull')", ["--graphgen-user", "me"], "is for --graphgen-uri"),
        ("graphgen('bull')", ["--graphgen-uri", "ftp://host"], "ftp"),
        ("graphgen('bull')", [], "Maven is needed"),
    ],
)
def test_a_mistake_is_one_short_error(pytester, monkeypatch, marker, options, message):
    monkeypatch.setattr(servers, "find_java", lambda version: None)
    monkeypatch.setenv("PATH", "")
    pytester.makepyfile(f"import pytest\n@pytest.mark.{marker}\ndef test_it(seeded_neo4j): pass")
    result = pytester.runpytest_inprocess(*options)
    result.assert_outcomes(errors=1)
    result.stdout.fnmatch_lines([f"graphgen: *{message}*"])
    assert "Error:" not in result.stdout.str()


def test_an_unrelated_run_imports_nothing_heavy(pytester, graphgen_home):
    pytester.makepyfile(
        """
        import sys

        def test_it():
            ours = sorted(name for name in sys.modules if name.startswith("graphgen_cli."))
            assert ours == ["graphgen_cli.testing", "graphgen_cli.testing.plugin", "graphgen_cli.version"]
            assert not {"numpy", "neo4j", "click", "testcontainers"} & set(sys.modules)
        """
    )
    pytester.runpytest_subprocess("-p", "no:hypothesispytest").assert_outcomes(passed=1)
    assert not graphgen_home.exists()

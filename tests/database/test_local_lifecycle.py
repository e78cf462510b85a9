"""The local server on a real Neo4j. A start takes seconds, so each test follows one server a long way."""

import ipaddress
import json
import os
import socket
import subprocess
import sys
import time
from dataclasses import replace

import psutil
import pytest

from graphgen_cli.database.address import parse_address
from graphgen_cli.database.connection import connect, resolve_connection
from graphgen_cli.database.local import LocalServer
from graphgen_cli.database.local.java import find_java
from graphgen_cli.database.local.prerequisites import MissingPrerequisiteError
from graphgen_cli.database.local.process import is_alive
from graphgen_cli.database.local.state import read_state, write_state
from graphgen_cli.database.local.versions import parse_version
from graphgen_cli.errors import InputError, RunError
from tests.servers import NEO4J_VERSION

NEWER_VERSION = "2026.08.1"


def spawn_db(*args):
    command = [sys.executable, "-m", "graphgen_cli", "db", *args]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def finish(command):
    """Exit code, stdout and stderr. It would hang if the server held on to the pipes."""
    out, err = command.communicate()
    return command.returncode, out, err


def query(connection, cypher):
    with connect(connection) as driver:
        return [tuple(record) for record in driver.execute_query(cypher).records]


def wait_until(condition):
    while not condition():
        time.sleep(0.02)


def crash(server):
    process = psutil.Process(server.status().pid)
    process.kill()
    wait_until(lambda: not is_alive(process))


def test_overlapping_starts_give_one_private_server(local_server, monkeypatch):
    monkeypatch.setenv("NEO4J_PASSWORD", "of-another-server")
    monkeypatch.setenv("NEO4J_DATABASE", "elsewhere")
    starts = [finish(start) for start in [spawn_db("start", "--heap", "300m") for _ in range(2)]]
    assert [(code, out) for code, out, _ in starts] == [(0, "")] * 2
    assert sum("Starting Neo4j" in err for _, _, err in starts) == 1

    connection = resolve_connection("local")
    assert finish(spawn_db("env"))[:2] == (
        0,
        f"NEO4J_URI={connection.uri}\nNEO4J_USERNAME=neo4j\nNEO4J_PASSWORD={connection.password}\n",
    )
    code, out, _ = finish(spawn_db("status", "--json"))
    status = json.loads(out)
    assert (code, status["running"], status["uri"], status["heap_mib"]) == (0, True, connection.uri, 300)

    process = psutil.Process(status["pid"])
    assert "-Xmx300m" in process.cmdline()
    assert "NEO4J_PASSWORD" not in process.environ()
    sockets = process.net_connections("inet")
    hosts = {ipaddress.ip_address(link.laddr.ip.removeprefix("::ffff:")) for link in sockets}
    assert all(host.is_loopback for host in hosts)
    assert {link.laddr.port for link in sockets} == {
        parse_address(status[key]).port for key in ("uri", "http_uri")
    }
    calling_out = (
        "SHOW SETTINGS YIELD name, value WHERE name =~ '.*(usage_report|fleet).*enabled' RETURN value"
    )
    assert set(query(connection, calling_out)) == {("false",)}

    layout = local_server.layout
    logs = [log.read_text(errors="replace") for log in layout.console_log.parent.iterdir()]
    shown = [out, finish(spawn_db("status"))[1], starts[0][2], *process.cmdline(), layout.state.read_text()]
    assert not any(connection.password in text for text in logs + shown)
    if os.name == "posix":
        assert layout.password.stat().st_mode & 0o777 == 0o600
        assert os.getsid(process.pid) != os.getsid(0)

    with pytest.raises(RunError, match="running with --heap 300m, not 400m"):
        local_server.start(heap="400m")
    assert NEO4J_VERSION in local_server.prepare().run_admin("--version")
    with pytest.raises(RunError, match=r"neo4j-admin database info failed: .*in use"):
        local_server.prepare().run_admin("database", "info", "neo4j")

    copy = LocalServer(layout.home.with_name("copy"))
    write_state(copy.layout.state, read_state(layout.state))
    assert not copy.stop()

    # As if graphgen had been killed just after the launch.
    write_state(layout.state, replace(read_state(layout.state), pid=None))
    assert local_server.status().pid == process.pid

    layout.state.unlink()
    with pytest.raises(RunError, match="deleted while its server runs"):
        local_server.start()
    assert finish(spawn_db("stop"))[0] == 0
    assert not is_alive(process)
    assert finish(spawn_db("status"))[0] == 1


def test_data_and_address_survive_a_killed_start_a_crash_and_a_stop(local_server):
    killed = spawn_db("start", "--page-cache", "64m")
    wait_until(lambda: local_server.status().running or killed.poll() is not None)
    killed.kill()
    finish(killed)
    launched = local_server.status().pid
    connection = local_server.start()
    assert local_server.status().pid == launched
    query(connection, "CREATE (:Kept {id: 1})")

    crash(local_server)
    assert not local_server.status().running
    assert local_server.start() == connection
    assert query(connection, "MATCH (n:Kept) RETURN n.id") == [(1,)]
    page_cache = "SHOW SETTINGS YIELD name, value WHERE name = 'server.memory.pagecache.size' RETURN value"
    assert query(connection, page_cache) == [("64.00MiB",)]

    assert local_server.stop()
    assert not local_server.stop()
    messages = []
    with socket.create_server(("127.0.0.1", parse_address(connection.uri).port)):
        moved = local_server.start(notify=messages.append)
    assert moved.uri != connection.uri
    assert any("is taken" in message for message in messages)
    assert query(moved, "MATCH (n:Kept) RETURN n.id") == [(1,)]

    local_server.layout.password.write_text("changed-elsewhere")
    with pytest.raises(RunError, match="refuses the password in"):
        local_server.start()


def test_an_upgrade_keeps_the_data_and_is_remembered(local_server):
    if parse_version(NEO4J_VERSION) >= parse_version(NEWER_VERSION):
        pytest.skip("the version under test is the newest known")
    try:
        find_java(NEWER_VERSION)
    except MissingPrerequisiteError as error:
        pytest.skip(str(error))
    connection = local_server.start()
    query(connection, "CREATE (:Kept {id: 1})")
    local_server.stop()

    assert local_server.start(NEWER_VERSION) == connection
    assert (NEWER_VERSION,) in query(connection, "CALL dbms.components() YIELD versions RETURN versions[0]")
    assert query(connection, "MATCH (n:Kept) RETURN n.id") == [(1,)]
    calling_out = (
        "SHOW SETTINGS YIELD name, value WHERE name =~ '.*(usage_report|fleet).*enabled' RETURN value"
    )
    assert query(connection, calling_out) == [("false",)] * 3
    local_server.stop()

    with pytest.raises(InputError, match="cannot be downgraded"):
        local_server.start(NEO4J_VERSION)
    assert NEWER_VERSION in local_server.prepare().run_admin("--version")


def test_a_server_that_ends_while_starting_gives_its_reason(local_server):
    (local_server.layout.databases / "system").mkdir(
        parents=True
    )  # Spares the admin tool, which fails first.
    local_server.layout.password.write_text("unused")
    local_server.layout.custom_settings.write_text("db.tx_log.preallocate=maybe\n")
    with pytest.raises(RunError, match=r"ended while starting: .*'maybe'"):
        local_server.start()
    assert not local_server.status().running

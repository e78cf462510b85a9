"""What the local server checks and installs before it launches anything."""

import json
import os
import subprocess
import sys

import pytest
from click.testing import CliRunner

from graphgen_cli.cli.db import db
from graphgen_cli.database.local import DEFAULT_VERSION, LocalServer, java
from graphgen_cli.database.local.memory import Memory, default_memory, parse_size
from graphgen_cli.database.local.request import Request
from graphgen_cli.database.local.runtime import root_cause
from graphgen_cli.database.local.settings import write_settings
from graphgen_cli.database.local.state import State, read_state, write_state
from graphgen_cli.errors import InputError, RunError
from tests.servers import NEO4J_VERSION

# As the first release wrote it. Every later one must read it.
STATE_FORMAT_1 = """{"format": 1, "version": "5.26.30", "bolt_port": 40001, "http_port": 40002,
"heap_mib": 512, "page_cache_mib": null, "launch_id": "5f1d0c9a7be34410", "pid": 4242}"""

posix_only = pytest.mark.skipif(os.name != "posix", reason="uses shell scripts")


@pytest.fixture
def server():
    server = LocalServer()
    server.layout.server.mkdir(parents=True)
    return server


@pytest.fixture
def fake_java(monkeypatch, tmp_path):
    """Hide the machine's Java and Maven, and make Java homes that only tell their version."""
    monkeypatch.delenv("JAVA_HOME", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path / "on-path" / "bin"))
    monkeypatch.setattr(java, "USUAL_PLACES", [(str(tmp_path / "jvm"), "*")])

    def make(name, release):
        home = tmp_path / name
        (home / "bin").mkdir(parents=True)
        script = f"#!/bin/sh\necho ' java.home = {home}\n java.specification.version = {release}' >&2\n"
        (home / "bin" / "java").write_text(script)
        (home / "bin" / "java").chmod(0o755)
        return home

    return make


def test_commands_before_the_first_start_create_nothing(graphgen_home):
    status = CliRunner().invoke(db, ["status", "--json"])
    assert (status.exit_code, json.loads(status.stdout)["running"]) == (1, False)
    assert CliRunner().invoke(db, ["stop"]).exit_code == 0
    assert "graphgen db start" in str(CliRunner().invoke(db, ["env"]).exception)
    assert not graphgen_home.exists()


def test_stop_spares_a_process_that_reuses_the_id(server):
    with subprocess.Popen(
        [sys.executable, "-c", "import sys; sys.stdin.read()"], stdin=subprocess.PIPE
    ) as other:
        write_state(
            server.layout.state, State(DEFAULT_VERSION, 1, 2, launch_id="before-reboot", pid=other.pid)
        )
        assert not server.status().running
        assert not server.stop()
    assert other.returncode == 0


def test_state_format_1_is_read(server):
    server.layout.state.write_text(STATE_FORMAT_1)
    assert read_state(server.layout.state) == State(
        "5.26.30", 40001, 40002, 512, None, "5f1d0c9a7be34410", 4242
    )


@pytest.mark.parametrize("command", [LocalServer.start, LocalServer.stop, LocalServer.status])
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"format": 2}', "has format 2.*Upgrade graphgen"),
        ("", "damaged"),
        ("[]", "damaged"),
        (STATE_FORMAT_1.replace("4242", '"4242"'), "damaged"),
    ],
)
def test_unreadable_state_is_refused_and_kept(server, command, content, cause):
    server.layout.state.write_text(content)
    with pytest.raises(RunError, match=cause):
        command(server)
    assert server.layout.state.read_text() == content


@pytest.mark.parametrize(
    ("options", "rule"),
    [
        ({"version": "latest"}, "full Neo4j version"),
        ({"version": "2026.8.1"}, "full Neo4j version"),
        ({"version": "../5.26.30"}, "full Neo4j version"),
        ({"version": "5.9.0"}, "5.26 and later"),
        ({"heap": "512"}, "--heap must be a size"),
        ({"heap": "1m"}, "at least 128m"),
        ({"page_cache": "-1g"}, "--page-cache must be a size"),
        ({"heap": "999999g"}, "exceed this machine's"),
    ],
)
def test_bad_options_are_refused_and_not_remembered(server, options, rule):
    with pytest.raises(InputError, match=rule):
        server.start(**options)
    assert not server.layout.state.exists()


def test_a_downgrade_is_refused_only_when_there_is_data(server):
    newer = State("5.26.30", 1, 2)
    assert Request("5.26.9").applied_to(newer, server.layout).version == "5.26.9"
    (server.layout.databases / "neo4j").mkdir(parents=True)
    with pytest.raises(InputError, match="cannot be downgraded"):
        Request("5.26.9").applied_to(newer, server.layout)
    with pytest.raises(RunError, match="version of the data beside it is unknown"):
        server.start()


@pytest.mark.parametrize(("text", "mib"), [("512m", 512), ("2G", 2048), ("1.5GiB", 1536), ("256 MB", 256)])
def test_sizes(text, mib):
    assert parse_size("--heap", text, 1) == mib


@pytest.mark.parametrize(
    ("machine_mib", "memory"), [(400, Memory(128, 50)), (2048, Memory(512, 256)), (65536, Memory(2048, 2048))]
)
def test_default_memory_follows_the_machine(machine_mib, memory):
    assert default_memory(machine_mib) == memory


@pytest.mark.parametrize(
    ("line", "rule"), [("server.bolt.listen_address = :1", "graphgen manages"), ("read only", "Line 2 ")]
)
def test_bad_custom_settings_are_refused(server, line, rule):
    server.layout.custom_settings.write_text(f"# mine\n{line}\n")
    with pytest.raises(InputError, match=rule):
        write_settings(server.layout, State(DEFAULT_VERSION, 1, 2), Memory(128, 16))


def test_unusable_homes(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(RunError, match=r"cannot use .*file.*GRAPHGEN_HOME"):
        LocalServer(tmp_path / "file" / "home").start()
    with pytest.raises(InputError, match="Java cannot load code"):
        LocalServer(tmp_path / f"a{os.pathsep}b")


@posix_only
def test_java_is_taken_from_java_home_then_path_then_the_usual_places(fake_java, monkeypatch):
    newest = fake_java("jvm/a", 26)
    assert java.find_java("2026.08.1").home == newest
    supported = fake_java("jvm/b", 25)
    on_path = fake_java("on-path", 17)
    assert java.find_java("5.26.30").home == on_path
    monkeypatch.setenv("JAVA_HOME", str(fake_java("chosen", 17)))
    assert java.find_java("5.26.30").home.name == "chosen"
    assert java.find_java("2026.08.1").home == supported


@posix_only
def test_missing_tools_are_named_with_the_other_ways(server, fake_java):
    with pytest.raises(RunError, match=r"needs Java 17 or later, and none.*\n.*Docker Compose.*--uri.*file"):
        server.start()
    fake_java("jvm/old", "1.8")
    with pytest.raises(RunError, match="needs Java 21 or later, and the newest found is 8"):
        server.start("2026.08.1")
    fake_java("on-path", 17)
    with pytest.raises(RunError, match=r"mvn is not on PATH.*\n.*Docker Compose"):
        server.start()


@pytest.mark.usefixtures("installed_jars")
def test_a_failed_download_leaves_nothing_and_clears_a_killed_one(server, monkeypatch, tmp_path):
    (tmp_path / ".m2").mkdir()
    (tmp_path / ".m2" / "settings.xml").write_text("<settings><offline>true</offline></settings>")
    monkeypatch.setenv("MAVEN_OPTS", f"-Duser.home={tmp_path} -Dmaven.repo.local={tmp_path / 'empty'}")
    downloads = server.layout.jars(NEO4J_VERSION).parent
    (downloads / "partial-killed" / "jars").mkdir(parents=True)

    with pytest.raises(RunError, match=r"could not download.*network.*\n.*Docker Compose"):
        server.start(NEO4J_VERSION)
    assert list(downloads.iterdir()) == []
    assert not server.layout.state.exists()


@pytest.mark.parametrize(
    ("version", "custom", "expected"),
    [("5.26.30", "", []), ("2026.02.0", "", ["CYPHER_25"]), ("2026.08.1", "CYPHER_5", ["CYPHER_5"])],
)
def test_the_default_language_is_that_of_neo4js_own_packages(server, version, custom, expected):
    name = "db.query.default_language="
    server.layout.custom_settings.write_text(custom and name + custom)
    write_settings(server.layout, State(version, 1, 2), Memory(128, 16))
    lines = server.layout.settings.read_text().splitlines()
    assert [line.removeprefix(name) for line in lines if line.startswith(name)] == expected


@pytest.mark.parametrize(
    "cause", ["original error: Invalid integer ID", "java.lang.IllegalStateException: Weird"]
)
def test_a_failed_import_is_explained_by_its_cause(cause):
    opening = "  Import data errors / violations (JSON formatted): report.json.log\n"
    assert root_cause(f"{opening}Command Failed\nError importing csv file.\n\n  {cause}\n") == cause
    assert root_cause(f"{opening}Error in input data\n") == "Error in input data"

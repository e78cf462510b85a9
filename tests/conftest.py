import os
import shlex
import signal
from collections.abc import Iterator
from pathlib import Path
from types import SimpleNamespace

import pytest

from graphgen_cli.cli.main import run
from graphgen_cli.database.connection import connect
from graphgen_cli.database.local import LocalServer
from graphgen_cli.database.local.jars import install_jars
from graphgen_cli.database.local.java import find_java
from graphgen_cli.database.local.prerequisites import MissingPrerequisiteError
from tests.servers import (
    NEO4J_VERSION,
    QUICK_COLLECTOR,
    QUICK_START,
    Database,
    Neo4jServer,
    docker_answers,
    running_container,
    running_locally,
    server_with_jars,
)

os.environ.setdefault("JAVA_TOOL_OPTIONS", f"{QUICK_START} {QUICK_COLLECTOR}")
# A shell starts a background job with Ctrl-C ignored, and the processes under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

SERVER_FIXTURES = {"neo4j_server", "installed_jars"}


@pytest.hookimpl(tryfirst=True)  # Before -m selects by marker.
def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    for item in items:
        if used := SERVER_FIXTURES.intersection(getattr(item, "fixturenames", ())):
            item.add_marker(pytest.mark.neo4j)
            # So that one process starts the shared server, and the other tests run beside it.
            item.add_marker(pytest.mark.xdist_group("shared" if "neo4j_server" in used else "own"))


@pytest.fixture(autouse=True)
def graphgen_home(
    monkeypatch: pytest.MonkeyPatch, tmp_path_factory: pytest.TempPathFactory
) -> Iterator[Path]:
    """Keep every test away from the developer's own servers, and stop any that it starts in this home."""
    for name in [name for name in os.environ if name.startswith("NEO4J_")]:
        monkeypatch.delenv(name)
    home = tmp_path_factory.mktemp("home") / "graphgen home"
    monkeypatch.setenv("GRAPHGEN_HOME", str(home))
    yield home
    if LocalServer(home).layout.console_log.exists():
        LocalServer(home).stop()


@pytest.fixture(scope="session")
def installed_jars(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """Neo4j's jars, fetched once for all the local servers of a run."""
    layout = LocalServer(tmp_path_factory.mktemp("installed neo4j")).layout
    try:
        install_jars(layout, NEO4J_VERSION, find_java(NEO4J_VERSION), notify=print)
    except MissingPrerequisiteError as error:
        if os.environ.get("CI"):
            raise
        pytest.skip(str(error))
    return layout.jars(NEO4J_VERSION)


@pytest.fixture
def local_server(graphgen_home: Path, installed_jars: Path) -> LocalServer:
    """The test's own server, the one behind `--uri local`: installed, not started, stopped afterwards."""
    return server_with_jars(graphgen_home, installed_jars)


@pytest.fixture(scope="session")
def neo4j_server(
    request: pytest.FixtureRequest, tmp_path_factory: pytest.TempPathFactory
) -> Iterator[Neo4jServer]:
    """The server that the whole run shares: a container where Docker answers, else a local server."""
    if docker_answers():
        running = running_container()
    else:
        jars = request.getfixturevalue("installed_jars")
        running = running_locally(server_with_jars(tmp_path_factory.mktemp("shared server"), jars))
    with running as server:
        yield server


@pytest.fixture
def database(neo4j_server: Neo4jServer) -> Iterator[Database]:
    """The shared server's database, with no data, constraints or indexes."""
    with connect(neo4j_server.connection) as driver:
        database = Database(neo4j_server.connection, driver)
        database.empty()
        yield database


@pytest.fixture
def here(tmp_path, monkeypatch, capfd):
    """Runs a command line in this process, which is much faster, in `tmp_path`. Errors are raised."""
    monkeypatch.chdir(tmp_path)

    def run_here(command):
        code = run(shlex.split(command))
        captured = capfd.readouterr()
        return SimpleNamespace(returncode=code, stdout=captured.out, stderr=captured.err)

    return run_here

"""An empty Neo4j that lasts as long as a test run: a container, or else a local server of its own."""

import os
import secrets
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from pathlib import Path
from typing import Any

from graphgen_cli.database.connection import Connection
from graphgen_cli.database.driver import DEFAULT_USER
from graphgen_cli.database.local import DEFAULT_VERSION, LocalServer
from graphgen_cli.database.local.jars import install_jars
from graphgen_cli.database.local.java import find_java
from graphgen_cli.database.local.prerequisites import MissingPrerequisiteError
from graphgen_cli.database.local.process import DETACHED
from graphgen_cli.database.local.versions import parse_version
from graphgen_cli.errors import RunError
from graphgen_cli.progress import LOGGED

_NO_REPORTING = {
    "NEO4J_dbms_usage__report_enabled": "false",
    # Only releases from 2025 know the last two.
    "NEO4J_server_config_strict__validation_enabled": "false",
    "NEO4J_dbms_fleet__manager_enabled": "false",
    "NEO4J_server_fleet__discovery_enabled": "false",
}


def own_server(version: str | None) -> AbstractContextManager[Connection]:
    parse_version(version := version or DEFAULT_VERSION)
    return _in_container(version) if _can_run_containers() else _temporary(version)


def new_container(version: str) -> Any:
    try:
        from testcontainers.community.neo4j import Neo4jContainer
    except ImportError:  # Where earlier releases have it.
        from testcontainers.neo4j import Neo4jContainer

    container = Neo4jContainer(f"neo4j:{version}", username=DEFAULT_USER, password=secrets.token_hex(16))
    for name, value in _NO_REPORTING.items():
        container.with_env(name, value)
    return container


def link_jars(source: Path, target: Path) -> None:
    def link(original: str, copy: str) -> None:
        try:
            os.link(original, copy)
        except OSError:
            shutil.copyfile(original, copy)

    shutil.copytree(source, target, copy_function=link)


def _can_run_containers() -> bool:
    try:
        from testcontainers.core.docker_client import DockerClient

        # It finds the engine as the container will, which includes testcontainers' own settings.
        with closing(DockerClient(timeout=5).client) as client:
            return bool(client.ping())
    except Exception:  # Not installed, or any of the errors of Docker, requests and the system.
        return False


@contextmanager
def _in_container(version: str) -> Iterator[Connection]:
    with new_container(version) as container:
        yield Connection(container.get_connection_url(), container.username, container.password)


@contextmanager
def _temporary(version: str) -> Iterator[Connection]:
    """It shares the download of the user's local server, but not its data, which a test could destroy."""
    shared = LocalServer()
    try:
        java = find_java(version)
        if not shared.layout.jars(version).is_dir():
            with shared.exclusive(LOGGED.note):
                install_jars(shared.layout, version, java, LOGGED.note)
    except MissingPrerequisiteError as error:
        raise RunError(
            f"{error.problem}\n"
            "Or install testcontainers and start Docker, or name a server with --graphgen-uri."
        ) from None
    home = Path(tempfile.mkdtemp(prefix="pytest-", dir=shared.layout.home))
    command = [sys.executable, "-m", "graphgen_cli.testing.watchdog", str(home)]
    quiet: dict[str, Any] = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    watchdog = subprocess.Popen(command, stdin=subprocess.PIPE, **quiet, **DETACHED)
    try:
        server = LocalServer(home)
        link_jars(shared.layout.jars(version), server.layout.jars(version))
        yield server.start(version, notify=LOGGED.note)
    finally:
        # A byte, since a process that a test forked may still hold the pipe open.
        watchdog.communicate(b"\n")

import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from graphgen_cli.database.connection import connect
from tests.servers import Database, server_with_jars


@dataclass
class Shell:
    """A user's shell, with graphgen on its path."""

    folder: Path
    variables: dict

    def __call__(self, script, **variables):
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        result = subprocess.run(
            ["bash", "-e", "-o", "pipefail", "-c", script],
            cwd=self.folder,
            env=os.environ | {"PATH": path, "TMPDIR": str(self.folder)} | self.variables | variables,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )
        assert result.returncode == 0, f"{script}\n{result.stdout[-3000:]}\n{result.stderr[-3000:]}"
        return result


@pytest.fixture
def shell(tmp_path):
    return Shell(tmp_path, {})


@pytest.fixture(scope="package")
def users_server(tmp_path_factory, installed_jars):
    server = server_with_jars(tmp_path_factory.mktemp("user"), installed_jars)
    yield server
    server.stop()


@pytest.fixture
def users_database(users_server, shell):
    """An empty database, which is both `local` and NEO4J_URI in the test's shell."""
    connection = users_server.start()
    shell.variables |= {
        "GRAPHGEN_HOME": str(users_server.layout.home),
        "NEO4J_URI": connection.uri,
        "NEO4J_PASSWORD": connection.password,
    }
    with connect(connection) as driver:
        database = Database(connection, driver)
        database.empty()
        yield database

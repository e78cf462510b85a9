"""Real Neo4j servers for the tests. Each is started here, on loopback and free ports, and is stopped here."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import neo4j

from graphgen_cli.api.server import Server, server_of
from graphgen_cli.database.connection import Connection
from graphgen_cli.database.local import DEFAULT_VERSION, LocalServer
from graphgen_cli.database.local.ports import ANY_PORT, LOOPBACK, choose_ports
from graphgen_cli.database.local.state import State, write_state
from graphgen_cli.testing.servers import link_jars, new_container

NEO4J_VERSION = os.environ.get("GRAPHGEN_TEST_NEO4J_VERSION") or DEFAULT_VERSION
# The tests' servers are stopped before Java's optimising compiler would pay off, and checking their bytecode
# takes a third of each start.
QUICK_START = (
    "-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=240m "
    "-XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote"
)
# They mostly plan small queries, whose garbage then stays in memory that has been touched already.
QUICK_COLLECTOR = "-XX:+UseSerialGC -XX:NewRatio=12"


@dataclass(frozen=True)
class Neo4jServer:
    connection: Connection
    http_uri: str


@dataclass(frozen=True)
class Database:
    connection: Connection
    driver: neo4j.Driver

    @property
    def server(self) -> Server:
        return server_of(self.connection)

    @property
    def options(self) -> list[str]:
        """The command-line options that name this database."""
        connection = self.connection
        return ["--uri", connection.uri, "--user", connection.user, "--password", str(connection.password)]

    def query(self, cypher: str, /, **params: Any) -> list[dict[str, Any]]:
        """Run in auto-commit, so that `CALL ... IN TRANSACTIONS` works too."""
        with self.driver.session(database=self.connection.database) as session:
            return session.run(cypher, params).data()

    def empty(self) -> None:
        for row in self.query("SHOW CONSTRAINTS YIELD name"):
            self.query("DROP CONSTRAINT $name", name=row["name"])
        for row in self.query("SHOW INDEXES YIELD name, type WHERE type <> 'LOOKUP'"):
            self.query("DROP INDEX $name", name=row["name"])
        self.query("MATCH ()-[r]->() CALL (r) { DELETE r } IN TRANSACTIONS OF 20000 ROWS")
        self.query("MATCH (n) CALL (n) { DELETE n } IN TRANSACTIONS OF 20000 ROWS")


def docker_answers() -> bool:
    import docker

    try:
        with closing(docker.from_env(timeout=5)) as client:
            # The ports are published on the engine's loopback, which is ours only if the engine is local.
            return client.api.base_url.startswith("http+docker://local") and bool(client.ping())
    except (docker.errors.DockerException, OSError):
        return False


@contextmanager
def running_container() -> Iterator[Neo4jServer]:
    bolt_port, http_port = choose_ports(ANY_PORT, ANY_PORT)
    container = (
        new_container(NEO4J_VERSION)
        .with_bind_ports(7687, (LOOPBACK, bolt_port))
        .with_bind_ports(7474, (LOOPBACK, http_port))
        # Routing and HTTP discovery would otherwise send the tests to the host's own port 7687.
        .with_env("NEO4J_server_bolt_advertised__address", f"{LOOPBACK}:{bolt_port}")
    )
    with container:
        connection = Connection(f"bolt://{LOOPBACK}:{bolt_port}", "neo4j", container.password)
        yield Neo4jServer(connection, f"http://{LOOPBACK}:{http_port}")


def server_with_jars(home: Path, jars: Path) -> LocalServer:
    """A server that has never run, whose start needs no Maven and takes the version under test."""
    server = LocalServer(home)
    link_jars(jars, server.layout.jars(NEO4J_VERSION))
    server.layout.server.mkdir(mode=0o700)
    write_state(server.layout.state, State(NEO4J_VERSION, *choose_ports(ANY_PORT, ANY_PORT)))
    return server


@contextmanager
def running_locally(server: LocalServer) -> Iterator[Neo4jServer]:
    try:
        connection = server.start()
        yield Neo4jServer(connection, str(server.status().http_uri))
    finally:
        server.stop()

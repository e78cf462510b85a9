"""Options and fixtures. pytest imports this in every run, so the rest is imported when a fixture is used."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from graphgen_cli.api.server import Server
    from graphgen_cli.testing.seeded import SeededNeo4j

_SETTINGS = {
    "uri": ("URI", "The server to seed, or `local`. Default: one of its own, in Docker or else on Java."),
    "user": ("NAME", "For --graphgen-uri. Default: NEO4J_USERNAME, else neo4j."),
    "database": ("NAME", "For --graphgen-uri. Default: NEO4J_DATABASE, else the user's home database."),
    "env_file": ("FILE", "For --graphgen-uri: a file with NEO4J_PASSWORD. Default: the environment."),
    "neo4j_version": ("VERSION", "The version of a server of its own."),
}
_WAIT_SECONDS = 30


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("graphgen", "Neo4j seeded by graphgen")
    for name, (metavar, meaning) in _SETTINGS.items():
        group.addoption(f"--graphgen-{name.replace('_', '-')}", metavar=metavar, help=meaning)
        parser.addini(f"graphgen_{name}", meaning)


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line(
        "markers", "graphgen(model, **options) or graphgen(schema=..., **options): what seeded_neo4j loads"
    )


@pytest.fixture(scope="session")
def graphgen_server(pytestconfig: pytest.Config) -> Iterator[Server]:
    """The Neo4j that graphgen's fixtures seed. Override this fixture to supply your own."""
    from graphgen_cli.api.server import Server, server_of
    from graphgen_cli.testing.servers import own_server

    settings = {name: _setting(pytestconfig, name) for name in _SETTINGS}
    uri, version = settings.pop("uri"), settings.pop("neo4j_version")
    if uri is None and (unused := next((name for name in settings if settings[name]), None)):
        pytest.fail(
            f"graphgen: graphgen_{unused} is for --graphgen-uri. Add that, or remove it.", pytrace=False
        )
    with ExitStack() as stack:
        with _reported():
            if uri is None:
                server = server_of(stack.enter_context(own_server(version)))
            else:
                server = Server(uri, **settings, wait=_WAIT_SECONDS)
                # Here a failure costs one wait, not one for each test.
                stack.enter_context(server.driver())
        yield server


@pytest.fixture
def seed_neo4j(graphgen_server: Server) -> Iterator[Callable[..., SeededNeo4j]]:
    """A function that loads a model, a schema or a Graph as a new dataset, which is removed afterwards."""
    from graphgen_cli.testing.seeded import seeded

    with ExitStack() as stack:

        def seed(source: Any = None, /, **options: Any) -> SeededNeo4j:
            with _reported():
                return stack.enter_context(seeded(graphgen_server, source, options))

        yield seed


@pytest.fixture
def seeded_neo4j(request: pytest.FixtureRequest) -> SeededNeo4j:
    """A Neo4j that holds the graph in the test's `graphgen` marker, until the test ends."""
    from graphgen_cli.testing.seeded import chosen_graph

    if (marker := request.node.get_closest_marker("graphgen")) is None or len(marker.args) > 1:
        pytest.fail(
            'graphgen: seeded_neo4j needs a marker such as @pytest.mark.graphgen("ba", n=100, m=2) or '
            '@pytest.mark.graphgen(schema="shop").',
            pytrace=False,
        )
    with _reported():
        # A mistake in the marker shows before a server starts.
        graph = chosen_graph(next(iter(marker.args), None), marker.kwargs)
        result: SeededNeo4j = request.getfixturevalue("seed_neo4j")(graph)
    return result


def _setting(config: pytest.Config, name: str) -> Any:
    if given := config.getoption(f"graphgen_{name}"):
        return given
    stored = config.getini(f"graphgen_{name}") or None
    return config.rootpath / stored if stored and name == "env_file" else stored


@contextmanager
def _reported() -> Iterator[None]:
    """The message says all, and a traceback through the driver could show the password."""
    from graphgen_cli.errors import GraphgenError

    try:
        yield
    except GraphgenError as error:
        raise pytest.fail.Exception(f"graphgen: {error}", pytrace=False) from None

"""A server's address with its credentials, and a checked driver for it."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar

from graphgen_cli.database.failures import NotReadyError, explain

if TYPE_CHECKING:
    import neo4j

DEFAULT_USER = "neo4j"
_RETRY_PAUSE_SECONDS = 0.25
_DRIVER_DEFAULTS = {
    "connection_timeout": 5,
    "connection_acquisition_timeout": 10,  # Also bounds the wait on a peer that accepts and stays silent.
    "telemetry_disabled": True,
    "notifications_min_severity": "OFF",
}
_DISCARD_LOG = logging.NullHandler()

T = TypeVar("T")


@dataclass(frozen=True)
class Connection:
    """No password means a server with authentication off; no database means the user's home database."""

    uri: str
    user: str = DEFAULT_USER
    password: str | None = field(default=None, repr=False)
    database: str | None = None
    is_second: bool = False
    """A source beside another server, so it has options and variables of its own."""


@contextmanager
def connect(connection: Connection, *, wait: float = 0, **driver_options: Any) -> Iterator[neo4j.Driver]:
    """A checked driver whose errors leave as a `GraphgenError`."""
    from neo4j.exceptions import DriverError, Neo4jError

    with checked_driver(connection, wait=wait, **driver_options) as driver:
        try:
            yield driver
        except (DriverError, Neo4jError) as error:
            raise explain(error, connection) from error


def checked_driver(connection: Connection, *, wait: float = 0, **driver_options: Any) -> neo4j.Driver:
    """Its server, credentials and database all work. One that is still starting gets `wait` seconds."""
    # With no handler at all, Python prints the driver's retry warnings on stderr.
    logging.getLogger("neo4j").addHandler(_DISCARD_LOG)
    return retry_until_ready(lambda: _open_checked(connection, driver_options), wait)


def retry_until_ready(attempt: Callable[[], T], seconds: float) -> T:
    deadline = time.monotonic() + seconds
    while True:
        try:
            return attempt()
        except NotReadyError:
            if time.monotonic() >= deadline:
                raise
        time.sleep(_RETRY_PAUSE_SECONDS)


def _open_checked(connection: Connection, driver_options: dict[str, Any]) -> neo4j.Driver:
    import neo4j

    auth = None if connection.password is None else (connection.user, connection.password)
    options: dict[str, Any] = _DRIVER_DEFAULTS | driver_options
    try:
        driver = neo4j.GraphDatabase.driver(connection.uri, auth=auth, **options)
        try:
            # An auto-commit query, because a managed one would retry a dead server for 30 seconds.
            with driver.session(database=connection.database) as session:
                session.run("RETURN 1").consume()
        except BaseException:
            driver.close()
            raise
    except Exception as error:  # A peer that is not Neo4j makes the driver raise private and built-in types.
        raise explain(error, connection) from error
    return driver

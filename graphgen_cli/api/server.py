"""A Neo4j server, as the connection options describe one."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, Any, Self

from graphgen_cli.database.connection import Connection, resolve_connection, uri_in_environment
from graphgen_cli.database.driver import DEFAULT_USER, checked_driver
from graphgen_cli.errors import InputError
from graphgen_cli.progress import LOGGED, Progress

if TYPE_CHECKING:
    import neo4j


@dataclass(frozen=True)
class Server:
    """An address, or "local". What is not given comes from `env_file`, else from the NEO4J_* variables.

    Making one contacts nothing. Each use waits up to `wait` seconds for a server that is still starting.
    """

    uri: str
    _: KW_ONLY
    user: str | None = None
    password: str | None = field(default=None, repr=False)
    database: str | None = None
    env_file: str | os.PathLike[str] | None = None
    wait: float = 0

    def __post_init__(self) -> None:
        if not isinstance(self.wait, int | float) or not self.wait >= 0:
            raise InputError(f"a server needs wait to be a number of seconds from 0, got {self.wait!r:.60}.")
        if not isinstance(self.uri, str):
            raise InputError(
                f'a server needs an address such as "bolt://HOST" or "local", got {self.uri!r:.60}.'
            )

    @classmethod
    def from_env(cls, env_file: str | os.PathLike[str] | None = None, *, wait: float = 0) -> Self:
        """The server in NEO4J_URI, as with `--load`."""
        return cls(uri_in_environment(env_file), env_file=env_file, wait=wait)

    @contextmanager
    def driver(self) -> Iterator[neo4j.Driver]:
        """A checked driver for your own queries, which is closed afterwards."""
        with checked_driver(self._connection(LOGGED), wait=self.wait) as driver:
            yield driver

    def _connection(self, progress: Progress, **more: Any) -> Connection:
        """This may start the local server or ask for a password, so it comes after every other check."""
        credentials = {name: getattr(self, name) for name in ("user", "password", "database", "env_file")}
        return resolve_connection(self.uri, **credentials, notify=progress.note, wait=self.wait, **more)


def reach(server: Server | str, progress: Progress) -> tuple[Connection, float]:
    """The connection, and the seconds to wait for it."""
    named = as_server(server)
    return named._connection(progress), named.wait


def as_server(server: Server | str) -> Server:
    return server if isinstance(server, Server) else Server(server)


class _Resolved(Server):
    """Takes nothing from the NEO4J_* variables, which describe some other server."""

    def _connection(self, progress: Progress, **more: Any) -> Connection:
        return Connection(self.uri, self.user or DEFAULT_USER, self.password, self.database)

    def __repr__(self) -> str:
        return super().__repr__().replace(type(self).__name__, Server.__name__, 1)


def server_of(connection: Connection) -> Server:
    return _Resolved(
        connection.uri, user=connection.user, password=connection.password, database=connection.database
    )

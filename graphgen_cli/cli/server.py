"""From the connection options to a server."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import click

from graphgen_cli.api.server import Server
from graphgen_cli.database.connection import LOCAL_URI, Connection, uri_in_environment
from graphgen_cli.database.credentials import Variables
from graphgen_cli.errors import InputError
from graphgen_cli.progress import Progress

_CREDENTIALS = "user", "password", "database"


@dataclass(frozen=True)
class _Prompting(Server):
    """Asks for a missing password, on a terminal."""

    prompt: str = "Neo4j password"
    is_second: bool = False

    def _connection(self, progress: Progress, **more: Any) -> Connection:
        can_ask = all(stream is not None and stream.isatty() for stream in (sys.stdin, sys.stderr))
        return super()._connection(
            progress, ask_password=self._ask if can_ask else None, is_second=self.is_second
        )

    def _ask(self) -> str:
        return str(click.prompt(self.prompt, default="", show_default=False, hide_input=True, err=True))


def import_driver() -> None:
    """Without pandas and pyarrow, which it would import, and which take longer than a small load."""
    unused = [name for name in ("pandas", "pyarrow") if name not in sys.modules]
    sys.modules.update(dict.fromkeys(unused))  # type: ignore[arg-type]
    try:
        import neo4j  # noqa: F401
    finally:
        for name in unused:
            del sys.modules[name]


def named_server(values: Mapping[str, Any]) -> Server:
    """With no --uri, the one in NEO4J_URI."""
    if values["uri"] is not None and values["load"]:
        raise InputError("--uri names a server, and --load takes the one in NEO4J_URI. Give one of them.")
    uri = uri_in_environment(values["env_file"]) if values["uri"] is None else values["uri"]
    return _Prompting(uri, **{name: values[name] for name in (*_CREDENTIALS, "env_file", "wait")})


def source_server(values: Mapping[str, Any], destination: str | None) -> Server:
    """The destination's credentials never go to another server."""
    import_driver()
    is_shared, env_file = destination in (None, values["source"]), values.get("env_file")
    has_own_password = Variables(env_file).first("NEO4J_FROM_PASSWORD") is not None
    given: dict[str, Any] = {
        name: values[f"from_{name}"] or (values.get(name) if is_shared else None) for name in _CREDENTIALS
    }
    return _Prompting(
        values["source"],
        **given,
        env_file=env_file,
        wait=values.get("wait", 0),
        prompt="Password for --from",
        # The local server takes nothing from the environment.
        is_second=has_own_password or not (is_shared or destination == LOCAL_URI),
    )

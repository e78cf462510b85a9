"""From the connection options to a server."""

import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import click

from graphgen_cli.cli.report import Reporter
from graphgen_cli.database.connection import LOCAL_URI, Connection, resolve_connection
from graphgen_cli.database.credentials import Variables
from graphgen_cli.errors import InputError


def named_server(values: Mapping[str, Any], reporter: Reporter) -> Connection:
    if values["uri"] is not None and values["load"]:
        raise InputError("--uri names a server, and --load takes the one in NEO4J_URI. Give one of them.")
    return resolve_connection(
        values["uri"],
        user=values["user"],
        password=values["password"],
        database=values["database"],
        env_file=values["env_file"],
        ask_password=_asker("Neo4j password"),
        notify=reporter.note,
        wait=values["wait"],
    )


def source_server(values: Mapping[str, Any], reporter: Reporter, destination: str | None) -> Connection:
    """The destination's credentials never go to another server."""
    is_shared = destination in (None, values["source"])

    def given(name: str) -> Any:
        return values[f"from_{name}"] or (values.get(name) if is_shared else None)

    env_file = values.get("env_file")
    has_own_password = Variables(env_file and Path(env_file)).first("NEO4J_FROM_PASSWORD") is not None
    return resolve_connection(
        values["source"],
        **{name: given(name) for name in ("user", "password", "database")},
        env_file=env_file,
        ask_password=_asker("Password for --from"),
        notify=reporter.note,
        wait=values.get("wait", 0),
        # The local server takes nothing from the environment.
        is_second=has_own_password or not (is_shared or destination == LOCAL_URI),
    )


def _asker(prompt: str) -> Callable[[], str] | None:
    def ask() -> str:
        return str(click.prompt(prompt, default="", show_default=False, hide_input=True, err=True))

    return ask if all(stream is not None and stream.isatty() for stream in (sys.stdin, sys.stderr)) else None

"""Work out a connection from options, an env file, the environment and a prompt, in that order."""

import os
from collections.abc import Callable
from dataclasses import replace

from graphgen_cli.database.address import parse_address
from graphgen_cli.database.credentials import Variables
from graphgen_cli.database.driver import DEFAULT_USER, Connection, connect, retry_until_ready
from graphgen_cli.database.failures import explain
from graphgen_cli.errors import InputError

__all__ = ["LOCAL_URI", "Connection", "connect", "explain", "resolve_connection", "uri_in_environment"]

LOCAL_URI = "local"


def uri_in_environment(env_file: str | os.PathLike[str] | None) -> str:
    if (uri := Variables(env_file).first("NEO4J_URI")) is None:
        raise InputError("NEO4J_URI is not set. Set it, give --env-file, or name the server with --uri.")
    return uri


def resolve_connection(
    uri: str,
    *,
    user: str | None = None,
    password: str | None = None,
    database: str | None = None,
    env_file: str | os.PathLike[str] | None = None,
    ask_password: Callable[[], str] | None = None,
    notify: Callable[[str], None] = lambda message: None,
    wait: float = 0,
    is_second: bool = False,
) -> Connection:
    """A connection with a Bolt address.

    `local` starts the managed server. An HTTP address is asked for its Bolt port, for up to `wait` seconds.
    """
    variables = Variables(env_file)
    if uri == LOCAL_URI:
        from graphgen_cli.database.local import LocalServer

        # NEO4J_* variables describe some other server, so only options override the managed credentials.
        local = LocalServer().start(notify=notify)
        return replace(
            local, user=user or local.user, password=password or local.password, database=database or None
        )

    address = parse_address(uri)
    if address.is_http:
        from graphgen_cli.database.discovery import discover_bolt_address

        http_address = address
        address = retry_until_ready(lambda: discover_bolt_address(http_address), wait)
        notify(f"Using {address}, the Bolt address of {http_address}.")

    prefix = "NEO4J_FROM_" if is_second else "NEO4J_"
    password = password or variables.first(f"{prefix}PASSWORD")
    if password is None and ask_password is not None:
        password = ask_password() or None
    return Connection(
        uri=address.uri,
        user=user or variables.first(f"{prefix}USERNAME", f"{prefix}USER") or DEFAULT_USER,
        password=password,
        database=database or variables.first(f"{prefix}DATABASE"),
        is_second=is_second,
    )

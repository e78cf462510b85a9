"""Turn a failure to reach or use a server into a message that names the cause and the way out."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from graphgen_cli.database.address import BOLT_PORT, Address, parse_address
from graphgen_cli.errors import GraphgenError, RunError

if TYPE_CHECKING:
    from graphgen_cli.database.driver import Connection

_MAX_DETAIL_LENGTH = 300


class NotReadyError(RunError):
    """The server or database does not answer now, but may once it has started."""


class CredentialsError(RunError):
    """The server refused the user and password. Trying again would lock the user out."""


class LockedOutError(CredentialsError):
    """The server refuses the user for a few seconds, whatever the password."""


def explain(error: BaseException, connection: Connection) -> GraphgenError:
    """The error to show for one that the driver raised. After a network fault it probes the address."""
    from neo4j import exceptions

    if isinstance(error, GraphgenError):
        return error
    address = parse_address(connection.uri)
    if isinstance(error, exceptions.Neo4jError):
        return _explain_refusal(error.code or "", _one_line(error.message or ""), connection, address)
    network_faults = (
        exceptions.ServiceUnavailable,
        exceptions.SessionExpired,
        exceptions.ConnectionAcquisitionTimeoutError,
        OSError,
    )
    if isinstance(error, network_faults):
        return explain_network_fault(address) or _explain_lost_connection(error, address)
    return RunError(f"The Neo4j driver failed on {address}: {_one_line(str(error))}")


def explain_network_fault(address: Address) -> RunError | None:
    """What is wrong with the address, or None if the protocol that it names answers there."""
    from graphgen_cli.database.probe import Listener, identify_listener

    place = address.host_and_port
    family = address.scheme.partition("+")[0]
    match identify_listener(address):
        case Listener.UNKNOWN_HOST:
            return NotReadyError(f"The host {address.host!r} is unknown. Check its spelling and the network.")
        case Listener.NOBODY:
            return NotReadyError(
                f"Cannot connect to {address}: no server is running there. "
                "Start Neo4j, check the host and port, or use --uri local."
            )
        case Listener.SILENT:
            return NotReadyError(
                f"{address} does not answer in time. Check the host, the port and any firewall between."
            )
        case Listener.UNRECOGNISED:
            return NotReadyError(
                f"{address} does not answer as Neo4j does. Check the port, or wait for the server to start."
            )
        case Listener.UNTRUSTED_CERTIFICATE:
            scheme = "bolt" if address.is_http else family
            return RunError(
                f"The TLS certificate of {place} is not trusted, or is not for that host. "
                f"For a self-signed one, use {scheme}+ssc:// with the Bolt port."
            )
        case Listener.BOLT if address.is_http:
            return _http_scheme_on_bolt_port(address, encrypted=address.is_encrypted)
        case Listener.BOLT_WITH_OTHER_ENCRYPTION if address.is_http:
            return _http_scheme_on_bolt_port(address, encrypted=not address.is_encrypted)
        case Listener.BOLT_WITH_OTHER_ENCRYPTION if address.is_encrypted:
            return RunError(
                f"{place} does not offer TLS. Use {family}://{place}, or enable TLS on the server."
            )
        case Listener.BOLT_WITH_OTHER_ENCRYPTION:
            return RunError(
                f"{place} requires TLS. Use {family}+s://{place}, or +ssc for a self-signed certificate."
            )
        case Listener.HTTP if not address.is_http:
            return _bolt_scheme_on_http_port(address, encrypted=address.is_encrypted)
        case Listener.HTTP_WITH_OTHER_ENCRYPTION if not address.is_http:
            return _bolt_scheme_on_http_port(address, encrypted=not address.is_encrypted)
        case Listener.HTTP_WITH_OTHER_ENCRYPTION:
            scheme = "http" if address.is_encrypted else "https"
            return RunError(f"{place} speaks {scheme.upper()}, not {family.upper()}. Use {scheme}://{place}.")
        case _:
            return None


def _http_scheme_on_bolt_port(address: Address, *, encrypted: bool) -> RunError:
    right = replace(address, scheme="bolt+s" if encrypted else "bolt")
    return RunError(f"{address.host_and_port} is a Bolt port, not an HTTP port. Use {right}.")


def _bolt_scheme_on_http_port(address: Address, *, encrypted: bool) -> RunError:
    right = replace(address, scheme="https" if encrypted else "http")
    return RunError(
        f"{address.host_and_port} is an HTTP port, not a Bolt port. "
        f"Use {right}, or the Bolt port (usually {BOLT_PORT})."
    )


def _explain_lost_connection(error: BaseException, address: Address) -> RunError:
    if address.is_routed:
        direct = replace(address, scheme=address.scheme.replace("neo4j", "bolt"))
        return NotReadyError(
            f"{address} answers, but the server that it routes to does not: {_one_line(str(error))}\n"
            f"Run the command again, or connect without routing: {direct}."
        )
    return NotReadyError(
        f"Lost the connection to {address}: {_one_line(str(error))}\n"
        "Check the server's log, then run the command again."
    )


def _explain_refusal(code: str, detail: str, connection: Connection, address: Address) -> RunError:
    user = repr(connection.user)
    database = f"database {connection.database!r}" if connection.database else "default database"
    option, variable = ("--from-", "NEO4J_FROM_") if connection.is_second else ("--", "NEO4J_")
    match code.rpartition(".")[2]:
        case "Unauthorized" if connection.password is None:
            return CredentialsError(
                f"{address} needs a password for user {user}. "
                f"Set {variable}PASSWORD, or give --env-file or {option}password."
            )
        case "Unauthorized":
            return CredentialsError(
                f"Wrong user or password: {address} refused user {user}. "
                f"Check {option}user and {option}password, or {variable}USERNAME and {variable}PASSWORD."
            )
        case "AuthenticationRateLimit":
            return LockedOutError(
                f"{address} has locked out user {user} after too many wrong passwords. "
                "Check the password, and try again in a few seconds."
            )
        case "CredentialsExpired":
            return CredentialsError(
                f"The password of user {user} on {address} must be changed before use. "
                "Change it in Neo4j Browser or cypher-shell."
            )
        case "DatabaseNotFound":
            # A database that is still being created is reported in the same way.
            return NotReadyError(
                f"{address} has no {database}. "
                f"Check {option}database or {variable}DATABASE; SHOW DATABASES lists them."
            )
        case "DatabaseUnavailable":
            return NotReadyError(
                f"The {database} on {address} is not available. Wait for it to start, or see SHOW DATABASES."
            )
        case "ForbiddenOnReadOnlyDatabase" | "WriteOnReadOnlyAccessDatabase":
            return RunError(
                f"The database is read-only. Make it writable, or name another with {option}database."
            )
        case "NotALeader" if not address.is_routed:
            routed = replace(address, scheme=address.scheme.replace("bolt", "neo4j"))
            return RunError(f"{address} is a cluster member that takes no writes. Use {routed}.")
        case _:
            return RunError(f"Neo4j at {address} refused the request ({code}): {detail}")


def _one_line(text: str) -> str:
    line = text.strip().partition("\n")[0]
    return line if len(line) <= _MAX_DETAIL_LENGTH else line[:_MAX_DETAIL_LENGTH] + "..."

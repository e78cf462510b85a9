"""Run statements that are safe to repeat, and repeat them for a bounded time when the server falters."""

from __future__ import annotations

import random
import secrets
import threading
import time
from collections.abc import Callable, Iterator
from concurrent import futures
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

import neo4j
from neo4j.exceptions import ClientError, DriverError, Neo4jError

from graphgen_cli.database.address import parse_address
from graphgen_cli.database.connection import Connection, connect
from graphgen_cli.errors import RunError

PATIENCE_SECONDS = 60.0
"""How long one statement is tried again, which is enough for a server to restart."""
LOCK_WAIT_SECONDS = 600.0

_LOOKS_PER_LOCK_WAIT = 20
_FIRST_PAUSE_SECONDS = 0.01
_LONGEST_PAUSE_SECONDS = 1.0
_TURN_SECONDS = 15
_WIND_DOWN_SECONDS = 1
# Worth another attempt although the driver says not: a shutdown, or a turn that ran out in `run_alone`.
_ENDED_FROM_OUTSIDE = {
    "Terminated",
    "LockClientStopped",
    "DatabaseNotFound",
    "TransactionTimedOutClientConfiguration",
}
# IF NOT EXISTS does not cover an index that another transaction is making, but the next attempt sees it.
_MADE_MEANWHILE = {"EquivalentSchemaRuleAlreadyExists", "IndexAlreadyExists", "IndexWithNameAlreadyExists"}

T = TypeVar("T")


class TooLargeError(RunError):
    """The transaction needs more memory or time than the server grants, so the same one would fail again."""


class _ClosedError(RunError):
    """Ends the work that an interrupted caller has left behind."""


class _NotAloneError(RunError):
    def __init__(self, key: str) -> None:
        super().__init__(f"Another transaction is still busy with {key}. Run the command again.")


class Client:
    def __init__(
        self, driver: neo4j.Driver, connection: Connection, patience: float, closing: threading.Event
    ) -> None:
        self._driver, self._database, self._patience = driver, connection.database, patience
        self._closing, self._tag = closing, secrets.token_hex(8)
        # In a cluster the next session may reach another member, which must first catch up with this client.
        is_routed = parse_address(connection.uri).is_routed
        self._bookmarks = neo4j.GraphDatabase.bookmark_manager() if is_routed else None

    def session(self, **settings: Any) -> neo4j.Session:
        return self._driver.session(database=self._database, bookmark_manager=self._bookmarks, **settings)

    def run(self, statement: str, /, **parameters: Any) -> list[neo4j.Record]:
        """One auto-commit transaction. A lost reply hides whether it committed, so it must be repeatable."""
        query = neo4j.Query(statement, {"graphgen_client": self._tag})

        def attempt() -> list[neo4j.Record]:
            with self.session() as session:
                return list(session.run(query, parameters))

        return self.retrying(attempt)

    def run_alone(self, key: str, statement: str, /, **parameters: Any) -> None:
        """Like `run`, but never beside another attempt with this key, for when there is no node to lock."""

        def attempt() -> None:
            with (
                self.session() as session,
                session.begin_transaction({"graphgen_turn": key}, _TURN_SECONDS) as transaction,
            ):
                # Show first and look second. An attempt that lost its connection is listed until it ends.
                transaction.run("RETURN 1").consume()
                listed = self.value(
                    "SHOW TRANSACTIONS YIELD transactionId, metaData, status "
                    "WHERE metaData.graphgen_turn = $key AND NOT status STARTS WITH 'Terminated' "
                    "RETURN count(DISTINCT transactionId)",
                    key=key,
                )
                if listed > 1:
                    raise _NotAloneError(key)
                transaction.run(statement, parameters).consume()

        self.retrying(attempt)

    def retrying(self, attempt: Callable[[], T]) -> T:
        deadline, pause = None, _FIRST_PAUSE_SECONDS
        while True:
            self.require_open()
            try:
                return attempt()
            except (Neo4jError, DriverError, _NotAloneError) as error:
                if isinstance(error, Neo4jError):
                    _raise_if_final(error)
                deadline = deadline or time.monotonic() + self._patience
                # The jitter keeps two transactions from deadlocking again in step.
                if time.monotonic() > deadline or self._closing.wait(pause * random.uniform(0.5, 1.5)):
                    raise
                pause = min(2 * pause, _LONGEST_PAUSE_SECONDS)

    def value(self, statement: str, /, **parameters: Any) -> Any:
        """The first value of the first row."""
        return self.run(statement, **parameters)[0][0]

    def stream(self, statement: str, /, **parameters: Any) -> Iterator[neo4j.Record]:
        """Any number of rows in bounded memory, with no second attempt."""
        with self.session(fetch_size=10_000) as session:
            for record in session.run(statement, parameters):
                self.require_open()
                yield record

    def reading_session(self, **settings: Any) -> neo4j.Session:
        """On any member of a cluster, once it has all that the leader has committed by now."""
        with self.session() as leader:
            leader.run("RETURN 1").consume()
        return self.session(default_access_mode=neo4j.READ_ACCESS, **settings)

    def watch_for_lock_wait(self, seconds: float) -> bool:
        """True as soon as one statement has waited that long. False once the client closes."""
        since: dict[str, float] = {}
        while not self._closing.wait(seconds / _LOOKS_PER_LOCK_WAIT):
            # The statements themselves report a server that is away, and the driver may be closing.
            with suppress(Exception), self.session() as session:
                # A relationship locks its ends in the commit, where the status does not show the wait.
                waiting = session.run(
                    "SHOW TRANSACTIONS YIELD transactionId, metaData, status "
                    "WHERE metaData.graphgen_client = $tag "
                    "AND (status STARTS WITH 'Blocked' OR status = 'Closing') RETURN transactionId",
                    tag=self._tag,
                ).value()
                now = time.monotonic()
                since = {transaction: since.get(transaction, now) for transaction in waiting}
                if any(now - start >= seconds for start in since.values()):
                    return True
        return False

    def require_open(self) -> None:
        if self._closing.is_set():
            raise _ClosedError("Interrupted.")


@contextmanager
def open_client(
    connection: Connection, wait: float = 0, closing: threading.Event | None = None
) -> Iterator[Client]:
    closing = closing or threading.Event()
    with connect(connection, wait=wait) as driver:
        try:
            yield Client(driver, connection, max(PATIENCE_SECONDS, wait), closing)
        finally:
            closing.set()


def with_client(connection: Connection, wait: float, work: Callable[[Client], T]) -> T:
    """Do the work on a thread of its own, which an interruption of the caller ends at its next statement.

    Interrupted itself, the driver waits for the server's reply while it cleans up, or breaks its buffer.
    """
    closing, stuck, outcome = threading.Event(), threading.Event(), futures.Future[T]()
    lock_wait = max(LOCK_WAIT_SECONDS, wait)

    def watch(client: Client) -> None:
        if client.watch_for_lock_wait(lock_wait):
            stuck.set()

    def run() -> None:
        try:
            with open_client(connection, wait, closing) as client:
                threading.Thread(target=watch, args=[client], daemon=True).start()
                result = work(client)
        except BaseException as error:
            outcome.set_exception(error)
        else:
            outcome.set_result(result)

    threading.Thread(target=run, daemon=True).start()
    try:
        # A signal that lands on another thread, or on Windows, does not end an endless wait.
        while not futures.wait([outcome], _LONGEST_PAUSE_SECONDS).done:
            # Neither a timeout nor TERMINATE ends a commit that waits, so leave the work as a kill would.
            if stuck.is_set():
                raise RunError(
                    f"A statement has waited {lock_wait:g} s for a lock that another transaction holds.\n"
                    "End that one (see SHOW TRANSACTIONS) or give a longer --wait, and run this again."
                )
    except BaseException:
        closing.set()
        futures.wait([outcome], _WIND_DOWN_SECONDS)
        raise
    return outcome.result()


def _raise_if_final(error: Neo4jError) -> None:
    kind = (error.code or "").rpartition(".")[2]
    detail = (error.message or "").strip().partition("\n")[0][:300]
    if "OutOfMemory" in kind or kind in ("TransactionMemoryLimit", "TransactionTimedOut"):
        raise TooLargeError(
            f"Neo4j lacks the memory or time for even a small transaction: {detail}\n"
            "Raise its limits, then run the command again."
        ) from error
    if kind == "ConstraintValidationFailed":
        raise RunError(
            f"The graph violates a constraint in the database: {detail}\n"
            "Drop the constraint and run the command again, or use another --label with --replace."
        ) from error
    if isinstance(error, ClientError) and kind not in _ENDED_FROM_OUTSIDE | _MADE_MEANWHILE:
        raise error

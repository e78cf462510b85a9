"""Start, stop and inspect the local server."""

from __future__ import annotations

import secrets
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from graphgen_cli.database.driver import DEFAULT_USER, Connection, connect
from graphgen_cli.database.failures import CredentialsError, LockedOutError, NotReadyError
from graphgen_cli.database.local.jars import install_jars
from graphgen_cli.database.local.java import find_java
from graphgen_cli.database.local.layout import Layout
from graphgen_cli.database.local.memory import default_memory, machine_memory_mib, plan_memory
from graphgen_cli.database.local.password import read_password, set_initial_password
from graphgen_cli.database.local.ports import LOOPBACK, choose_ports
from graphgen_cli.database.local.process import (
    POLL_SECONDS,
    end,
    find_orphan,
    find_process,
    is_alive,
    launch,
    listening_ports,
)
from graphgen_cli.database.local.request import Request
from graphgen_cli.database.local.runtime import Runtime, root_cause
from graphgen_cli.database.local.settings import write_settings
from graphgen_cli.database.local.state import State, read_state, write_state
from graphgen_cli.database.local.swap import finish_swap
from graphgen_cli.errors import RunError

if TYPE_CHECKING:
    import psutil
    from filelock import BaseFileLock

Notify = Callable[[str], None]

_START_SECONDS = 300  # Recovery after a crash in mid-load can be slow.
_DATABASE_SECONDS = 30
_LAUNCH_ATTEMPTS = 3


@dataclass(frozen=True)
class Status:
    """All but `running` and `home` are None before the first start, and `pid` also after a stop."""

    running: bool
    home: Path
    version: str | None = None
    uri: str | None = None
    http_uri: str | None = None
    pid: int | None = None
    heap_mib: int | None = None
    page_cache_mib: int | None = None


class _ExitedError(RunError):
    """The server's process ended while graphgen waited for it."""


def _ignore(message: str) -> None:
    pass


class LocalServer:
    """The server under `home`: by default GRAPHGEN_HOME, else the user's data folder."""

    def __init__(self, home: Path | None = None) -> None:
        self.layout = Layout.under(home)

    def start(
        self,
        version: str | None = None,
        *,
        heap: str | None = None,
        page_cache: str | None = None,
        notify: Notify = _ignore,
    ) -> Connection:
        """Make sure that the server runs and accepts its credentials. What is not given stays as it was."""
        request = Request.parse(version, heap, page_cache)
        with self.exclusive(notify):
            state = read_state(self.layout.state)
            if state and (process := find_process(self.layout, state)):
                request.check_matches_running(state, machine_memory_mib())
                try:
                    return self._await_ready(process, state)
                except _ExitedError:
                    pass  # It was on its way down, as after an interrupted stop.
            for _ in range(_LAUNCH_ATTEMPTS - 1):
                try:
                    return self._launch(request, notify)
                except _ExitedError as error:
                    # Another program can take a port between our choosing it and Neo4j binding it.
                    if "already in use" not in str(error):
                        raise
            return self._launch(request, notify)

    def stop(self, *, notify: Notify = _ignore) -> bool:
        """Stop the server and keep its data. False if it was not running."""
        if not self.layout.home.exists() and find_orphan(self.layout) is None:
            return False
        with self.exclusive(notify):
            state = read_state(self.layout.state)
            process = find_process(self.layout, state) if state else find_orphan(self.layout)
            if process is None:
                return False
            end(process)
            return True

    def status(self) -> Status:
        with self._explaining_file_errors():
            state = read_state(self.layout.state)
        if state is None:
            return Status(running=False, home=self.layout.home)
        process = find_process(self.layout, state)
        memory = default_memory(machine_memory_mib())
        return Status(
            running=process is not None,
            home=self.layout.home,
            version=state.version,
            uri=_bolt_uri(state),
            http_uri=f"http://{LOOPBACK}:{state.http_port}",
            pid=process.pid if process else None,
            heap_mib=state.heap_mib or memory.heap_mib,
            page_cache_mib=state.page_cache_mib or memory.page_cache_mib,
        )

    def connection(self) -> Connection:
        """The address and credentials of the running server."""
        with self._explaining_file_errors():
            state = read_state(self.layout.state)
            if state is None or find_process(self.layout, state) is None:
                raise RunError("The local server is not running. Start it with: graphgen db start")
            return self._connection(state)

    def prepare(self, notify: Notify = _ignore) -> Runtime:
        """Install and set up Neo4j if need be, and neither start nor stop it."""
        with self.exclusive(notify):
            state = read_state(self.layout.state)
            if state and find_process(self.layout, state):
                return self._install(state, notify)
            return self._prepare(Request(), notify)[0]

    def _install(self, state: State, notify: Notify) -> Runtime:
        memory = plan_memory(state.heap_mib, state.page_cache_mib, machine_memory_mib())
        java = find_java(state.version)
        install_jars(self.layout, state.version, java, notify)
        return Runtime(self.layout, state.version, java, memory)

    def _prepare(self, request: Request, notify: Notify) -> tuple[Runtime, State]:
        """Get a stopped server ready to launch. The request is remembered only if all of that works."""
        previous = read_state(self.layout.state)
        if previous is None and find_orphan(self.layout):
            raise RunError(
                f"{self.layout.state} was deleted while its server runs. First run: graphgen db stop"
            )
        state = request.applied_to(previous, self.layout)
        runtime = self._install(state, notify)
        bolt_port, http_port = choose_ports(state.bolt_port, state.http_port)
        state = replace(state, bolt_port=bolt_port, http_port=http_port)
        self.layout.server.mkdir(mode=0o700, exist_ok=True)
        write_settings(self.layout, state, runtime.memory)
        finish_swap(self.layout)
        set_initial_password(runtime)
        write_state(self.layout.state, state)
        if previous and previous.bolt_port != bolt_port:
            notify(f"Port {previous.bolt_port} is taken, so the address changes. See: graphgen db env")
        if previous and previous.version != state.version and self.layout.has_data():
            notify(f"Upgrading the data from Neo4j {previous.version}, which cannot open it afterwards.")
        return runtime, state

    def _launch(self, request: Request, notify: Notify) -> Connection:
        runtime, state = self._prepare(request, notify)
        notify(f"Starting Neo4j {state.version}.")
        launch_id = secrets.token_hex(8)
        state = replace(state, launch_id=launch_id)
        write_state(self.layout.state, state)
        process = launch(runtime, launch_id)
        write_state(self.layout.state, replace(state, pid=process.pid))
        return self._await_ready(process, state)

    def _await_ready(self, process: psutil.Process, state: State) -> Connection:
        log = self.layout.console_log
        connection = self._connection(state)
        deadline = time.monotonic() + _START_SECONDS
        while is_alive(process):
            is_listening = {state.bolt_port, state.http_port} <= listening_ports(process)
            # Only now is it certain that the password goes to our server, not to whoever else has the port.
            if is_listening:
                deadline = min(deadline, time.monotonic() + _DATABASE_SECONDS)
                if self._accepts(connection):
                    return connection
            if time.monotonic() > deadline:
                raise RunError(
                    f"The local server runs, but its database does not answer. See {log.parent}.\n"
                    "Wait and try again, or end it with: graphgen db stop"
                )
            time.sleep(POLL_SECONDS * 4)
        cause = root_cause(log.read_text(encoding="utf-8", errors="replace"))
        raise _ExitedError(f"Neo4j {state.version} ended while starting: {cause}\nSee {log}.")

    def _accepts(self, connection: Connection) -> bool:
        try:
            with connect(connection):
                return True
        except (NotReadyError, LockedOutError):  # Another client may have caused the lock-out.
            return False
        except CredentialsError as error:
            raise RunError(
                f"The local server refuses the password in {self.layout.password}.\nIf you changed the "
                "password, put the new one there."
            ) from error

    def _connection(self, state: State) -> Connection:
        return Connection(_bolt_uri(state), DEFAULT_USER, read_password(self.layout))

    @contextmanager
    def exclusive(self, notify: Notify = _ignore) -> Iterator[None]:
        """Hold the home's lock, which a thread may take again. The system frees it if graphgen is killed."""
        from filelock import Timeout

        with self._explaining_file_errors():
            self.layout.home.mkdir(parents=True, exist_ok=True)
            lock = self._lock
            try:
                lock.acquire(timeout=2)
            except Timeout:
                notify("Waiting for another graphgen that is working on the local server.")
                lock.acquire()
            try:
                yield
            finally:
                lock.release()

    @cached_property
    def _lock(self) -> BaseFileLock:
        from filelock import FileLock

        return FileLock(self.layout.lock)

    @contextmanager
    def _explaining_file_errors(self) -> Iterator[None]:
        try:
            yield
        except BrokenPipeError:
            raise
        except OSError as error:
            raise RunError(
                f"The local server cannot use {error.filename or self.layout.home}: "
                f"{error.strerror or error}. "
                "Fix that, or set GRAPHGEN_HOME to another folder."
            ) from error


def _bolt_uri(state: State) -> str:
    return f"bolt://{LOOPBACK}:{state.bolt_port}"

"""Launch, recognise and end the server's process."""

from __future__ import annotations

import subprocess
import sys
import threading
import time
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from graphgen_cli.database.local.layout import Layout
from graphgen_cli.database.local.runtime import Runtime, home_argument
from graphgen_cli.database.local.state import State
from graphgen_cli.errors import RunError

if TYPE_CHECKING:
    import psutil

POLL_SECONDS = 0.05
_SHUTDOWN_SECONDS = 120  # The last checkpoint after a large load can be slow.
_KILL_SECONDS = 10

DETACHED: dict[str, Any]
"""For `Popen`: the terminal's signals do not reach the child."""
if sys.platform == "win32":
    DETACHED = {"creationflags": subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP}
else:
    DETACHED = {"start_new_session": True}


def launch(runtime: Runtime, launch_id: str) -> psutil.Process:
    """Start the server apart from the caller's terminal, signals and pipes."""
    import psutil

    runtime.layout.console_log.parent.mkdir(exist_ok=True)
    with runtime.layout.console_log.open("wb") as log:
        child = subprocess.Popen(
            runtime.server_command(_launch_argument(launch_id)),
            cwd=runtime.layout.server,
            env=runtime.environment(),
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=subprocess.STDOUT,
            **DETACHED,
        )
    process = psutil.Process(child.pid)
    # A caller that outlives the server, such as a test run, would otherwise keep it as a zombie.
    threading.Thread(target=child.wait, daemon=True).start()
    return process


def find_process(layout: Layout, state: State) -> psutil.Process | None:
    """The process of the last launch, if it is alive. Neither a reused id nor a copied home matches."""
    if state.launch_id is None:
        return None
    # There is no id if graphgen was killed between the launch and saving it.
    return _find_marked(layout, _launch_argument(state.launch_id), state.pid)


def find_orphan(layout: Layout) -> psutil.Process | None:
    """A server that was launched in this home, and whose state file has since been deleted."""
    return _find_marked(layout, _launch_argument(""), pid=None)


def _find_marked(layout: Layout, mark: str, pid: int | None) -> psutil.Process | None:
    import psutil

    for candidate in psutil.pids() if pid is None else [pid]:
        with suppress(psutil.Error):
            process = psutil.Process(candidate)
            arguments = process.cmdline()
            if home_argument(layout) in arguments and any(word.startswith(mark) for word in arguments):
                return process
    return None


def is_alive(process: psutil.Process) -> bool:
    import psutil

    try:
        # On Linux a zombie holds its ports and file locks until its last thread has ended.
        return process.is_running() and (
            process.status() != psutil.STATUS_ZOMBIE or (psutil.LINUX and process.num_threads() > 1)
        )
    except psutil.NoSuchProcess:
        return False


def listening_ports(process: psutil.Process) -> set[int]:
    import psutil

    try:
        return {
            link.laddr.port for link in process.net_connections("tcp") if link.status == psutil.CONN_LISTEN
        }
    except psutil.Error:  # Linux denies access to a process that is exiting.
        return set()


def end(process: psutil.Process, patience: float = _SHUTDOWN_SECONDS) -> None:
    """Ask the server to shut down, and kill it if it does not. Neo4j recovers from its transaction log."""
    import psutil

    for send_signal, seconds in ((process.terminate, patience), (process.kill, _KILL_SECONDS)):
        try:
            send_signal()
        except psutil.NoSuchProcess:
            return
        except psutil.AccessDenied as error:
            raise RunError(
                f"The local server (process {process.pid}) belongs to another user. Stop it as that user."
            ) from error
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline:
            if not is_alive(process):
                return
            time.sleep(POLL_SECONDS)
    raise RunError(
        f"The local server (process {process.pid}) does not end, even when killed. Check its disk."
    )


def _launch_argument(launch_id: str) -> str:
    return f"-Dgraphgen.launch={launch_id}"

"""The processors and memory that this process may use, within a container's limits, and Windows' quirks."""

import errno
import math
import os
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from graphgen_cli.errors import InputError

_CGROUP = Path("/sys/fs/cgroup")
WORKING_BYTES = 100 << 20
IS_WINDOWS = sys.platform == "win32"
_BUSY_PAUSES = (0.01, 0.03, 0.1, 0.3, 0.5, 1, 1)

T = TypeVar("T")


def usable_processors() -> int:
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    quota = _cgroup_numbers("cpu.max") or _cgroup_numbers("cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us")
    if len(quota) == 2:
        count = min(count, math.ceil(quota[0] / quota[1]))
    return max(1, count)


def usable_memory() -> int:
    import psutil

    limits = [int(psutil.virtual_memory().available)]
    limits += _cgroup_numbers("memory.max") or _cgroup_numbers("memory/memory.limit_in_bytes")
    if sys.platform != "win32":
        import resource

        address_space = resource.getrlimit(resource.RLIMIT_AS)[0]
        if address_space != resource.RLIM_INFINITY:
            limits.append(address_space)
    return min(limits)


def require_memory(state_bytes: int) -> None:
    """Refuse work at once that the system would kill part of the way through."""
    # Asking the system costs an import, which small graphs should not pay for.
    if state_bytes < WORKING_BYTES:
        return
    needed, usable = state_bytes + WORKING_BYTES, usable_memory()
    if needed > usable:
        raise InputError(
            f"this graph needs about {describe_bytes(needed)} of memory, and {describe_bytes(usable)} "
            "is available. Make it smaller, or use a model that streams, such as erdos-renyi."
        )


def describe_bytes(count: float) -> str:
    for unit in ("bytes", "KiB", "MiB", "GiB", "TiB"):
        if count < 1024 or unit == "TiB":
            break
        count /= 1024
    return f"{count:,.0f} {unit}" if unit == "bytes" else f"{count:,.1f} {unit}"


def when_free(action: Callable[[], T]) -> T:
    """Windows refuses to move or remove a file while another part or a virus scanner has it open."""
    for pause in _BUSY_PAUSES if IS_WINDOWS else ():
        try:
            return action()
        except PermissionError:
            time.sleep(pause)
    return action()


def is_closed_pipe(error: OSError) -> bool:
    """For the error of a write. Windows reports a reader that has left as an invalid argument."""
    return isinstance(error, BrokenPipeError) or (
        IS_WINDOWS and error.errno == errno.EINVAL and error.filename is None
    )


def _cgroup_numbers(*names: str) -> list[int]:
    """The numbers in these files; none if a file is absent or says that there is no limit."""
    try:
        numbers = [int(word) for name in names for word in (_CGROUP / name).read_text().split()]
    except (OSError, ValueError):
        return []
    return numbers if all(number > 0 for number in numbers) else []

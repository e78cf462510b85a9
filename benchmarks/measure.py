"""Time whole processes in alternation, so that a drifting machine treats them alike."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any

import psutil

GRAPHGEN = [str(Path(sys.executable).with_name("graphgen"))]
MIB = 1 << 20

# A child's peak memory starts from its parent's, so the parent is a small process.
_LAUNCHER = """
import os, sys, time
started = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(time.perf_counter() - started, usage.ru_maxrss)
sys.exit(os.waitstatus_to_exitcode(status))
"""


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_bytes: int = 0
    output: str = ""
    written_bytes: int = 0
    server_seconds: float = 0


def run_process(command: Sequence[str], environment: Mapping[str, str] | None = None) -> Run:
    with tempfile.TemporaryFile("w+") as output:
        launcher = [sys.executable, "-S", "-c", _LAUNCHER, *command]
        subprocess.run(launcher, stdout=output, env={**os.environ, **(environment or {})}, check=True)
        output.seek(0)
        *printed, figures = output.read().splitlines()
    seconds, peak = map(float, figures.split())
    return Run(seconds, int(peak) * (1 if sys.platform == "darwin" else 1024), "\n".join(printed))


def peak_with_workers(command: Sequence[str], output: Any = subprocess.DEVNULL, pause: float = 0.005) -> int:
    """A process's peak memory with what its forked workers hold alone. Watching it takes time."""
    peak = 0
    with psutil.Popen(command, stdout=output) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                workers = sum(child.memory_full_info().uss for child in process.children())
                peak = max(peak, process.memory_info().rss + workers)
            time.sleep(pause)
    if process.returncode:
        raise SystemExit(f"{command} failed")
    return peak


def alternate(contenders: Mapping[str, Callable[[], Run]], rounds: int) -> dict[str, list[Run]]:
    runs: dict[str, list[Run]] = {name: [] for name in contenders}
    for _ in range(rounds):
        for name, contender in contenders.items():
            runs[name].append(contender())
    return runs


def median_seconds(runs: Sequence[Run]) -> float:
    return median(run.seconds for run in runs)


def median_ratio(slow: Sequence[Run], fast: Sequence[Run]) -> float:
    return median(one.seconds / other.seconds for one, other in zip(slow, fast, strict=True))


def peak_mib(runs: Sequence[Run]) -> float:
    return max(run.peak_bytes for run in runs) / MIB


def against(value: float, target: float, *, at_most: bool = False, digits: int = 1) -> str:
    met = value <= target if at_most else value >= target
    return f"{value:,.{digits}f} ({'≤' if at_most else '≥'} {target:,g}{'' if met else ', missed'})"


def print_header(*titles: str) -> None:
    print()
    print_row(*titles)
    print_row(*["---"] * len(titles))


def print_row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)

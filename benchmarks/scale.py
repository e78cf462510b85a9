"""What bounds one machine: generation alone, the start, a second worker, and a billion edges."""

import shutil
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

from benchmarks.measure import (
    GRAPHGEN,
    MIB,
    Run,
    against,
    alternate,
    median_ratio,
    median_seconds,
    peak_with_workers,
    print_header,
    print_row,
    run_process,
)

_OURS = """\
from graphgen_cli import generate
from graphgen_cli.api.graph import core_of
from graphgen_cli.execution.threads import in_order
import time; started = time.perf_counter()
(table,) = core_of(generate({}, seed=1)).edge_tables
sum(map(len, in_order(table.batches.tasks_from(0), 1)))
print(time.perf_counter() - started)
"""
_KAGEN = """\
import kagen, time; started = time.perf_counter()
graph = kagen.KaGen().generate_{}
print(time.perf_counter() - started)
"""
# Where KaGen has a choice, it is the one that does less: directed, and R-MAT for Kronecker.
_GENERATIONS = {
    "'er', n=10**6, p=2e-5": "undirected_gnp(10**6, 2e-5)",
    "'er', n=10**6, m=10**7": "undirected_gnm(10**6, 10**7)",
    "'ba', n=10**6, m=10": "ba(10**6, 10, True)",
    "'kronecker', scale=20, edge_factor=10": "rmat(2**20, 10 * 2**20, 0.57, 0.19, 0.19, True)",
    "'euclidean', n=10**6, cutoff=0.002523": "rgg2d(10**6, 0.002523)",
}
_STREAMING = (
    "er -n 10M -m 100M",
    "gds -n 10M -k 10",
    "ws -n 10M -k 20 -p 0.1 --directed",
    "kronecker --scale 23 --edge-factor 12 --parallel-edges",
)
_SMALL_ROUNDS = 10


def compare_generation(folder: Path, rounds: int, only: str) -> None:
    """One thread each, without the imports."""

    def timed(code: str) -> Run:
        return Run(float(run_process([sys.executable, "-c", code]).output))

    print_header("Generation alone", "graphgen, s", "KaGen, s", "Times faster")
    for ours, theirs in (pair for pair in _GENERATIONS.items() if only in pair[0]):
        runs = alternate(
            {"ours": partial(timed, _OURS.format(ours)), "peer": partial(timed, _KAGEN.format(theirs))},
            rounds,
        )
        seconds = (f"{median_seconds(runs[name]):.2f}" for name in runs)
        print_row(f"`{ours}`", *seconds, against(median_ratio(runs["peer"], runs["ours"]), 1))


def compare_start(folder: Path, rounds: int, only: str) -> None:
    print_header("Whole process", "graphgen, ms", "`import click, numpy`, ms", "Ratio")
    for job in ("ba -n 1000 -m 3", "er -n 1000 -p 0.01", "sbm --sizes 500,500 --p-in 0.02 --p-out 0.001"):
        commands = {
            "ours": _command(job, str(folder / "g.txt")),
            "floor": [sys.executable, "-c", "import click, numpy"],
        }
        runs = alternate(
            {name: partial(run_process, each) for name, each in commands.items()}, _SMALL_ROUNDS * rounds
        )
        milliseconds = (f"{1000 * median_seconds(runs[name]):.0f}" for name in runs)
        print_row(
            f"`{job}`", *milliseconds, against(median_ratio(*runs.values()), 1.5, at_most=True, digits=2)
        )


def compare_workers(folder: Path, rounds: int, only: str) -> None:
    print_header("Into /dev/null", "One worker, s", "Two, s", "Times faster")
    for job in (job for job in _STREAMING if only in job):
        commands = {count: _command(f"{job} --workers {count}", "/dev/null") for count in "12"}
        runs = alternate({count: partial(run_process, each) for count, each in commands.items()}, rounds)
        seconds = (f"{median_seconds(runs[count]):.2f}" for count in runs)
        print_row(f"`{job}`", *seconds, against(median_ratio(*runs.values()), 1.6, digits=2))


def compare_with_copy(folder: Path, rounds: int, only: str) -> None:
    source, copy = folder / "g.txt", folder / "copy.txt"

    def into(path: Path, command: list[str]) -> Run:
        path.unlink(missing_ok=True)
        return run_process(command)

    ours = partial(into, source, _command("er -n 1M -p 2e-5", str(source)))
    floor = partial(
        into, copy, [str(shutil.which("dd")), f"if={source}", f"of={copy}", "bs=1M", "status=none"]
    )
    runs = alternate({"ours": ours, "floor": floor}, rounds)
    print_header("File", "MiB", "graphgen, s", "Copying it, s")
    print_row(
        "`er -n 1M -p 2e-5`",
        f"{source.stat().st_size / MIB:.0f}",
        *(f"{median_seconds(r):.2f}" for r in runs.values()),
    )


def stream_a_billion(folder: Path, rounds: int, only: str) -> None:
    """Into `wc`, which counts the lines. The large job runs once."""

    def piped(job: str) -> tuple[int, float, int]:
        started = time.perf_counter()
        with subprocess.Popen(["wc", "-lc"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as counter:
            peak = peak_with_workers(
                _command(job, "-"), counter.stdin, pause=0.1 if job.endswith("1G") else 0.01
            )
            lines, size = map(int, counter.communicate()[0].split())
        return lines, size / MIB / (time.perf_counter() - started), peak

    print_header("Through a pipe", "Lines", "MiB a second", "Of the rate at 10M", "Peak MiB")
    small_lines, small_rate, _ = sorted(piped("er -n 1M -m 10M") for _ in range(rounds))[rounds // 2]
    print_row("`er -n 1M -m 10M`", f"{small_lines:,}", f"{small_rate:.0f}", "1", "")
    lines, rate, peak = piped("er -n 100M -m 1G")
    if lines != 10**9:
        raise SystemExit(f"the pipe carried {lines:,} lines, not a billion")
    memory = against(peak / MIB, 150, at_most=True, digits=0)
    print_row(
        "`er -n 100M -m 1G`", f"{lines:,}", f"{rate:.0f}", against(rate / small_rate, 0.8, digits=2), memory
    )


def _command(job: str, output: str) -> list[str]:
    return [*GRAPHGEN, "--model", *job.split(), "--seed", "1", "-o", output, "--quiet"]

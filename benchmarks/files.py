"""Graphs into files: beside NetworKit and igraph, beside each other, and at ten times the size."""

import json
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import chdir
from dataclasses import replace
from functools import partial
from pathlib import Path

from benchmarks.jobs import FIRST_MODELS, OTHERS, WITH_PEERS, Job, write_inputs
from benchmarks.measure import (
    GRAPHGEN,
    MIB,
    Run,
    against,
    alternate,
    median_ratio,
    median_seconds,
    peak_mib,
    peak_with_workers,
    print_header,
    print_row,
    run_process,
)

# Each peer makes the graph and writes it with its own C or C++ writer.
PEER_PROGRAMS = {
    "NetworKit": "import networkit as nk; nk.setSeed(1, True); "
    "nk.graphio.EdgeListWriter(' ', 0).write(nk.generators.{}.generate(), 'graph.txt')",
    # igraph's own C generator is much faster than its default, which calls back into Python.
    "igraph": "import igraph; igraph.set_random_number_generator(None); "
    "igraph.Graph.{}.write_edgelist('graph.txt')",
}


def compare_with_peers(folder: Path, rounds: int, only: str) -> None:
    print_header("Job", "graphgen, s", "Faster peer, s", "Times faster", "Peak MiB", "Peer's MiB")
    for job in _chosen(WITH_PEERS, folder, only):
        peers: dict[str, Callable[[], Run]] = {
            name: partial(_writing, [sys.executable, "-c", PEER_PROGRAMS[name].format(call)])
            for name, call in job.peers.items()
        }
        ours = {"graphgen": partial(_graphgen, job.options)}
        runs = alternate(ours | peers, 1)
        # A peer that takes half as long again as the other is out after one round.
        best = min(runs[name][0].seconds for name in peers)
        peers = {name: run for name, run in peers.items() if runs[name][0].seconds < 1.5 * best}
        for name, more in alternate(ours | peers, rounds - 1).items():
            runs[name] += more
        peer = min(peers, key=lambda name: median_seconds(runs[name]))
        print_row(
            f"`{job.options}`",
            f"{median_seconds(runs['graphgen']):.2f}",
            f"{median_seconds(runs[peer]):.2f} {peer}",
            against(median_ratio(runs[peer], runs["graphgen"]), job.times_faster),
            _memory(job, runs["graphgen"]),
            f"{peak_mib(runs[peer]):.0f}",
        )


def compare_formats(folder: Path, rounds: int, only: str) -> None:
    print_header("Job", "CSV time / edge list's", "GraphML time per byte / edge list's")
    for job in _chosen(FIRST_MODELS, folder, only):
        kinds = ("txt", "csv", "graphml")
        runs = alternate({kind: partial(_graphgen, job.options, f"graph.{kind}") for kind in kinds}, rounds)
        size_ratio = runs["graphml"][0].written_bytes / runs["txt"][0].written_bytes
        print_row(
            f"`{job.options}`",
            against(median_ratio(runs["csv"], runs["txt"]), 1.5, at_most=True, digits=2),
            against(median_ratio(runs["graphml"], runs["txt"]) / size_ratio, 1.5, at_most=True, digits=2),
        )


def compare_with_erdos_renyi(folder: Path, rounds: int, only: str) -> None:
    print_header("Job", "graphgen, s", "Time an edge / Erdős–Rényi's", "Peak MiB")
    for job in _chosen(OTHERS, folder, only):
        both = {"job": job.options, "er": FIRST_MODELS[0].options}
        runs = alternate({name: partial(_graphgen, options) for name, options in both.items()}, rounds)
        ratio = median_ratio(runs["job"], runs["er"]) * _edges(runs["er"]) / _edges(runs["job"])
        seconds = f"{median_seconds(runs['job']):.2f}"
        print_row(f"`{job.options}`", seconds, against(ratio, 5, at_most=True), _memory(job, runs["job"]))


def check_scaling(folder: Path, rounds: int, only: str) -> None:
    """Into /dev/null, so that the page cache's limits do not count. The large job runs once."""
    print_header("Job", "Changed to", "Time for ten times the edges", "Peak MiB")
    for job in _chosen(WITH_PEERS + OTHERS, folder, only):
        larger = replace(job, options=f"{job.options} {job.tenfold}")
        small = [_graphgen(job.options, "/dev/null") for _ in range(rounds)]
        large = [_graphgen(larger.options, "/dev/null")]
        ratio = median_seconds(large) / median_seconds(small) * 10 * _edges(small) / _edges(large)
        print_row(
            f"`{job.options}`", f"`{job.tenfold}`", against(ratio, 13, at_most=True), _memory(larger, large)
        )


def _chosen(jobs: Sequence[Job], folder: Path, only: str) -> Iterator[Job]:
    """The jobs to run, with the folder of their inputs as the working directory meanwhile."""
    chosen = [job for job in jobs if only in job.options]
    if any("@" in job.options for job in chosen):
        write_inputs(folder)
    with chdir(folder):
        yield from chosen


def _edges(runs: Sequence[Run]) -> int:
    return json.loads(runs[0].output)["edges"]


def _memory(job: Job, runs: Sequence[Run]) -> str:
    """The allowance is 100 MiB and what the model says that it keeps."""
    allowed = 100 * MIB + (job.bytes_per_edge or 0) * _edges(runs)
    peak = max(peak_mib(runs), peak_with_workers(_command(job.options, "/dev/null")) / MIB)
    if job.bytes_per_edge is None and peak > 100:
        allowed = json.loads(_graphgen(f"{job.options} --dry-run").output)["memory_bytes"]
    return against(peak, round(allowed / MIB), at_most=True, digits=0)


def _graphgen(options: str, path: str = "graph.txt") -> Run:
    return _writing(_command(options, path))


def _command(options: str, path: str) -> list[str]:
    return [*GRAPHGEN, "--model", *options.split(), "--seed", "1", "-o", path, "--json", "--quiet"]


def _writing(command: Sequence[str]) -> Run:
    """No contender finds an earlier one's file in its way."""
    run, written = run_process(command), 0
    for path in Path().glob("graph.*"):
        written += path.stat().st_size
        path.unlink()
    return replace(run, written_bytes=written)

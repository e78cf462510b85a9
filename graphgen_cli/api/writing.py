"""Write a graph to files."""

import os
import time

from graphgen_cli.api.summary import Summary
from graphgen_cli.execution.threads import worker_count
from graphgen_cli.graph import Graph
from graphgen_cli.machine import require_memory
from graphgen_cli.progress import SILENT, Progress
from graphgen_cli.writers.output import documents_for, write_graph
from graphgen_cli.writers.target import resolve_target


def write(
    graph: Graph,
    output: str | os.PathLike[str] = "-",
    *,
    format: str | None = None,
    csv_safe: bool = False,
    workers: int | None = None,
    progress: Progress = SILENT,
) -> Summary:
    """Write the graph to a file, a folder or, for "-", stdout."""
    started = time.perf_counter()
    target = resolve_target(os.fspath(output), format, csv_safe)
    threads = worker_count(workers)
    require_memory(graph.state_bytes)
    left_out = target.format.omissions(graph) if len(documents_for(graph, target)) == 1 else []
    warnings = tuple(target.format.warnings(graph))
    for warning in warnings:
        progress.warn(warning)
    edges = write_graph(graph, target, threads, progress)
    seconds = time.perf_counter() - started
    counts = graph.node_count, edges
    return Summary(
        *counts, graph.directed, graph.seed, seconds, str(target), tuple(left_out), warnings=warnings
    )

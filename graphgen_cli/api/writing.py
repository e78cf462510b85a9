"""Write a graph to files."""

import os
import time
from dataclasses import replace

from graphgen_cli.api.summary import Summary
from graphgen_cli.errors import InputError
from graphgen_cli.execution.threads import worker_count
from graphgen_cli.graph import Graph
from graphgen_cli.machine import require_memory
from graphgen_cli.parts import Part
from graphgen_cli.progress import SILENT, Progress
from graphgen_cli.writers.output import write_graph
from graphgen_cli.writers.target import resolve_target


def write(
    graph: Graph,
    output: str | os.PathLike[str] = "-",
    *,
    format: str | None = None,
    csv_safe: bool = False,
    part: str | None = None,
    workers: int | None = None,
    progress: Progress = SILENT,
) -> Summary:
    """Write the graph, or its part "I/N", to a file, a folder or, for "-", stdout."""
    started = time.perf_counter()
    if part is not None:
        graph = replace(graph, part=Part.parse(part))
        if graph.seed_was_drawn:
            raise InputError("--part needs --seed, or each part would belong to another graph. Add one.")
    target = resolve_target(os.fspath(output), format, csv_safe, in_parts=part is not None)
    threads = worker_count(workers)
    require_memory(graph.state_bytes)
    warnings = tuple(target.format.warnings(graph))
    for warning in warnings:
        progress.warn(warning)
    written = write_graph(graph, target, threads, progress)
    counts = written.nodes if written.has_nodes else graph.node_count, written.edges
    left_out = () if written.has_nodes else tuple(target.format.omissions(graph))
    seconds = time.perf_counter() - started
    return Summary(
        *counts,
        graph.directed,
        graph.seed,
        seconds,
        str(target),
        left_out,
        warnings=warnings,
        part=part and str(graph.part),
    )

"""Write a graph to files."""

import os
import time
from dataclasses import replace

from graphgen_cli.api.arguments import checked
from graphgen_cli.api.graph import Graph, announced
from graphgen_cli.api.summary import Summary, summarised
from graphgen_cli.errors import InputError
from graphgen_cli.execution.threads import worker_count
from graphgen_cli.machine import require_memory
from graphgen_cli.parts import Part
from graphgen_cli.progress import LOGGED, Progress
from graphgen_cli.recipes import identified
from graphgen_cli.writers.output import write_graph
from graphgen_cli.writers.target import resolve_target


@checked
def write(
    graph: Graph,
    output: str | os.PathLike[str],
    *,
    format: str | None = None,
    csv_safe: bool = False,
    part: str | None = None,
    scheduler: str | None = None,
    parts: int | None = None,
    workers: int | None = None,
    progress: Progress = LOGGED,
) -> Summary:
    """Write the graph, or its `part` "I/N", to a file, a folder or, for "-", stdout.

    With the address of a Dask `scheduler`, or "local", its workers write a folder of `parts`.
    """
    started = time.perf_counter()
    check_sharing(part, scheduler, parts)
    whole = announced(graph, progress)
    if part is not None:
        share = Part.parse(part)
        if whole.seed_was_drawn:
            raise InputError("--part needs --seed, or each part would belong to another graph. Add one.")
        whole = replace(identified(whole), part=share)
    target = resolve_target(os.fspath(output), format, csv_safe, in_parts=(part, scheduler) != (None, None))
    for warning in (warnings := tuple(target.format.warnings(whole))):
        progress.warn(warning)
    facts: dict[str, object] = {"warnings": whole.warnings + warnings}
    if scheduler is not None:
        from graphgen_cli.api.distributing import distribute

        edges = distribute(whole, target, csv_safe, scheduler, parts, workers, progress)
        return summarised(whole, edges, started, str(target), **facts)
    threads = worker_count(workers)
    require_memory(whole.state_bytes)
    written = write_graph(whole, target, threads, progress)
    facts |= (
        {"nodes": written.nodes} if written.has_nodes else {"left_out": tuple(target.format.omissions(whole))}
    )
    return summarised(whole, written.edges, started, str(target), **facts)


def check_sharing(part: str | None, scheduler: str | None, parts: int | None) -> None:
    if parts is not None and scheduler is None:
        raise InputError("--parts is for --scheduler. For one share of a graph, use --part I/N.")
    if part is not None and scheduler is not None:
        raise InputError("--scheduler writes all the parts, so it does not go with --part. Remove one.")

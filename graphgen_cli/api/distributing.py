"""Write a graph's parts on a Dask cluster. Only the recipe goes out, and only counts come back."""

import json
import os
import time
from dataclasses import dataclass, replace
from functools import lru_cache

from graphgen_cli.api.recipes import regenerate
from graphgen_cli.api.summary import Summary
from graphgen_cli.errors import InputError, RunError
from graphgen_cli.execution.threads import worker_count
from graphgen_cli.graph import Graph, batch_count
from graphgen_cli.machine import require_memory
from graphgen_cli.parts import MAX_PARTS, Part
from graphgen_cli.progress import SILENT, Progress
from graphgen_cli.recipes import FILES
from graphgen_cli.writers.output import part_folder, reporting_failures, write_folder_part
from graphgen_cli.writers.target import Kind, resolve_target

_FEWEST_ROWS, _MOST_ROWS = 1 << 20, 1 << 28
_USUAL_PARTS, _PARTS_THAT_RECOMPUTE = 64, 8


@dataclass(frozen=True)
class _Order:
    recipe: str
    seed: int | None
    output: str
    format: str
    csv_safe: bool
    part: Part


def distribute(
    graph: Graph,
    output: str | os.PathLike[str],
    scheduler: str,
    *,
    format: str | None = None,
    csv_safe: bool = False,
    parts: int | None = None,
    workers: int | None = None,
    progress: Progress = SILENT,
) -> Summary:
    """`output` is a folder that all workers share, or an fsspec URL. `workers` is for a local cluster."""
    started = time.perf_counter()
    target = resolve_target(os.fspath(output), format, csv_safe, in_parts=True)
    if target.kind is not Kind.FOLDER:
        raise InputError(f"--scheduler writes a folder of parts, got {target}. Use -o FOLDER/ with --format.")
    if not graph.recipe or ("from" in graph.recipe and "reading" not in graph.recipe[FILES]):
        raise InputError(
            "Dask workers make the graph themselves, so they cannot have it from a pipe or a database. "
            "Save it first."
        )
    if parts is not None and not 1 <= parts <= MAX_PARTS:
        raise InputError(f"--parts must be from 1 to {MAX_PARTS:,}, got {parts}.")
    from graphgen_cli.execution.cluster import LOCAL, connected, results

    if workers is not None and scheduler != LOCAL:
        raise InputError("--workers sizes only --scheduler local. Remove it, and size your cluster instead.")
    first = Part(1, parts or _part_count(graph))
    folder, warnings = part_folder(replace(graph, part=first), target), tuple(target.format.warnings(graph))
    for warning in warnings:
        progress.warn(warning)
    with connected(scheduler, worker_count(workers)) as client, reporting_failures(target):
        folder.claim()
        finished, place = folder.finished_parts(), target.url or str(target.path.absolute()) + os.sep
        order = _Order(json.dumps(graph.recipe), graph.seed, place, target.format.name, csv_safe, first)
        orders = [replace(order, part=part) for part in first.siblings() if part.number not in finished]
        for each in orders:
            folder.discard_receipt(each.part)
        progress.begin("parts", first.count, len(finished))
        for _ in results(client, _write_part, orders):
            progress.advance(1)
        manifest = folder.finish()
    if missing := manifest["missing_parts"]:
        raise RunError(
            f"a worker wrote part {missing[0]}, and it is not in {target}. Choose a folder that all share."
        )
    counts, seconds = (graph.node_count, manifest["edges"]), time.perf_counter() - started
    return Summary(*counts, graph.directed, graph.seed, seconds, str(target), warnings=warnings)


def _part_count(graph: Graph) -> int:
    """By the graph alone, so that the folder is the same on any cluster."""
    rows = graph.node_count + graph.expected_edge_count
    if not all(table.batches.can_skip for table in graph.tables) or graph.origin is not None:
        return max(1, min(rows // _FEWEST_ROWS, _PARTS_THAT_RECOMPUTE))
    return min(max(1, min(rows // _FEWEST_ROWS, _USUAL_PARTS), batch_count(rows, _MOST_ROWS)), MAX_PARTS)


def _write_part(order: _Order) -> bool:
    """False if the part was there already: Dask repeats a finished call whose answer died with its worker."""
    graph = replace(_graph(order.recipe, order.seed), part=order.part)
    require_memory(graph.state_bytes)
    target = resolve_target(order.output, order.format, order.csv_safe, in_parts=True)
    with reporting_failures(target):
        folder = part_folder(graph, target)
        if folder.has_receipt(order.part):
            return False
        write_folder_part(graph, target, folder, 1, SILENT)
    return True


@lru_cache(maxsize=1)
def _graph(recipe: str, seed: int | None) -> Graph:
    return regenerate(json.loads(recipe), seed)

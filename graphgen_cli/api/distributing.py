"""Write a graph's parts on a Dask cluster. Only the recipe goes out, and only counts come back."""

import json
import os
from dataclasses import dataclass, replace
from functools import lru_cache

from graphgen_cli.api.recipes import regenerate
from graphgen_cli.errors import InputError, RunError
from graphgen_cli.execution.threads import worker_count
from graphgen_cli.graph import Graph, batch_count
from graphgen_cli.machine import require_memory
from graphgen_cli.parts import MAX_PARTS, Part
from graphgen_cli.progress import SILENT, Progress
from graphgen_cli.recipes import FILES
from graphgen_cli.writers.output import part_folder, reporting_failures, write_folder_part
from graphgen_cli.writers.target import Kind, Target, resolve_target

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
    target: Target,
    csv_safe: bool,
    scheduler: str,
    parts: int | None,
    workers: int | None,
    progress: Progress,
) -> int:
    """Returns the number of edges. `workers` is for a local cluster."""
    if target.kind is not Kind.FOLDER:
        raise InputError(f"--scheduler writes a folder of parts, got {target}. Use -o FOLDER/ with --format.")
    if not graph.recipe or ("from" in graph.recipe and "reading" not in graph.recipe[FILES]):
        raise InputError(
            "Dask workers make the graph themselves, so they cannot have it from a pipe, a database or "
            "Python. Save it first."
        )
    if parts is not None and not 1 <= parts <= MAX_PARTS:
        raise InputError(f"--parts must be from 1 to {MAX_PARTS:,}, got {parts}.")
    from graphgen_cli.execution.cluster import LOCAL, connected, results

    if workers is not None and scheduler != LOCAL:
        raise InputError("--workers sizes only --scheduler local. Remove it, and size your cluster instead.")
    first = Part(1, parts or _part_count(graph))
    folder = part_folder(replace(graph, part=first), target)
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
    return int(manifest["edges"])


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

"""What a write, a load or an import reports."""

import time
from dataclasses import dataclass
from typing import Any

from graphgen_cli import graph as core


@dataclass(frozen=True)
class Summary:
    """What `--json` prints."""

    nodes: int
    edges: int
    directed: bool
    seed: int | None
    seconds: float
    destination: str
    left_out: tuple[str, ...] = ()
    """What the graph may have that the destination does not hold."""
    dropped: int = 0
    """Draws that a model dropped as loops or repeats."""
    dataset: str | None = None
    action: str = "written"
    """For a database: "loaded", "resumed", "replaced", "reloaded", "imported" or "unchanged"."""
    warnings: tuple[str, ...] = ()
    part: str | None = None


def summarised(graph: core.Graph, edges: int, started: float, destination: str, **facts: Any) -> Summary:
    """`started` is a reading of `time.perf_counter`, and `facts` override what the graph says."""
    known: dict[str, Any] = {
        "nodes": graph.node_count,
        "seed": graph.seed,
        "dropped": 0 if graph.draws is None or graph.part else graph.draws - edges,
        "warnings": graph.warnings,
        "part": graph.part and str(graph.part),
    }
    seconds = time.perf_counter() - started
    return Summary(
        edges=edges, directed=graph.directed, seconds=seconds, destination=destination, **known | facts
    )

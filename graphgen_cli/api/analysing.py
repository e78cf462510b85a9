"""Filter, sample and measure a graph from any source."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from graphgen_cli import graph as core
from graphgen_cli.analysis.sampling import DEFAULT_RESTART, sampled
from graphgen_cli.analysis.statistics import Statistics, measure
from graphgen_cli.analysis.subgraphs import filtered
from graphgen_cli.api.arguments import checked
from graphgen_cli.api.generating import chosen_seed
from graphgen_cli.api.graph import Graph, announced, core_of
from graphgen_cli.execution.threads import worker_count
from graphgen_cli.names import several
from graphgen_cli.progress import LOGGED, Progress


@checked
def only(
    graph: Graph,
    *,
    labels: str | Sequence[str] = (),
    types: str | Sequence[str] = (),
    workers: int | None = None,
) -> Graph:
    """The nodes that have any of the labels, and the edges of any of the types between them."""
    whole, step = (
        core_of(graph),
        {"labels": sorted(set(several(labels))), "types": sorted(set(several(types)))},
    )
    if not any(step.values()):
        return graph
    return Graph(_with_step(filtered(whole, **step, workers=worker_count(workers)), "only", step))


@checked
def sample(
    graph: Graph,
    *,
    ratio: float | None = None,
    nodes: int | None = None,
    restart_probability: float = DEFAULT_RESTART,
    start_nodes: str | int | Sequence[str | int] = (),
    weight_property: str | None = None,
    stratify: bool = False,
    seed: int | None = None,
    workers: int | None = None,
) -> Graph:
    """Cut the graph down by random walks with restarts. The seed defaults to the graph's, or is drawn."""
    given = {
        "ratio": ratio,
        "nodes": nodes,
        "weight_property": weight_property,
        "restart_probability": None if restart_probability == DEFAULT_RESTART else restart_probability,
        "start_nodes": [*map(str, several(start_nodes))] or None,
        "stratify": True if stratify else None,
    }
    # Defaults stay out of a recipe.
    options: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
    whole = core_of(graph)
    if whole.seed is None:
        whole = replace(whole, seed=chosen_seed(seed), seed_was_drawn=seed is None)
    own_seed = chosen_seed(whole.seed if seed is None else seed)
    result, starts = sampled(whole, own_seed, worker_count(workers), **options)
    step = options if own_seed == whole.seed else options | {"seed": own_seed}
    return Graph(_with_step(result, "sample", step), starts)


@checked
def stats(graph: Graph, *, workers: int | None = None, progress: Progress = LOGGED) -> Statistics:
    """Counts, degrees, components, clustering and assortativity."""
    return measure(announced(graph, progress), worker_count(workers))


def _with_step(graph: core.Graph, name: str, options: dict[str, Any]) -> core.Graph:
    """A graph that has no recipe gets none."""
    steps = [*graph.recipe.get("then", ()), [name, options]]
    return replace(graph, recipe={**graph.recipe, "then": steps} if graph.recipe else {})

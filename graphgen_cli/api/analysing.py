"""Sample and measure a graph from any source."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from graphgen_cli.analysis.sampling import DEFAULT_RESTART, sampled
from graphgen_cli.analysis.statistics import Statistics, measure
from graphgen_cli.analysis.subgraphs import filtered
from graphgen_cli.api.generating import chosen_seed
from graphgen_cli.execution.threads import worker_count
from graphgen_cli.graph import Graph


@dataclass(frozen=True)
class Sample:
    graph: Graph
    start_nodes: list[Any]


def only(
    graph: Graph, labels: Sequence[str] = (), types: Sequence[str] = (), workers: int | None = None
) -> Graph:
    """The nodes that have any of the labels, and the edges of any of the types between them."""
    if not (labels or types):
        return graph
    step = {"labels": sorted(set(labels)), "types": sorted(set(types))}
    return _with_step(filtered(graph, labels, types, worker_count(workers)), "only", step)


def sample(
    graph: Graph,
    *,
    ratio: float | None = None,
    nodes: int | None = None,
    restart_probability: float = DEFAULT_RESTART,
    start_nodes: Sequence[str | int] = (),
    weight_property: str | None = None,
    stratify: bool = False,
    seed: int | None = None,
    workers: int | None = None,
) -> Sample:
    """By random walks with restarts. Without a seed it takes the graph's, or else draws one."""
    given = {"ratio": ratio, "nodes": nodes, "weight_property": weight_property}
    options: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
    options |= {"restart_probability": restart_probability} if restart_probability != DEFAULT_RESTART else {}
    options |= {"start_nodes": [*map(str, start_nodes)]} if start_nodes else {}
    options |= {"stratify": True} if stratify else {}
    if graph.seed is None:
        graph = replace(graph, seed=chosen_seed(seed), seed_was_drawn=seed is None)
    own_seed = chosen_seed(graph.seed if seed is None else seed)
    result, starts = sampled(graph, own_seed, worker_count(workers), **options)
    return Sample(
        _with_step(result, "sample", options | ({} if own_seed == graph.seed else {"seed": own_seed})), starts
    )


def statistics(graph: Graph, *, workers: int | None = None) -> Statistics:
    return measure(graph, worker_count(workers))


def _with_step(graph: Graph, name: str, options: dict[str, Any]) -> Graph:
    """A graph that has no recipe gets none."""
    steps = [*graph.recipe.get("then", ()), [name, options]]
    return replace(graph, recipe={**graph.recipe, "then": steps} if graph.recipe else {})

"""A sample of a graph: what is asked for, checked and turned into quotas for the walks."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from graphgen_cli.analysis.edges import require_room
from graphgen_cli.analysis.steps import Steps
from graphgen_cli.analysis.subgraphs import induced
from graphgen_cli.analysis.walks import Quotas, walk
from graphgen_cli.columns import Texts
from graphgen_cli.errors import InputError
from graphgen_cli.graph import Graph, Ids
from graphgen_cli.randomness.streams import Stream

DEFAULT_RATIO, DEFAULT_RESTART = 0.15, 0.1


def check_sampling(ratio: float | None, nodes: int | None, restart_probability: float) -> None:
    if ratio is not None and nodes is not None:
        raise InputError("--ratio and --nodes both give the sample's size. Remove one.")
    if ratio is not None and not 0 < ratio <= 1:
        raise InputError(f"--ratio must be above 0 and at most 1, got {ratio:g}.")
    if nodes is not None and nodes < 1:
        raise InputError(f"--nodes must be 1 or more, got {nodes}.")
    if not 0 <= restart_probability < 1:
        raise InputError(f"--restart-probability must be from 0 to below 1, got {restart_probability:g}.")


def sampled(
    graph: Graph,
    seed: int,
    workers: int,
    ratio: float | None = None,
    nodes: int | None = None,
    restart_probability: float = DEFAULT_RESTART,
    start_nodes: Sequence[str] = (),
    weight_property: str | None = None,
    stratify: bool = False,
) -> tuple[Graph, list[Any]]:
    """The sample, and the ids of its start nodes."""
    check_sampling(ratio, nodes, restart_probability)
    require_room(graph, "sample")
    share = Fraction(repr(DEFAULT_RATIO if ratio is None else float(ratio)))
    size = nodes or max(1, math.floor(graph.node_count * share + Fraction(1, 2)))
    if size > graph.node_count:
        raise InputError(
            f"the graph has {graph.node_count:,} nodes, too few for a sample of {size:,}. Lower --nodes."
        )
    starts = _find(graph, start_nodes)
    if len(starts) > size:
        raise InputError(
            f"a sample of {size:,} cannot hold {len(starts):,} start nodes. Raise --ratio or --nodes."
        )
    steps, quotas = Steps(graph, weight_property, workers), _quotas(graph, size, stratify)
    chosen, pool = walk(steps, quotas, starts, restart_probability, Stream.from_seed(seed).child("sample"))
    del steps
    return induced(graph, chosen, workers), graph.ids_of(pool)


def _find(graph: Graph, names: Sequence[str]) -> Ids:
    given = graph.given_ids
    numbers = (
        {name: node for node, name in enumerate(given.tolist())} if names and isinstance(given, Texts) else {}
    )

    def number(name: str) -> int | None:
        if isinstance(given, Texts) or not name.removeprefix("-").isdecimal() or name != str(int(name[:20])):
            return numbers.get(name)
        if given is None:
            return int(name) if 0 <= int(name) < graph.node_count else None
        return next(iter(np.flatnonzero(given == int(name)).tolist()), None)

    found = {name: number(name) for name in names}
    for name in (name for name, node in found.items() if node is None):
        example = graph.ids_of(np.arange(1))[0]
        raise InputError(f"--start-node {name!r:.60} is not in the graph. Its ids are like {example!r:.60}.")
    return np.array(list(found.values()), np.int64)


def _quotas(graph: Graph, size: int, stratify: bool) -> Quotas:
    """Each set of labels gets its share, rounded down, and the largest remainders get what is left."""
    if not stratify:
        return Quotas(np.zeros(graph.node_count, np.uint8), np.array([size]))
    strata: dict[frozenset[str], int] = {}
    of_table = [strata.setdefault(frozenset(table.labels), len(strata)) for table in graph.node_tables]
    of_node = np.array(of_table, np.uint16).repeat([table.count for table in graph.node_tables])
    sizes, remainders = np.divmod(np.bincount(of_node) * size, graph.node_count)
    sizes[(-remainders).argsort(kind="stable")[: size - sizes.sum()]] += 1
    return Quotas(of_node, sizes)

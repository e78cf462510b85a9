"""Figures that describe a graph."""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from graphgen_cli.analysis.blocks import node_blocks
from graphgen_cli.analysis.clustering import Clustering, clustering
from graphgen_cli.analysis.components import component_roots
from graphgen_cli.analysis.edges import (
    gathered,
    packed,
    pieces,
    require_room,
    unordered,
    unpacked,
    without_repeats,
)
from graphgen_cli.graph import EdgeBatch, Graph, Ids

MAX_BLOCKS_IN_A_MATRIX = 100
_EVEN_BINS = 16


@dataclass(frozen=True)
class Degrees:
    min: int
    median: float
    mean: float
    max: int
    histogram: list[tuple[int, int, int]]
    """The least and the greatest degree of each bin, and its nodes."""


@dataclass(frozen=True)
class Components:
    count: int
    largest: int
    isolated_nodes: int


@dataclass(frozen=True)
class Blocks:
    property: str
    count: int
    edges_within: int
    edges_between: int
    values: list[int] | None
    edges: list[list[int]] | None
    """From each of the values to each. An undirected edge stands on both sides of the diagonal."""


@dataclass(frozen=True)
class Statistics:
    nodes: int
    edges: int
    directed: bool
    seed: int | None
    labels: dict[str, int]
    types: dict[str, int]
    density: float
    loops: int
    repeats: int
    """Edges with the same ends and type as an earlier one."""
    degree: Degrees
    in_degree: Degrees | None
    out_degree: Degrees | None
    components: Components
    clustering: Clustering
    assortativity: float | None
    blocks: Blocks | None


def measure(graph: Graph, workers: int) -> Statistics:
    require_room(graph, "stats")
    n, directed = graph.node_count, graph.directed
    keys, types = _edges_by_type(graph, workers)
    outgoing, incoming, loops = np.zeros(n, np.int64), np.zeros(n, np.int64), 0
    for sources, targets in map(unpacked, pieces(keys)):
        np.add.at(outgoing, sources, 1)
        np.add.at(incoming, targets, 1)
        loops += int(np.count_nonzero(sources == targets))
    degrees, labels = outgoing + incoming, Counter[str]()
    for table in graph.node_tables:
        labels.update(dict.fromkeys(table.labels, table.count))
    sizes = np.bincount(component_roots(keys, n))
    components = Components(
        int(np.count_nonzero(sizes)), int(sizes.max(initial=0)), int((degrees == 0).sum())
    )
    repeats = sum(map(_repeats, np.split(keys, np.cumsum(list(types.values()), dtype=np.int64)[:-1])))
    is_simple = not (directed or loops or repeats or len(types) > 1)
    return Statistics(
        nodes=n,
        edges=len(keys),
        directed=directed,
        seed=graph.seed,
        labels=dict(labels),
        types=types,
        density=len(keys) * (1 if directed else 2) / (n * (n - 1)) if n > 1 else 0.0,
        loops=loops,
        repeats=repeats,
        degree=_degrees(degrees),
        in_degree=_degrees(incoming) if directed else None,
        out_degree=_degrees(outgoing) if directed else None,
        components=components,
        assortativity=_assortativity(
            keys, outgoing if directed else degrees, incoming if directed else degrees, directed
        ),
        blocks=_blocks(graph, keys),
        # Last, since it overwrites the keys.
        clustering=clustering(keys if is_simple else _simple(keys), n, workers),
    )


def _edges_by_type(graph: Graph, workers: int) -> tuple[Ids, dict[str, int]]:
    def keys_of(batch: EdgeBatch) -> Ids:
        return packed(*batch.keys) if graph.directed else unordered(*batch.keys)

    parts = {
        kind: gathered([table for table in graph.edge_tables if table.type == kind], keys_of, workers)
        for kind in dict.fromkeys(table.type for table in graph.edge_tables)
    }
    keys = (
        next(iter(parts.values()))
        if len(parts) == 1
        else np.concatenate([np.empty(0, np.int64), *parts.values()])
    )
    return keys, {kind: len(part) for kind, part in parts.items()}


def _repeats(keys: Ids) -> int:
    keys.sort()
    return int(np.count_nonzero(keys[1:] == keys[:-1]))


def _simple(keys: Ids) -> Ids:
    """Without directions, loops and repeats. It overwrites the array."""
    size = 0
    for sources, targets in map(unpacked, pieces(keys)):
        kept = unordered(sources, targets)[sources != targets]
        keys[size : size + len(kept)] = kept
        size += len(kept)
    return without_repeats(keys[:size])


def _degrees(degrees: Ids) -> Degrees:
    if not len(degrees):
        return Degrees(0, 0.0, 0.0, 0, [])
    least, greatest, median = int(degrees.min()), int(degrees.max()), float(np.median(degrees))
    if greatest > _EVEN_BINS and greatest > 4 * median:
        # A long tail gets bins that double.
        cuts = [least, *(1 << bits for bits in range(greatest.bit_length()) if 1 << bits > least)]
    else:
        cuts = list(range(least, greatest + 1, (greatest - least) // _EVEN_BINS + 1))
    counts = np.add.reduceat(np.bincount(degrees), cuts).tolist()
    lasts = [*(cut - 1 for cut in cuts[1:]), greatest]
    return Degrees(
        least, median, float(degrees.mean()), greatest, list(zip(cuts, lasts, counts, strict=True))
    )


def _assortativity(keys: Ids, of_source: Ids, of_target: Ids, directed: bool) -> float | None:
    """Pearson's correlation of the degrees at an edge's ends (Newman 2003). None if those do not vary."""
    if not len(keys):
        return None
    # Measured from one edge's degrees, so that the sums stay small and are exactly 0 where nothing varies.
    first_source, first_target = unpacked(keys[:1])
    from_source = (of_source - of_source[first_source]).astype(np.float64)
    from_target = (of_target - of_target[first_target]).astype(np.float64) if directed else from_source
    sums = np.zeros(6)
    for sources, targets in map(unpacked, pieces(keys)):
        x, y = from_source[sources], from_target[targets]
        if not directed:
            back = sources != targets
            x, y = np.concatenate([x, y[back]]), np.concatenate([y, x[back]])
        sums += np.array([len(x), x.sum(), y.sum(), x @ x, y @ y, x @ y])
    _, x, y, xx, yy, xy = sums / sums[0]
    spread = (xx - x * x) * (yy - y * y)
    return float((xy - x * y) / math.sqrt(spread)) if spread > 0 else None


def _blocks(graph: Graph, keys: Ids) -> Blocks | None:
    if (found := node_blocks(graph)) is None:
        return None
    name, values, places = found
    size = len(values) if len(values) <= MAX_BLOCKS_IN_A_MATRIX else 0
    within, matrix = 0, np.zeros((size, size), np.int64)
    for first, second in ((places[end] for end in unpacked(piece)) for piece in pieces(keys)):
        within += int(np.count_nonzero(first == second))
        if size:
            matrix += np.bincount(first * size + second, minlength=size * size).reshape(size, size)
    if not graph.directed:
        matrix += matrix.T - np.diag(matrix.diagonal())
    return Blocks(
        name, len(values), within, len(keys) - within, values if size else None, matrix.tolist() or None
    )

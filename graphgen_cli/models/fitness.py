"""Edges whose ends are drawn by fitness, given or following a power law."""

import math

import numpy as np

from graphgen_cli.graph import Batches, EdgeTable, Graph
from graphgen_cli.machine import require_memory
from graphgen_cli.models.declaration import MAX_STORED_NODES, ImpossibleError, model, plain_graph
from graphgen_cli.models.methods.pair_sampling import require_room
from graphgen_cli.models.methods.pairs import all_pairs
from graphgen_cli.models.methods.tiles import Tiles, block_pairs
from graphgen_cli.models.methods.weight_classes import BYTES_PER_NODE, MAX_RATIO, WeightClasses
from graphgen_cli.models.methods.weighted_draws import WeightedPairs, draw_distinct
from graphgen_cli.models.parameters import MAX_EDGES, Count, Number, Numbers, Switch, nodes
from graphgen_cli.randomness import portable
from graphgen_cli.randomness.permutations import shuffled
from graphgen_cli.randomness.streams import Floats, Stream

_EDGES = Count("m", "the number of edges", maximum=MAX_EDGES)
_DIRECTED = Switch("directed", "draw sources by out-fitness and targets by in-fitness")
_COST = (
    "Streams after one pass over the edges, which every --part makes again. "
    f"Keeps {BYTES_PER_NODE} bytes a node, twice that if directed."
)


@model(
    "fitness",
    parameters=[
        _EDGES,
        Numbers("fitness", "each node's fitness, or out-fitness if directed"),
        Numbers("fitness_in", "each node's in-fitness (default: --fitness)", required=False),
        _DIRECTED,
    ],
    example="-m 10 --fitness 8,4,4,2,2,1,1,1",
    cost=_COST,
    source="Goh, Kahng and Kim 2001.",
)
def fitness_model(
    stream: Stream, m: int, fitness: Floats, fitness_in: Floats | None, directed: bool
) -> Graph:
    """Exactly m edges, with ends drawn in proportion to fitness.

    Loops and repeats are drawn again. A node of fitness 0 gets no edges, and the positive values of a list
    must lie within a factor of 10¹⁸ of each other.
    """
    _require_directed("--fitness-in", fitness_in, directed)
    if fitness_in is not None and len(fitness_in) != len(fitness):
        raise ImpossibleError(
            f"needs one --fitness-in for each --fitness, got {len(fitness_in):,} and {len(fitness):,}."
        )
    outward = _relative("--fitness", fitness)
    inward = outward if fitness_in is None else _relative("--fitness-in", fitness_in)
    sources, targets, both = (int(np.count_nonzero(side)) for side in (outward, inward, outward * inward))
    require_room((sources * targets - both) // (1 if directed else 2), m, "the nodes of positive fitness")
    return _draw(stream, m, outward, inward, directed)


@model(
    "scale-free",
    parameters=[
        nodes(maximum=MAX_STORED_NODES),
        _EDGES,
        Number("exponent", "the exponent A of the degrees' power law", minimum=2),
        Number("exponent_in", "that of the in-degrees (default: --exponent)", minimum=2, required=False),
        Switch("no_finite_size_correction", "let the largest hubs grow freely"),
        _DIRECTED,
    ],
    example="-n 1000 -m 5000 --exponent 2.5",
    picture="-n 70 -m 110 --exponent 2.2",
    cost=_COST,
    source="Goh, Kahng and Kim 2001; the correction is from Cho, Kim, Park, Kahng and Kim 2009.",
)
def scale_free(
    stream: Stream,
    n: int,
    m: int,
    exponent: float,
    exponent_in: float | None,
    no_finite_size_correction: bool,
    directed: bool,
) -> Graph:
    """Exactly m edges, and degrees that follow a power law.

    This is `fitness` with node i's fitness (i + i₀)^−b, where b = 1/(A − 1). For A below 3 the finite-size
    correction sets i₀ to n^((3−A)/2)·(10√2·(1 − b))^(1/b) if that exceeds 1; otherwise i₀ is 1. The
    in-fitnesses are shuffled, so that a node's in-degree does not depend on its out-degree.
    """
    _require_directed("--exponent-in", exponent_in, directed)
    require_room(all_pairs(n, directed).size, m, f"-n {n}")
    # The batches are cut by the fitnesses, so those are needed now.
    require_memory(_state_bytes(n, directed))
    if not m:
        return plain_graph(n, EdgeTable(0, Batches.none()), directed=directed)
    inward = outward = _power_law(n, exponent, not no_finite_size_correction)
    if directed:
        inward = _power_law(n, exponent_in or exponent, not no_finite_size_correction)
        inward = inward[shuffled(stream.child("in-fitness"), n)]
    return _draw(stream, m, outward, inward, directed)


def first_rank(n: int, exponent: float) -> float:
    """i₀ under the finite-size correction."""
    if not 2 < exponent < 3:
        return 1
    base = 10 * math.sqrt(2) * (exponent - 2) / (exponent - 1)
    factors = portable.power(np.array([float(n)]), (3 - exponent) / 2) * portable.power(
        np.array([base]), exponent - 1
    )
    return max(1, float(factors[0]))


def _power_law(n: int, exponent: float, corrected: bool) -> Floats:
    ranks = np.arange(n, dtype=np.float64)
    ranks += first_rank(n, exponent) if corrected else 1
    return portable.power(ranks, -1 / (exponent - 1))


def _require_directed(option: str, value: object, directed: bool) -> None:
    if value is not None and not directed:
        raise ImpossibleError(f"uses {option} only with --directed. Add that, or remove {option}.")


def _relative(option: str, fitness: Floats) -> Floats:
    greatest = float(fitness.max())
    if (least := float(fitness.min(where=fitness > 0, initial=greatest))) * MAX_RATIO < greatest:
        raise ImpossibleError(
            f"needs the positive values of {option} within a factor of {MAX_RATIO:g}, got {least:g} and "
            f"{greatest:g}. Raise the small ones, or make them 0."
        )
    return fitness / (greatest or 1)


def _draw(stream: Stream, m: int, outward: Floats, inward: Floats, directed: bool) -> Graph:
    out = WeightClasses(outward)
    if inward is outward:
        into, (rows, columns) = out, block_pairs(len(out.sizes), directed)
        tiles, means = Tiles.between(out.sizes, rows, columns, directed), out.mean_products(rows, columns)
    else:
        # The two sides rank their nodes differently, so loops lie anywhere and no tile is diagonal.
        into = WeightClasses(inward)
        rows, columns = np.indices((len(out.sizes), len(into.sizes))).reshape(2, -1)
        spans = out.starts[rows], out.sizes[rows], into.starts[columns], into.sizes[columns]
        tiles, means = (
            Tiles(*spans, np.zeros(len(rows), np.bool_), directed),
            out.means[rows] * into.means[columns],
        )
    pairs = WeightedPairs(
        tiles,
        out.least[rows] * into.least[columns],
        means,
        out.greatest[rows] * into.greatest[columns],
        weigh=lambda hits: out.weights.take(hits.rows) * into.weights.take(hits.columns),
        ends=lambda hits: (out.nodes(hits.rows), into.nodes(hits.columns)),
        has_loops=into is not out,
    )
    n = len(outward)
    edges = draw_distinct(stream, pairs, m)
    return plain_graph(n, edges, directed=directed, state_bytes=_state_bytes(n, directed))


def _state_bytes(n: int, directed: bool) -> int:
    return BYTES_PER_NODE * n * (2 if directed else 1)

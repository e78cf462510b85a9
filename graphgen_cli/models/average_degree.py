import math
from collections.abc import Callable

import numpy as np

from graphgen_cli.graph import EdgeTable, Graph, Ids
from graphgen_cli.models.declaration import ImpossibleError, model, plain_graph
from graphgen_cli.models.methods.out_edges import OutEdges, PowerLawTargets, UniformTargets
from graphgen_cli.models.parameters import Choice, Count, Number, Switch, nodes
from graphgen_cli.randomness import portable
from graphgen_cli.randomness.distributions import normals
from graphgen_cli.randomness.streams import Stream, fractions

# No normal value that 53 random bits can give lies further from the mean.
_MOST_DEVIATIONS = 9
_BYTES_PER_OUT_EDGE = 200


@model(
    "average-degree",
    "gds",
    parameters=[
        nodes(),
        Count("k", "the mean out-degree"),
        Choice("distribution", "how the degrees vary", "uniform", "random", "power-law", default="uniform"),
        Number(
            "deviation",
            "the out-degrees' deviation before the cut (default: 2k)",
            maximum=1e9,
            required=False,
        ),
        Switch("self_loops", "allow loops"),
        Switch("parallel_edges", "allow repeated arcs"),
    ],
    example="-n 1000 -k 5 --distribution power-law",
    picture="-n 60 -k 2 --distribution power-law",
    cost="Streams in constant memory, a node's arcs at a time.",
    source="The graph generator in the manual of Neo4j Graph Data Science 2.13.",
)
def average_degree(
    stream: Stream,
    n: int,
    k: int,
    distribution: str,
    deviation: float | None,
    self_loops: bool,
    parallel_edges: bool,
) -> Graph:
    """The directed generator of Neo4j Graph Data Science.

    With `uniform`, every node has exactly k arcs to uniform targets. With `random`, the out-degree is
    normal, cut at 0 and at the number of possible targets, centred so that its mean stays k, and rounded up
    or down at random. `power-law` has that out-degree and draws target ⌊n·u³⌋ for a uniform u, so in-degrees
    follow a power law with exponent 2.5 and the hubs have the lowest ids.
    """
    choices = max(n - (not self_loops), 0)
    most = math.inf if parallel_edges and choices else choices
    if n and k > most:
        raise ImpossibleError(
            f"has {choices:,} targets for each node with -n {n}, got -k {k}. "
            f"Lower -k, or add {'--parallel-edges' if choices else '--self-loops'}."
        )
    if distribution == "uniform" and deviation is not None:
        raise ImpossibleError("uses --deviation only with --distribution random or power-law. Remove it.")
    spread = (
        0 if distribution == "uniform" or not 0 < k < most else 2.0 * k if deviation is None else deviation
    )
    targets = PowerLawTargets(n) if distribution == "power-law" else UniformTargets(n)
    degrees = (
        _normal_degrees(stream, k, spread, most) if spread else lambda first, stop: np.full(stop - first, k)
    )
    return plain_graph(
        n,
        EdgeTable(
            n * k, OutEdges(targets, self_loops, parallel_edges).batches(stream, k, degrees), exact=not spread
        ),
        directed=True,
        may_have_isolated_nodes=bool(spread) or not k,
        may_have_self_loops=self_loops,
        may_have_parallel_edges=parallel_edges,
        state_bytes=_BYTES_PER_OUT_EDGE * int(min(k + _MOST_DEVIATIONS * spread, most)) if n else 0,
    )


def _normal_degrees(stream: Stream, mean: int, deviation: float, most: float) -> Callable[[int, int], Ids]:
    low, high = mean - _MOST_DEVIATIONS * deviation, mean + _MOST_DEVIATIONS * deviation
    for _ in range(50):
        centre = (low + high) / 2
        cut_mean = _mean_excess(centre, deviation) - _mean_excess(centre - most, deviation)
        low, high = (centre, high) if cut_mean < mean else (low, centre)

    def degrees(first: int, stop: int) -> Ids:
        values = np.clip(centre + deviation * normals(stream.child("degrees"), stop - first, first), 0, most)
        values += fractions(stream.child("rounding").words(stop - first, first))
        return np.minimum(values, most).astype(np.int64)

    return degrees


def _mean_excess(centre: float, deviation: float) -> float:
    """The mean of max(0, X) for a normal X."""
    z = centre / deviation
    if abs(z) > _MOST_DEVIATIONS:
        return max(centre, 0)
    density = portable.scalar(portable.exp, -z * z / 2) / math.sqrt(math.tau)
    # Φ(z) = ½ + φ(z)·(z + z³/3 + z⁵/(3·5) + …), which needs no erf from the platform.
    series, term, odd = 0.0, z, 1
    while series + term != series:
        series, term, odd = series + term, term * z * z / (odd + 2), odd + 2
    return centre * (0.5 + density * series) + deviation * density

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise

import numpy as np

from graphgen_cli.columns import ColumnType
from graphgen_cli.execution.threads import spread
from graphgen_cli.graph import Batches, EdgeTable, Graph, Ids, NodeBatch, NodeTable, batch_count
from graphgen_cli.models.declaration import ImpossibleError, model, nodes_with
from graphgen_cli.models.methods.abcd_layout import DegreeLaw, SizeLaw, places_for
from graphgen_cli.models.methods.edge_keys import (
    MAX_KEYED_NODES,
    Keys,
    batches_of,
    ends_of,
    keys_of,
    relabel,
    sort_on_threads,
)
from graphgen_cli.models.methods.stub_pairing import cuts_near_multiples, pair_stubs, repair
from graphgen_cli.models.parameters import Counts, Number, Probability, nodes
from graphgen_cli.randomness import portable
from graphgen_cli.randomness.permutations import shuffled
from graphgen_cli.randomness.streams import Stream, fractions

_MAX_DEGREE = 1 << 20
# Communities are wired together in runs of about this many stubs, which fit the cache.
_STUBS_PER_RUN = 1 << 18
_INNER_EFFORT, _OUTER_EFFORT = 4, 8
# The last few edges, of nodes that are joined to nearly their whole community, would take most of the time.
_EDGES_PER_TOLERATED_FAULT = 500
_NOTICEABLE_SHARE = 0.01


@model(
    "abcd",
    parameters=[
        nodes(minimum=2, maximum=MAX_KEYED_NODES - 1),
        Number("k", "the mean degree", minimum=1, maximum=_MAX_DEGREE),
        Number("exponent", "the exponent of the degrees' power law", minimum=1, maximum=20),
        Probability("mixing", "the share of each node's edges that ignore the communities"),
        Counts(
            "community_sizes",
            "the smallest and largest community, as MIN,MAX; by default min(3k, n/4) and max(n^¾, 12k)",
            minimum=1,
            length=2,
            required=False,
        ),
    ],
    example="-n 1000 -k 10 --exponent 2.5 --mixing 0.2",
    picture="-n 90 -k 5 --exponent 2.5 --mixing 0.1",
    cost=(
        "Keeps the whole graph, in about 24 bytes an edge and 160 a node; up to 125 an edge when dense. "
        "Measured with the default sizes and n from 100,000, the share of edges between communities was "
        "within 0.005 of the formula for exponents of 2 and 2.5. It is higher where communities are small "
        "for their degrees: by 0.015 for -n 1000 -k 20 --exponent 2 --mixing 0.3 --community-sizes 10,50. "
        "Every --part recomputes the whole graph."
    ),
    source="Kamiński, Prałat and Théberge 2021.",
)
def abcd(
    stream: Stream, n: int, k: float, exponent: float, mixing: float, community_sizes: Ids | None
) -> Graph:
    """A benchmark for community detection, with power-law degrees and community sizes.

    Degrees follow a power law up to max(√n, 4k), but below MAX, from the lowest degree that makes
    the mean k. Community sizes follow a power law with exponent 1.5 from MIN to MAX. Each node joins a
    random community that is large enough for its degree; the node property `community` names it, with 0 for
    the largest. The ids reveal nothing about it.

    A share 1 − X of each node's edges, where X is --mixing, form a random graph inside its community. The
    rest form one over all the nodes, so the share of edges between communities is about X(1 − Σv²), where v
    is each community's share of the degrees. The graph is simple. An edge that finds no room in its community
    joins the global ones, or is left out if X is 0; one that finds no room there is left out.
    """
    size_law = SizeLaw(n, *(_default_sizes(n, k) if community_sizes is None else community_sizes.tolist()))
    if k > size_law.largest - 1:
        raise ImpossibleError(
            f"needs -k below the largest community size, {size_law.largest:,}, got -k {k:g}. "
            f"Lower -k or raise {'-n' if size_law.largest == n else '--community-sizes'}."
        )
    largest_degree = min(max(math.isqrt(n), math.ceil(4 * k)), size_law.largest - 1, _MAX_DEGREE)
    degree_law = DegreeLaw(k, exponent, largest_degree)
    count = round(n * k / 2)
    edges = batches_of(count, partial(_edges, stream, degree_law, size_law, mixing))
    return Graph(
        (_nodes(stream, size_law),),
        (EdgeTable(count, edges, exact=False),),
        directed=False,
        state_bytes=_state_bytes(n, count, size_law, k),
        warnings=_warnings(degree_law, size_law, k, mixing),
    )


def _default_sizes(n: int, k: float) -> tuple[int, int]:
    return max(min(math.ceil(3 * k), n // 4), 1), max(math.isqrt(n * math.isqrt(n)), math.ceil(12 * k))


def _state_bytes(n: int, edge_count: int, size_law: SizeLaw, k: float) -> int:
    # Repairs take more the denser a graph is, and work on whole communities.
    return 160 * n + 24 * edge_count + min(100 * edge_count, round(200 * k * size_law.largest))


def _warnings(degree_law: DegreeLaw, size_law: SizeLaw, k: float, mixing: float) -> tuple[str, ...]:
    """Even with the largest degrees in the largest communities, some edges may not fit."""
    degrees = np.arange(degree_law.degrees[0], 0, -1)
    tails = np.append(degree_law.tails, np.ones(len(degrees) - len(degree_law.tails)))
    unplaced = tails - size_law.share_of_nodes_from((1 - mixing) * degrees + 1)
    share = (1 - mixing) * portable.total(np.maximum(unplaced, 0)) / k
    if share < _NOTICEABLE_SHARE:
        return ()
    fate = "join the edges between them" if mixing else "are left out"
    return (
        f"about {share:.0%} of the edges or more do not fit in communities this small, and {fate}. "
        "Raise --community-sizes or lower -k.",
    )


def _sizes_and_ids(stream: Stream, size_law: SizeLaw) -> tuple[Ids, Ids]:
    """The communities' sizes, and their members one community after another."""
    return size_law.draw(stream.child("sizes")), shuffled(stream.child("ids"), size_law.n)


def _nodes(stream: Stream, size_law: SizeLaw) -> NodeTable:
    def tasks_from(first: int) -> Iterator[Callable[[], NodeBatch]]:
        sizes, ids = _sizes_and_ids(stream, size_law)
        communities = np.empty_like(ids)
        communities[ids] = np.arange(len(sizes)).repeat(sizes)
        table = nodes_with(len(ids), "community", ColumnType.INTEGER, communities.take)
        yield from table.batches.tasks_from(first)

    batches = Batches(batch_count(size_law.n), tasks_from)
    return NodeTable(range(size_law.n), batches, columns={"community": ColumnType.INTEGER})


def _edges(stream: Stream, degree_law: DegreeLaw, size_law: SizeLaw, mixing: float) -> Keys:
    sizes, ids = _sizes_and_ids(stream, size_law)
    degrees = _degrees_by_place(stream, degree_law, sizes, mixing)
    inner = _inner_degrees(stream.child("rounding"), degrees, sizes, mixing)
    keys, placed = _inside_communities(stream.child("inside"), inner, sizes)
    if mixing:
        outer = degrees - placed
        outer[outer.argmax()] -= outer.sum() % 2
        background = pair_stubs(stream.child("pairing"), outer)
        faults = repair(stream.child("repair"), background, _OUTER_EFFORT, taken=keys)
        keys = np.concatenate([keys, np.delete(background, faults) if len(faults) else background])
    relabel(keys, ids)
    # In any other order, the edge list would give the communities away.
    sort_on_threads(keys)
    return keys


def _degrees_by_place(stream: Stream, degree_law: DegreeLaw, sizes: Ids, mixing: float) -> Ids:
    n = int(sizes.sum())
    drawn = degree_law.draw(stream.child("degrees"), n)
    # Some global edges land inside a community by chance, and need room there too.
    leaving = mixing * (1 - int((sizes * sizes).sum()) / (n * n))
    degrees = np.empty_like(drawn)
    degrees[places_for(stream.child("places"), (1 - leaving) * drawn.astype(np.float64), sizes)] = drawn
    return degrees


def _inner_degrees(stream: Stream, degrees: Ids, sizes: Ids, mixing: float) -> Ids:
    """Rounded at random, within each community's size and with an even sum in each."""
    inner = ((1 - mixing) * degrees + fractions(stream.words(len(degrees)))).astype(np.int64)
    np.minimum(inner, np.minimum(degrees, (sizes - 1).repeat(sizes)), out=inner)
    starts = sizes.cumsum() - sizes
    leaders = np.maximum.reduceat(inner << 32 | np.arange(len(inner)), starts) & (1 << 32) - 1
    inner[leaders] -= np.add.reduceat(inner, starts) & 1
    return inner


def _inside_communities(stream: Stream, degrees: Ids, sizes: Ids) -> tuple[Keys, Ids]:
    """The sorted edges, and the degrees that they reach."""
    starts = np.append(0, sizes.cumsum())
    stubs_before = np.append(0, degrees.cumsum()).take(starts)
    placed = degrees.copy()

    def wire(communities: tuple[int, int]) -> Keys:
        first, stop = communities
        members = slice(starts[first], starts[stop])
        groups = np.arange(stop - first).repeat(sizes[first:stop])
        keys = pair_stubs(stream.child("pairing", first), degrees[members], groups)
        tolerated = len(keys) // _EDGES_PER_TOLERATED_FAULT
        faults = repair(stream.child("repair", first), keys, _INNER_EFFORT, groups, tolerated=tolerated)
        placed[members] -= np.bincount(np.concatenate(ends_of(keys[faults])), minlength=len(groups))
        offset = starts[first : first + 1]
        return np.delete(keys, faults) + keys_of(offset, offset)

    runs = pairwise(cuts_near_multiples(stubs_before, _STUBS_PER_RUN))
    return np.concatenate(list(spread(wire, runs))), placed

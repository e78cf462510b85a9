"""What the two small-world models share: a ring on which each node has edges to the next few."""

from functools import lru_cache

import numpy as np

from graphgen_cli.graph import BATCH_ROWS, Ids
from graphgen_cli.models.declaration import MAX_STORED_NODES, ImpossibleError
from graphgen_cli.models.parameters import Count, Switch

NEIGHBOURS = Count("k", "the neighbours of each node on the ring, half on each side")
CLOCKWISE = Switch("directed", "make the ring's arcs clockwise; a neighbour is then an arc's target")


def check_ring(n: int, k: int, directed: bool) -> None:
    if k >= n:
        raise ImpossibleError(
            f"needs -k below -n, got -k {k} with -n {n}. Lower -k to {(n - 1) // 2 * 2} or less."
        )
    if not directed and n > MAX_STORED_NODES:
        raise ImpossibleError(f"takes at most {MAX_STORED_NODES:,} nodes unless --directed, got -n {n}.")


def ring_warnings(name: str, k: int) -> tuple[str, ...]:
    return (f"{name} has k/2 neighbours a side, so -k {k} acts as -k {k - 1}.",) if k % 2 else ()


def nodes_per_block(reach: int) -> int:
    return max(1, BATCH_ROWS // max(reach, 1))


def is_dense(n: int, reach: int) -> bool:
    """Whether so few nodes are free that listing them beats drawing until one is."""
    return 8 * reach > n


def ring_sources(first: int, stop: int, reach: int) -> Ids:
    return np.arange(first, stop, dtype=np.int64).repeat(reach)


def ring_targets(first: int, stop: int, reach: int, n: int) -> Ids:
    targets = _first_targets(stop - first, reach) + first
    if stop + reach > n:
        targets %= n
    return targets


@lru_cache(maxsize=2)
def _first_targets(nodes: int, reach: int) -> Ids:
    """Every block's are these, shifted."""
    return ring_sources(0, nodes, reach) + np.tile(np.arange(1, reach + 1), nodes)

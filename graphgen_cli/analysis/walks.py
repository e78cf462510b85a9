"""Choose nodes by random walks with restarts (Leskovec and Faloutsos 2006).

A round of walks is taken side by side, and then counted one walk after another. It is cut short where the
pool of start nodes has grown by an eighth, so a small pool changes just as it would for one walker.
"""

from dataclasses import dataclass
from itertools import count

import numpy as np

from graphgen_cli.analysis.steps import Steps
from graphgen_cli.columns import Array, Positions
from graphgen_cli.graph import Ids
from graphgen_cli.randomness.permutations import Permutation
from graphgen_cli.randomness.streams import Stream, below, fractions

MAX_STEPS = 1000
"""A walk restarts after this many, whatever the restart probability."""

# Neo4j GDS's figures, for the moving average of the share of a walk's nodes that are new.
_AVERAGE_WEIGHT, _STALE_SHARE = 0.1, 0.05
# That average falls after 29 poor walks, which bad luck alone brings about in one run in 20,000.
_PATIENCE = 400
_FEWEST_WALKS, _ROUND_STEPS = 32, 1 << 19


@dataclass(frozen=True)
class Quotas:
    of_node: Array
    """Each node's stratum."""
    sizes: Positions


def walk(steps: Steps, quotas: Quotas, starts: Ids, restart: float, stream: Stream) -> tuple[Array, Ids]:
    """Which nodes are chosen, and the start nodes that were used."""
    choice = _Choice(quotas, stream.child("starts"))
    pool = starts if len(starts) else choice.fresh_nodes(1)
    choice.take(choice.wanted(pool)[1])
    walks, most_walks = _FEWEST_WALKS, int(_ROUND_STEPS * max(restart, 1 / MAX_STEPS))
    average, waited = 1.0, 0
    for number in count():
        if not choice.missing:
            break
        owners, visited = _round(steps, pool, walks, restart, stream.child("round", number))
        places, found = choice.wanted(visited)
        shares = np.bincount(owners[places], minlength=walks) / np.bincount(owners)

        growth, counted = 0, 0
        most_growth, patience = 1 + len(pool) // 8, _PATIENCE // len(pool)
        for counted, share in enumerate(shares.tolist(), 1):  # noqa: B007
            average += _AVERAGE_WEIGHT * (share - average)
            waited = 0 if average >= _STALE_SHARE else waited + 1
            if waited > patience:
                average, waited, growth = 1.0, 0, growth + 1
                if growth == most_growth:
                    break
        choice.take(found[owners[places] < counted])
        if growth and choice.missing:
            choice.take(added := choice.fresh_nodes(growth))
            pool = np.concatenate([pool, added])
        walks = min(
            max(2 * counted if counted == walks else counted + counted // 4, _FEWEST_WALKS), most_walks
        )
    return choice.chosen, pool


def _round(steps: Steps, pool: Ids, walks: int, restart: float, stream: Stream) -> tuple[Positions, Ids]:
    """Every visit, by walk and then by step, as the walk's number and the node."""
    walkers, nodes = np.arange(walks), pool[below(stream.words(walks), len(pool))]
    visits, lengths, drawn = [(walkers, nodes)], np.ones(walks, np.int64), walks
    while len(walkers) and len(visits) <= MAX_STEPS:
        goes_on = (fractions(stream.words(len(nodes), drawn)) >= restart) & (steps.degrees[nodes] > 0)
        drawn += len(nodes)
        walkers, nodes = walkers[goes_on], nodes[goes_on]
        nodes = steps.next_nodes(nodes, stream.words(len(nodes), drawn))
        drawn += len(nodes)
        lengths[walkers] += 1
        visits.append((walkers, nodes))
    firsts, visited = lengths.cumsum() - lengths, np.empty(lengths.sum(), np.int64)
    for step, (walkers, nodes) in enumerate(visits):
        visited[firsts[walkers] + step] = nodes
    return np.arange(walks).repeat(lengths), visited


class _Choice:
    def __init__(self, quotas: Quotas, stream: Stream) -> None:
        self._strata, self._room = quotas.of_node, quotas.sizes.copy()
        self.chosen = np.zeros(len(self._strata), np.bool_)
        self._order, self._passed = Permutation(stream, len(self._strata)), 0

    @property
    def missing(self) -> int:
        return int(self._room.sum())

    def wanted(self, visited: Ids) -> tuple[Positions, Ids]:
        """The first visit of each node that is new and whose stratum has room, in order, and those nodes."""
        places = np.flatnonzero(~self.chosen[visited] & (self._room[self._strata[visited]] > 0))
        by_node = np.sort(visited[places] << 32 | places)
        places = np.sort(by_node[np.diff(by_node >> 32, prepend=-1) != 0] & 0xFFFF_FFFF)
        strata = self._strata[visited[places]]
        order, ranks = strata.argsort(kind="stable"), np.empty(len(places), np.int64)
        ranks[order] = np.arange(len(order)) - strata[order].searchsorted(strata[order])
        places = places[ranks < self._room[strata]]
        return places, visited[places]

    def take(self, nodes: Ids) -> None:
        self.chosen[nodes] = True
        self._room -= np.bincount(self._strata[nodes], minlength=len(self._room))

    def fresh_nodes(self, most: int) -> Ids:
        """At least one, uniform among the nodes that are still wanted. Those passed over never will be."""
        size = 2 * most + 64
        while True:
            stop = min(self._passed + size, len(self.chosen))
            places, nodes = self.wanted(self._order.at(np.arange(self._passed, stop)))
            if len(nodes) >= most or stop == len(self.chosen):
                self._passed += int(places[:most][-1]) + 1
                return nodes[:most]
            size *= 4

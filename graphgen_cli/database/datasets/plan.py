"""The order in which a graph's rows are loaded. It depends on neither the batch size nor the workers.

Nodes fall into groups, and each pair of groups is a lane. Lanes that share no group share no node, so they
load side by side. A lane's progress is one number: the rows that it has committed.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from graphgen_cli.columns import concatenate, word_count
from graphgen_cli.graph import Batch, EdgeBatch, Graph, Ids, NodeBatch


@dataclass(frozen=True)
class Plan:
    """Stored with the dataset, so that a later release resumes in the same order."""

    groups: int
    stripe: int
    """Runs of this many consecutive nodes share a group, and so a page of the store."""
    window: int
    """Batches are gathered until they hold this many values, then sorted into lanes."""

    @staticmethod
    def for_graph(graph: Graph) -> "Plan":
        # More groups allow more sessions, but spread a node's relationships over more transactions.
        edges = graph.expected_edge_count
        groups = 1 if edges < 20_000 else 4 if edges < 200_000 else 8
        return Plan(groups, stripe=min(512, max(1, graph.node_count // (8 * groups))), window=1 << 21)

    @property
    def lanes(self) -> list[frozenset[int]]:
        return [frozenset(pair) for pair in combinations_with_replacement(range(self.groups), 2)]

    def windows(self, batches: Iterable[Batch]) -> Iterator[Batch]:
        gathered: list[Batch] = []
        values = 0
        for batch in filter(len, batches):
            gathered.append(batch)
            values += batch_words(batch)
            if values >= self.window:
                yield _drain(gathered)
                values = 0
        if values:
            yield _drain(gathered)

    def rows_by_lane(self, sources: Ids, targets: Ids) -> list[Ids]:
        """The positions of each lane's rows, in their order. For nodes, both ends are the node."""
        lanes, groups = self.lanes, range(self.groups)
        lane_of = np.array([[lanes.index(frozenset((a, b))) for b in groups] for a in groups], np.uint16)
        row_lanes = lane_of[sources // self.stripe % self.groups, targets // self.stripe % self.groups]
        ends = np.bincount(row_lanes, minlength=len(lanes)).cumsum()
        return np.split(row_lanes.argsort(kind="stable"), ends[:-1])


def batch_words(batch: Batch) -> int:
    return sum(map(word_count, (*batch.keys, *batch.properties.values())))


def _drain(batches: list[Batch]) -> Batch:
    first = batches[0]
    keys = [np.concatenate(parts) for parts in zip(*(batch.keys for batch in batches), strict=True)]
    properties = {
        name: concatenate([batch.properties[name] for batch in batches]) for name in first.properties
    }
    batches.clear()
    return NodeBatch(keys[0], properties) if len(keys) == 1 else EdgeBatch(keys[0], keys[1], properties)

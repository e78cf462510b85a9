"""The one type that crosses between packages: a lazy graph that yields batches of NumPy columns."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from graphgen_cli.columns import Column, ColumnType, Texts
from graphgen_cli.parts import Part

Ids = NDArray[np.int64]

DEFAULT_LABEL = "Node"
DEFAULT_TYPE = "LINK"

# Rows in a batch. Random streams are keyed on the batch, so a change here changes every seed's graph.
BATCH_ROWS = 1 << 16

# Once it has freed a block this large, glibc reuses the memory of batches instead of mapping it afresh.
np.empty(30 << 20, np.uint8)

T = TypeVar("T")
U = TypeVar("U")


@dataclass(frozen=True)
class NodeBatch:
    ids: Ids
    properties: Mapping[str, Column] = field(default_factory=dict)

    @property
    def keys(self) -> tuple[Ids, ...]:
        return (self.ids,)

    def __len__(self) -> int:
        return len(self.ids)

    def __getitem__(self, rows: slice | Ids) -> NodeBatch:
        return NodeBatch(self.ids[rows], {name: column[rows] for name, column in self.properties.items()})


@dataclass(frozen=True)
class EdgeBatch:
    sources: Ids
    targets: Ids
    properties: Mapping[str, Column] = field(default_factory=dict)

    @property
    def keys(self) -> tuple[Ids, ...]:
        return self.sources, self.targets

    def __len__(self) -> int:
        return len(self.sources)

    def __getitem__(self, rows: slice | Ids) -> EdgeBatch:
        properties = {name: column[rows] for name, column in self.properties.items()}
        return EdgeBatch(self.sources[rows], self.targets[rows], properties)


@dataclass(frozen=True)
class Batches(Generic[T]):
    """A repeatable sequence of batches.

    `tasks_from(i)` yields one task for each batch from the i-th on. Tasks may run on any thread in any
    order; work that needs earlier batches happens in the iterator, which one thread advances at a time.
    """

    count: int
    tasks_from: Callable[[int], Iterator[Callable[[], T]]]
    can_skip: bool = False
    """Whether `tasks_from(i)` costs the same for any i."""
    is_quick_to_redo: bool = False
    """Whether the iterator's work is so little that a second process may as well do it again."""

    @staticmethod
    def independent(count: int, make: Callable[[int], U]) -> Batches[U]:
        """Batch i is `make(i)`, so skipping ahead is free."""
        return Batches(count, lambda first: (partial(make, i) for i in range(first, count)), can_skip=True)

    @staticmethod
    def sequential(
        count: int, tasks: Callable[[], Iterator[Callable[[], U]]], is_quick_to_redo: bool = False
    ) -> Batches[U]:
        """Batches that share state, so skipping ahead recomputes it."""
        return Batches(count, lambda first: islice(tasks(), first, None), False, is_quick_to_redo)

    @staticmethod
    def none() -> Batches[Any]:
        return Batches(0, lambda first: iter(()), can_skip=True)

    def map(self, transform: Callable[[T], U]) -> Batches[U]:
        """The same batches, each transformed on the thread that made it."""

        def run(task: Callable[[], T]) -> U:
            return transform(task())

        def tasks_from(first: int) -> Iterator[Callable[[], U]]:
            return (partial(run, task) for task in self.tasks_from(first))

        return Batches(self.count, tasks_from, self.can_skip, self.is_quick_to_redo)

    def __iter__(self) -> Iterator[T]:
        return (task() for task in self.tasks_from(0))


@dataclass(frozen=True)
class NodeTable:
    """Nodes with consecutive ids that share their labels and columns."""

    ids: range
    batches: Batches[NodeBatch]
    labels: tuple[str, ...] = (DEFAULT_LABEL,)
    columns: Mapping[str, ColumnType] = field(default_factory=dict)
    unique: frozenset[str] = frozenset()
    """The columns in which no value repeats."""
    specimens: Mapping[str, Column] = field(default_factory=dict)
    """For each column of text, values that between them have every character, and every first character,
    that the column can have; for lists that vary in length, all of them.
    A format looks at them before it writes."""

    @property
    def count(self) -> int:
        return len(self.ids)

    @staticmethod
    def plain(count: int, first: int = 0) -> NodeTable:
        """Nodes with no properties."""

        def batch(index: int) -> NodeBatch:
            start, stop = batch_bounds(index, count)
            return NodeBatch(np.arange(first + start, first + stop, dtype=np.int64))

        return NodeTable(range(first, first + count), Batches.independent(batch_count(count), batch))


@dataclass(frozen=True)
class EdgeTable:
    """Edges that share their type and columns. `count` is only the expected value unless `exact`."""

    count: int
    batches: Batches[EdgeBatch]
    exact: bool = True
    type: str = DEFAULT_TYPE
    columns: Mapping[str, ColumnType] = field(default_factory=dict)
    specimens: Mapping[str, Column] = field(default_factory=dict)
    """As for nodes."""
    edges_before: Callable[[int], int] | None = None
    """How many edges come before batch i, where that is known without generating them."""


Batch = NodeBatch | EdgeBatch
Table = NodeTable | EdgeTable


@dataclass(frozen=True)
class Graph:
    """Building one validates and costs nothing; the work happens when its batches are read."""

    node_tables: tuple[NodeTable, ...]
    edge_tables: tuple[EdgeTable, ...]
    directed: bool
    may_have_isolated_nodes: bool = True
    may_have_self_loops: bool = False
    may_have_parallel_edges: bool = False
    draws: int | None = None
    """For a model that drops some of the edges that it draws, how many it draws."""
    state_bytes: int = 0
    """Memory that reading the batches holds, beyond the batches themselves."""
    warnings: tuple[str, ...] = ()
    recipe: Mapping[str, Any] = field(default_factory=dict)
    """JSON values that, with the seed, determine the graph."""
    seed: int | None = None
    seed_was_drawn: bool = False
    given_ids: Ids | Texts | None = None
    """The ids that a graph came with. Batches number the nodes from 0, and output shows these instead."""
    origin: Graph | None = None
    """The graph as it was read, since a pipe or a database cannot be read again for another seed."""
    part: Part | None = None
    """The share to write. The tables are still the whole graph's."""

    def id_column(self, nodes: Ids) -> Ids | Texts:
        return nodes if self.given_ids is None else self.given_ids[nodes]

    def ids_of(self, nodes: Ids) -> list[Any]:
        ids: list[Any] = self.id_column(nodes).tolist()
        return ids

    @property
    def tables(self) -> tuple[Table, ...]:
        return (*self.node_tables, *self.edge_tables)

    @property
    def node_count(self) -> int:
        return sum(len(table.ids) for table in self.node_tables)

    @property
    def expected_edge_count(self) -> int:
        return sum(table.count for table in self.edge_tables)

    @property
    def has_chosen_labels(self) -> bool:
        return any(table.labels != (DEFAULT_LABEL,) for table in self.node_tables)

    @property
    def has_chosen_types(self) -> bool:
        return any(table.type != DEFAULT_TYPE for table in self.edge_tables)


def batch_count(rows: int, size: int = BATCH_ROWS) -> int:
    return -(-rows // size)


def batch_bounds(index: int, rows: int, size: int = BATCH_ROWS) -> tuple[int, int]:
    return index * size, min(rows, (index + 1) * size)

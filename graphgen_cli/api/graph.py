"""A graph as Python programs see it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from graphgen_cli import graph as core
from graphgen_cli.errors import InputError
from graphgen_cli.machine import require_memory
from graphgen_cli.names import describe_type
from graphgen_cli.progress import LOGGED, Progress


@dataclass(frozen=True, eq=False)
class Nodes:
    """A batch of nodes that share their labels."""

    ids: NDArray[Any]
    labels: tuple[str, ...]
    properties: Mapping[str, NDArray[Any]]


@dataclass(frozen=True, eq=False)
class Edges:
    """A batch of edges that share their type."""

    sources: NDArray[Any]
    targets: NDArray[Any]
    type: str
    properties: Mapping[str, NDArray[Any]]


class Graph:
    """What `generate`, `read` and the other sources return. It never changes, and can be used many times.

    A generated graph is lazy: each use makes it again, a batch at a time.
    """

    def __init__(self, _core: core.Graph, _start_nodes: Iterable[int | str] = ()) -> None:
        if not isinstance(_core, core.Graph):
            raise InputError("a Graph is made by generate(), from_schema(), read() or a from_ function.")
        self._core, self._start_nodes = _core, tuple(_start_nodes)

    @property
    def node_count(self) -> int:
        return self._core.node_count

    @property
    def edge_count(self) -> int:
        """Where the count depends on the seed, this generates the graph to find it."""
        if not self._is_uncounted:
            return self.expected_edge_count
        tables = self._ready().edge_tables
        return sum(table.count if table.exact else sum(map(len, table.batches)) for table in tables)

    @property
    def expected_edge_count(self) -> int:
        """Known at once, and exact unless the count depends on the seed."""
        return self._core.expected_edge_count

    @property
    def directed(self) -> bool:
        return self._core.directed

    @property
    def seed(self) -> int | None:
        """The given or the drawn one. None for a graph that was only read or converted."""
        return self._core.seed

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._core.warnings

    @property
    def start_nodes(self) -> tuple[int | str, ...]:
        """For what `sample` returns, the ids that its walks started from."""
        return self._start_nodes

    def node_batches(self) -> Iterator[Nodes]:
        from graphgen_cli.interchange.arrays import array_batches

        for table in self._ready().node_tables:
            for (ids,), properties in array_batches(self._core, table):
                yield Nodes(ids, table.labels, properties)

    def edge_batches(self) -> Iterator[Edges]:
        """An undirected edge comes once."""
        from graphgen_cli.interchange.arrays import array_batches

        for table in self._ready().edge_tables:
            for (sources, targets), properties in array_batches(self._core, table):
                yield Edges(sources, targets, table.type, properties)

    def to_networkx(self) -> Any:
        """A Graph or DiGraph; a MultiGraph or MultiDiGraph if edges repeat."""
        from graphgen_cli.interchange.exports import as_networkx

        return as_networkx(announced(self, LOGGED))

    def to_igraph(self) -> Any:
        """The vertices are in the order of `node_batches`, and have the attribute `id`."""
        from graphgen_cli.interchange.exports import as_igraph

        return as_igraph(announced(self, LOGGED))

    def to_scipy(self, weight: str | None = None) -> Any:
        """The adjacency matrix as a `csr_array`, in the order of `node_batches`. Repeated edges add up."""
        from graphgen_cli.interchange.exports import as_scipy

        return as_scipy(announced(self, LOGGED), weight)

    def to_arrow(self) -> tuple[Any, Any]:
        """A table of the nodes and one of the edges."""
        from graphgen_cli.interchange.exports import as_arrow

        return as_arrow(announced(self, LOGGED))

    def __repr__(self) -> str:
        about = "about " if self._is_uncounted else ""
        edges = f"{about}{self.expected_edge_count:,} {'directed' if self.directed else 'undirected'} edges"
        seed = "" if self.seed is None else f", seed {self.seed}"
        return f"<Graph: {self.node_count:,} nodes, {edges}{seed}>"

    @property
    def _is_uncounted(self) -> bool:
        return not all(table.exact for table in self._core.edge_tables)

    def _ready(self) -> core.Graph:
        require_memory(self._core.state_bytes)
        return self._core


def core_of(graph: Graph) -> core.Graph:
    if not isinstance(graph, Graph):
        raise InputError(
            f"expected a graphgen Graph, got {describe_type(graph)}. "
            "Make one with generate(), read(), from_networkx(), from_tables() or from_pairs()."
        )
    return graph._core


def announced(graph: Graph, progress: Progress) -> core.Graph:
    """For a function that uses the graph up, and so is the last that can tell its warnings."""
    for warning in core_of(graph).warnings:
        progress.warn(warning)
    return graph._core

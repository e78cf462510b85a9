"""Send a graph's rows down their lanes, each row exactly once, on several sessions."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from graphgen_cli.columns import Texts
from graphgen_cli.cypher import label_list, native_value, quoted
from graphgen_cli.database.client import TooLargeError
from graphgen_cli.database.datasets.batch_size import BatchSize
from graphgen_cli.database.datasets.plan import batch_words
from graphgen_cli.database.datasets.record import LANE, Record, RecordKeeper, TakenOverError
from graphgen_cli.database.values import as_parameter
from graphgen_cli.execution.disjoint import run_disjoint
from graphgen_cli.graph import Batch, Graph, Ids, Table
from graphgen_cli.progress import Progress

# The first write takes the lane's lock. The rows and the lane's count then commit together, and only if this
# run owns the lane and no earlier attempt got through.
_GUARD = (
    f"MATCH (lane:{LANE}) WHERE id(lane) = $lane SET lane.last_run = $run "
    "WITH lane WHERE lane.run = $run AND lane.done = $done SET lane.done = $done + $rows"
)
_UNKNOWN = -1
# Wide rows, such as embeddings, go fewer to a transaction.
_TRANSACTION_WORDS = 1 << 18

_Send = Callable[[Batch, Mapping[str, Any]], bool]
"""Sends these rows with the guard's parameters. True if this very attempt created them."""


class Sender:
    def __init__(
        self, keeper: RecordKeeper, record: Record, batch_size: BatchSize, sessions: int, progress: Progress
    ) -> None:
        assert record.plan is not None, "only a dataset that is loading has rows to send"
        self._keeper, self._client, self._record, self._plan = keeper, keeper.client, record, record.plan
        self._batch_size, self._sessions, self._progress = batch_size, sessions, progress
        self._done = [lane.done for lane in record.lanes]
        self._passed = [0] * len(record.lanes)
        """Each lane's rows in the windows before this one, whoever sent them."""
        self._neo4j_ids: Ids = np.empty(0, np.int64)
        self._given_ids: Ids | Texts | None = None

    def send_nodes(self, graph: Graph, own_labels: Sequence[Sequence[str]]) -> None:
        self._neo4j_ids, self._given_ids = np.full(graph.node_count, _UNKNOWN), graph.given_ids
        self._progress.begin("nodes", graph.node_count, self._record.nodes)
        has_text_ids = isinstance(graph.given_ids, Texts)
        rows, node_id = (_each_row(), "$ids[i]") if has_text_ids else (_each_row("ids"), "toInteger(ids[i])")
        for table, own in zip(graph.node_tables, own_labels, strict=True):
            node = f"{label_list([*table.labels, *own])} {_property_map(table, f'id: {node_id}')}"
            statement = f"{_GUARD} {rows} CREATE (n{node}) RETURN collect(id(n))"
            self._send_table(table, partial(self._create_nodes, statement, table))

    def send_edges(self, graph: Graph) -> int:
        """Returns the graph's number of edges, those of earlier runs included."""
        marker, count = self._record.marker, 0
        if graph.node_count and self._neo4j_ids.min() == _UNKNOWN:
            self._client.retrying(self._read_neo4j_ids)
        self._progress.begin("relationships", graph.expected_edge_count, self._record.relationships)
        for table in graph.edge_tables:
            # Neo4j gives a deleted node's id to a new one, but no new node gets the marker now.
            statement = (
                f"{_GUARD} {_each_row('sources', 'targets')} "
                f"MATCH (a:{marker}) WHERE id(a) = toInteger(sources[i]) "
                f"MATCH (b:{marker}) WHERE id(b) = toInteger(targets[i]) "
                f"CREATE (a)-[:{quoted(table.type)} {_property_map(table)}]->(b) RETURN count(*)"
            )
            count += self._send_table(table, partial(self._create_edges, statement, table))
        return count

    def _create_nodes(self, statement: str, table: Table, rows: Batch, guard: Mapping[str, Any]) -> bool:
        (nodes,) = rows.keys
        ids = nodes if self._given_ids is None else self._given_ids[nodes]
        packed = ids.tolist() if isinstance(ids, Texts) else _joined(ids)
        created = self._client.value(statement, **guard, ids=packed, **_parameters(table, rows))
        if created:
            self._neo4j_ids[nodes] = created
        return bool(created)

    def _create_edges(self, statement: str, table: Table, rows: Batch, guard: Mapping[str, Any]) -> bool:
        sources, targets = (_joined(self._neo4j_ids[end]) for end in rows.keys)
        parameters = _parameters(table, rows)
        return bool(self._client.value(statement, **guard, sources=sources, targets=targets, **parameters))

    def _send_table(self, table: Table, send: _Send) -> int:
        count = 0
        # The server is some fifty times slower than any model, so one thread generates.
        for window in self._plan.windows(table.batches):
            self._send_window(window, send)
            count += len(window)
        return count

    def _send_window(self, window: Batch, send: _Send) -> None:
        jobs, most = [], max(1, _TRANSACTION_WORDS * len(window) // batch_words(window))
        for lane, rows in enumerate(self._plan.rows_by_lane(window.keys[0], window.keys[-1])):
            if self._done[lane] < self._passed[lane] + len(rows):
                steps = self._send_lane(lane, window, rows, self._passed[lane], send, most)
                jobs.append((len(rows), lane, steps))
            self._passed[lane] += len(rows)
        # Longest first, so that no session is left alone with a long lane at the end.
        groups = self._plan.lanes
        run_disjoint([(groups[lane], steps) for _, lane, steps in sorted(jobs, reverse=True)], self._sessions)

    def _send_lane(
        self, lane: int, window: Batch, rows: Ids, passed: int, send: _Send, most: int
    ) -> Iterator[None]:
        """Yields after each transaction."""
        node = self._record.lanes[lane].node
        while left := passed + len(rows) - (done := self._done[lane]):
            # Equal transactions, so that the last is not a sliver.
            size = -(-left // -(-left // min(self._batch_size.rows, most)))
            guard = {"lane": node, "run": self._keeper.run, "done": done, "rows": size}
            try:
                created = send(window[rows[done - passed :][:size]], guard)
            except TooLargeError as error:
                self._batch_size.shrink_below(size, error)
                continue
            self._done[lane] = done + size if created else self._read_done(node)
            self._progress.advance(self._done[lane] - done)
            yield

    def _read_done(self, node: int) -> int:
        rows = self._client.run(
            f"MATCH (lane:{LANE} {{run: $run}}) WHERE id(lane) = $lane RETURN lane.done",
            lane=node,
            run=self._keeper.run,
        )
        if not rows:
            raise TakenOverError(self._record.name)
        return int(rows[0][0])

    def _read_neo4j_ids(self) -> None:
        """For the nodes that an earlier run made, or whose reply was lost."""
        given, marker = self._given_ids, self._record.marker
        if given is None:
            statement = f"MATCH (n:{marker}) WHERE 0 <= n.id <= $last RETURN toInteger(n.id), id(n)"
            for node, neo4j_id in self._client.stream(statement, last=len(self._neo4j_ids) - 1):
                self._neo4j_ids[node] = neo4j_id
            return
        numbers = {node_id: node for node, node_id in enumerate(given.tolist())}
        for node_id, neo4j_id in self._client.stream(f"MATCH (n:{marker}) RETURN n.id, id(n)"):
            if isinstance(node_id, int | str) and node_id in numbers:
                self._neo4j_ids[numbers[node_id]] = neo4j_id


def _joined(ids: Ids) -> str:
    """One string takes the client far less time than the driver's packing of a list."""
    return ",".join(map(str, ids.tolist()))


def _parameters(table: Table, rows: Batch) -> dict[str, Any]:
    return {
        f"property{place}": as_parameter(rows.properties[name], kind)
        for place, (name, kind) in enumerate(table.columns.items())
    }


def _each_row(*id_columns: str) -> str:
    lists = ", ".join(f"split(${name}, ',') AS {name}" for name in id_columns)
    return f"WITH {lists or 'lane'} UNWIND range(0, $rows - 1) AS i"


def _property_map(table: Table, *entries: str) -> str:
    properties = (
        f"{quoted(name)}: {native_value(f'$property{place}[i]', kind)}"
        for place, (name, kind) in enumerate(table.columns.items())
    )
    return "{" + ", ".join([*entries, *properties]) + "}"

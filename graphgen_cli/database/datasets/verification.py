"""Compare a dataset with its graph in bounded memory.

Rows come from the server in no particular order. Each side adds its rows' hashes into buckets, and only if
some buckets differ does a second pass collect their rows.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import repeat, takewhile
from typing import Any
from zlib import crc32

from graphgen_cli.columns import ITEM_TYPES, ColumnType
from graphgen_cli.database.client import Client
from graphgen_cli.database.datasets.constraints import own_labels
from graphgen_cli.database.datasets.record import Record, marker_label
from graphgen_cli.database.values import as_the_driver_spells, as_zoned, from_driver
from graphgen_cli.graph import Batch, Graph, Table
from graphgen_cli.progress import Progress

MAX_DIFFERENCES = 10
_SHOWN_CHARACTERS = 200
_BUCKETS = 1 << 16
_SUSPECT_ROWS = 100_000
_REPORT_EVERY = 10_000
_PLAIN_TYPES = {*ITEM_TYPES, *ITEM_TYPES.values()}

_Rows = Callable[[], Iterator[tuple[str, str]]]
"""Yields what each row is, such as "node 3", and everything else about it."""


def find_differences(client: Client, record: Record, graph: Graph, progress: Progress) -> list[str]:
    """The first few, nodes before relationships."""
    progress.begin("nodes to verify", record.nodes)
    differences = _compare(
        lambda: _generated_nodes(graph, record.name), lambda: _stored_nodes(client, record), progress
    )
    if len(differences) < MAX_DIFFERENCES:
        progress.begin("relationships to verify", record.relationships)
        differences += _compare(
            lambda: _generated_edges(graph), lambda: _stored_edges(client, record), progress
        )
    return differences[:MAX_DIFFERENCES]


def _compare(expected: _Rows, stored: _Rows, progress: Progress) -> list[str]:
    sums, count = [0] * _BUCKETS, 0
    for row in expected():
        sums[_bucket(row)] += hash(row)
        count += 1
    for number, row in enumerate(stored(), 1):
        sums[_bucket(row)] -= hash(row)
        if not number % _REPORT_EVERY:
            progress.advance(_REPORT_EVERY)
    if not any(sums):
        return []

    # As many of the buckets that the graph reaches first as fit in memory.
    most = max(MAX_DIFFERENCES, _SUSPECT_ROWS * _BUCKETS // max(count, 1))
    suspects: set[int] = set()
    room = _SUSPECT_ROWS
    surplus: Counter[tuple[str, str]] = Counter()
    for rows, sign in ((expected, -1), (stored, 1)):
        for row in rows():
            bucket = _bucket(row)
            if sums[bucket] and len(suspects) < most:
                suspects.add(bucket)
            # However many extra rows the server has, only so many are kept.
            if bucket in suspects and (sign < 0 or row in surplus or (room := room - 1) >= 0):
                surplus[row] += sign
    return list(_describe(surplus)) or ["the data changed while it was read"]


def _bucket(row: tuple[str, str]) -> int:
    # Unlike hash(), it is the same in every process, and so are the differences that are named.
    return crc32(row[0].encode()) % _BUCKETS


def _describe(surplus: Counter[tuple[str, str]]) -> Iterator[str]:
    extra = {what: details for (what, details), count in surplus.items() if count > 0}
    for (what, details), count in surplus.items():
        if count < 0 and what in extra:
            stored = extra.pop(what)
            # In a long row, show the part that differs.
            alike = sum(1 for _ in takewhile(bool, map(str.__eq__, stored, details)))
            skipped = max(0, alike - _SHOWN_CHARACTERS // 2)
            shown = [
                f"{'…' * bool(skipped)}{text[skipped:][:_SHOWN_CHARACTERS]}" for text in (stored, details)
            ]
            yield f"{what} has {shown[0]}, and should have {shown[1]}"
        elif count < 0:
            yield f"{what} is missing"
    for what in extra:
        yield f"{what} is one too many"


def _node(node: Any, labels: list[str], properties: dict[str, Any]) -> tuple[str, str]:
    return f"node {node!r}", f"labels {labels} and {_details(properties)}"


def _edge(source: Any, kind: str, target: Any, properties: dict[str, Any]) -> tuple[str, str]:
    return f"relationship ({source!r})-[:{kind}]->({target!r})", _details(properties)


def _details(properties: dict[str, Any]) -> str:
    # repr tells 1 from 1.0 and from "1".
    return f"properties {dict(sorted(properties.items()))}" if properties else "no properties"


class _Literal(str):
    """Shown without quotes, so that it differs from any text."""

    def __repr__(self) -> str:
        return str(self)


def _comparable(kind: ColumnType | None, value: Any) -> Any:
    if kind in _PLAIN_TYPES:
        return value
    if kind is ColumnType.DATETIME:
        kind, value = ColumnType.ZONED_DATETIME, as_zoned(value)
    elif kind and isinstance(value, str):
        value = as_the_driver_spells(value, kind)
    return _Literal(f"{kind.value} {value}" if kind else repr(value))


def _property_rows(table: Table, batch: Batch) -> Iterator[dict[str, Any]]:
    if not table.columns:
        return repeat({}, len(batch))
    columns = [
        [None if value is None else _comparable(kind, value) for value in batch.properties[name].tolist()]
        for name, kind in table.columns.items()
    ]
    return (
        {name: value for name, value in zip(table.columns, row, strict=True) if value is not None}
        for row in zip(*columns, strict=True)
    )


def _stored_properties(properties: dict[str, Any]) -> dict[str, Any]:
    return {name: _comparable(*from_driver(value)) for name, value in properties.items()}


def _generated_nodes(graph: Graph, dataset: str) -> Iterator[tuple[str, str]]:
    for table, (_, *scope) in zip(graph.node_tables, own_labels(graph, dataset), strict=True):
        labels = sorted([*table.labels, *scope])
        for batch in table.batches:
            yield from map(_node, graph.ids_of(batch.ids), repeat(labels), _property_rows(table, batch))


def _generated_edges(graph: Graph) -> Iterator[tuple[str, str]]:
    for table in graph.edge_tables:
        for batch in table.batches:
            sources, targets = graph.ids_of(batch.sources), graph.ids_of(batch.targets)
            yield from map(_edge, sources, repeat(table.type), targets, _property_rows(table, batch))


def _stored_nodes(client: Client, record: Record) -> Iterator[tuple[str, str]]:
    marker = {marker_label(record.name)}
    for labels, properties in client.stream(f"MATCH (n:{record.marker}) RETURN labels(n), properties(n)"):
        yield _node(properties.pop("id", None), sorted(set(labels) - marker), _stored_properties(properties))


def _stored_edges(client: Client, record: Record) -> Iterator[tuple[str, str]]:
    """A relationship with an end outside the dataset is someone else's."""
    statement = (
        f"MATCH (a:{record.marker})-[r]->(b:{record.marker}) RETURN a.id, type(r), b.id, properties(r)"
    )
    for source, kind, target, properties in client.stream(statement):
        yield _edge(source, kind, target, _stored_properties(properties))

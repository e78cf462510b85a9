"""Read a database's nodes and relationships. Nothing is written, and rows come a page at a time."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import neo4j
import numpy as np

from graphgen_cli.columns import ITEM_TYPES, Column, ColumnType, column_of
from graphgen_cli.cypher import quoted
from graphgen_cli.database.client import Client
from graphgen_cli.database.datasets.record import LANE, RECORD, RESERVED_PREFIX
from graphgen_cli.database.values import as_zoned, from_driver
from graphgen_cli.names import suggestion
from graphgen_cli.progress import Progress
from graphgen_cli.readers.assembly import usable_ids
from graphgen_cli.readers.files import UnreadableError
from graphgen_cli.readers.groups import Contents, Gatherer, Group
from graphgen_cli.readers.options import TEXT_OPTIONS, Reading

PAGE_ROWS = 10_000
_Tagged = Iterable[tuple[tuple[str, ...], Sequence[int], int, Mapping[str, Any]]]


def read_database(
    client: Client, reading: Reading, progress: Progress, warn: Callable[[str], None]
) -> tuple[Contents, Reading]:
    """Also gives the options to assemble it with, which take the ids from `id` where that can be."""
    reading.refuse("a database", *TEXT_OPTIONS, "encoding", "node_file", "format")
    nodes, edges = client.retrying(lambda: _scan(client, reading, progress))
    known = np.concatenate([np.empty(0, np.int64), *(np.asarray(group.keys[0]) for group in nodes)])
    whole = [group[np.flatnonzero(np.isin(np.array(group.keys), known).all(axis=0))] for group in edges]
    if late := sum(map(len, edges)) - sum(map(len, whole)):
        warn(f"gained {late:,} relationships to new nodes while it was read. They were left out.")
    if reading.id_property is None and usable_ids([group.columns.get("id") for group in nodes]) is not None:
        reading = replace(reading, id_property="id")
    return _in_order(nodes, whole, reading.id_property), reading


def _scan(client: Client, reading: Reading, progress: Progress) -> tuple[list[Group], list[Group]]:
    with client.reading_session(fetch_size=PAGE_ROWS) as session:
        for option, wanted, procedure in (
            ("label", reading.only_labels, "db.labels"),
            ("type", reading.only_types, "db.relationshipTypes"),
        ):
            names = session.run(f"CALL {procedure}()").value() if wanted else []
            for name in (name for name in wanted if name not in names):
                raise UnreadableError(
                    f"it has no {option} {name!r} for --only-{option}.{suggestion(name, names)}"
                )
        chosen = f"({'|'.join(map(quoted, reading.only_labels))})&" if reading.only_labels else ""
        labels, types = (
            f":{chosen}!{RECORD}&!{LANE}",
            ":" * bool(reading.only_types) + "|".join(map(quoted, reading.only_types)),
        )

        def rows(what: str, pattern: str, columns: str) -> Iterator[neo4j.Record]:
            progress.begin(f"{what} to read", session.run(f"MATCH {pattern} RETURN count(*)").value()[0])
            for number, record in enumerate(session.run(f"MATCH {pattern} RETURN {columns}"), 1):
                if not number % PAGE_ROWS:
                    client.require_open()
                    progress.advance(PAGE_ROWS)
                yield record

        nodes = _groups(_nodes(rows("nodes", f"(n{labels})", "id(n), labels(n), properties(n)")), reading)
        columns = "id(a), id(b), id(r), type(r), properties(r)" + ", elementId(r)" * bool(reading.element_id)
        edges = _edges(
            rows("relationships", f"(a{labels})-[r{types}]->(b{labels})", columns), reading.element_id
        )
        return nodes, _groups(edges, reading)


def _nodes(records: Iterable[neo4j.Record]) -> _Tagged:
    for node, labels, properties in records:
        yield (
            tuple(sorted(label for label in labels if not label.startswith(RESERVED_PREFIX))),
            [node],
            node,
            properties,
        )


def _edges(records: Iterable[neo4j.Record], id_name: str | None) -> _Tagged:
    for source, target, number, kind, properties, *element_id in records:
        if id_name in properties:
            raise UnreadableError(
                f"a relationship has the property {id_name!r} already. Choose another --element-id."
            )
        yield (
            (kind,),
            [source, target],
            number,
            (properties | {id_name: element_id[0]} if id_name else properties),
        )


def _groups(rows: _Tagged, reading: Reading) -> list[Group]:
    gatherer = Gatherer(_joint_type)
    for tags, keys, number, properties in rows:
        gatherer.add(
            tags, keys, number, {name: _typed(name, properties[name], reading) for name in sorted(properties)}
        )
    return [
        Group(each.tags, tuple(map(np.asarray, each.keys)), dict(sorted(each.columns(_converted).items())))[
            np.argsort(each.lines)
        ]
        for each in gatherer
    ]


def _typed(name: str, value: Any, reading: Reading) -> tuple[ColumnType, Any]:
    if reading.skips(name):
        return ColumnType.BOOLEAN, False
    kind, plain = from_driver(value)
    if kind is None or reading.type_of(name) not in (None, kind):
        raise UnreadableError(
            f"its property {name!r} has the value {value!r:.60}, whose type graphgen cannot hold or convert. "
            f"Add --column-type {name}=skip."
        )
    return kind, plain


def _joint_type(kind: ColumnType, values: list[Any], other: ColumnType, value: Any) -> ColumnType | None:
    """An empty list has no type of its own, and a time in UTC is one in a zone too."""
    if kind in ITEM_TYPES and other in ITEM_TYPES:
        return kind if not value else None if any(values) else other
    return (
        ColumnType.ZONED_DATETIME
        if {kind, other} == {ColumnType.DATETIME, ColumnType.ZONED_DATETIME}
        else None
    )


def _converted(name: str, kind: ColumnType, values: list[Any], lines: Sequence[int]) -> Column:
    if kind is ColumnType.ZONED_DATETIME:
        values = [value if isinstance(value, str) else as_zoned(value) for value in values]
    return column_of(values, kind)


def _in_order(nodes: list[Group], edges: list[Group], id_property: str | None) -> Contents:
    """By labels, types and ids, so that a seed gives the same sample wherever the server has put the rows."""

    def by_id(group: Group) -> Group:
        ids = usable_ids([group.columns.get(id_property or "")])
        return group if ids is None else group[np.argsort(np.array(ids.tolist(), object), kind="stable")]

    nodes = sorted(map(by_id, nodes), key=lambda group: group.tags)
    stored = np.concatenate([np.empty(0, np.int64), *(np.asarray(group.keys[0]) for group in nodes)])
    order = stored.argsort()

    def by_ends(group: Group) -> Group:
        return group[
            np.lexsort(
                [order[stored.searchsorted(np.asarray(end), sorter=order)] for end in reversed(group.keys)]
            )
        ]

    return Contents(nodes, sorted(map(by_ends, edges), key=lambda group: group.tags), directed=True)

"""Compare a graph with what a server holds, by none of graphgen's own conversions."""

from collections import Counter

from neo4j import spatial

from graphgen_cli.columns import ColumnType
from tests.graphs import records

_SRIDS = {
    ColumnType.POINT: 4326,
    ColumnType.POINT_3D: 4979,
    ColumnType.CARTESIAN_POINT: 7203,
    ColumnType.CARTESIAN_POINT_3D: 9157,
}
_CLASSES = {
    ColumnType.ZONED_DATETIME: "DateTime",
    ColumnType.LOCAL_DATETIME: "DateTime",
    ColumnType.TIME: "Time",
    ColumnType.LOCAL_TIME: "Time",
    ColumnType.DURATION: "Duration",
}


def generated(graph):
    # Only numbers change their type from one table to the next in the tests' graphs.
    kinds = {name: kind for table in graph.tables for name, kind in table.columns.items()}

    def expected(properties):
        return {name: _expected(value, kinds[name]) for name, value in properties.items()}

    nodes, edges = records(graph)
    return (
        Counter(_key(labels, {"id": node, **expected(values)}) for node, labels, values in nodes),
        Counter(_key([source, kind, target], expected(values)) for source, kind, target, values in edges),
    )


def held(database):
    """Everything but graphgen's own marks, and the nodes that a test has marked as someone else's."""

    def stored(properties):
        return {name: _stored(value) for name, value in properties.items()}

    nodes = database.driver.execute_query(
        "MATCH (n) WHERE n.theirs IS NULL AND NOT n:_GraphgenDataset "
        "RETURN [label IN labels(n) WHERE NOT label STARTS WITH '_Graphgen'], properties(n)"
    )
    edges = database.driver.execute_query(
        "MATCH (a)-[r]->(b) WHERE a.theirs IS NULL AND b.theirs IS NULL "
        "RETURN [a.id, type(r), b.id], properties(r)"
    )
    return (
        Counter(_key(sorted(labels), stored(values)) for labels, values in nodes.records),
        Counter(_key(identity, stored(values)) for identity, values in edges.records),
    )


def _expected(value, kind):
    if kind in _SRIDS:
        return _SRIDS[kind], *value
    if kind is ColumnType.DATE:
        return "Date", value.isoformat()
    if kind is ColumnType.DATETIME:
        return "DateTime", f"{value.isoformat(timespec='microseconds')}000+00:00"
    return (_CLASSES[kind], value) if kind in _CLASSES else value


def _stored(value):
    if isinstance(value, spatial.Point):
        return value.srid, *value
    if not hasattr(value, "iso_format"):
        return value
    zone = getattr(getattr(value, "tzinfo", None), "zone", None)
    return type(value).__name__, value.iso_format() + (f"[{zone}]" if zone and "/" in zone else "")


def indexed_labels(database):
    rows = database.query("SHOW RANGE INDEXES YIELD labelsOrTypes, properties WHERE properties = ['id']")
    return {row["labelsOrTypes"][0] for row in rows}


def _key(identity, properties):
    """As text, so that 1 differs from 1.0 and from "1", 0.0 from -0.0, and NaN equals itself."""
    return repr((identity, sorted(properties.items())))

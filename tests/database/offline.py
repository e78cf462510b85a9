"""A graph that is hard on the offline formats, and a way to compare it with what a server holds."""

import math
from collections import Counter

from graphgen_cli.columns import ColumnType
from graphgen_cli.graph import Graph
from tests.graphs import edge_table, node_table

INTEGERS = [0, -1, 2**63 - 1, -(2**63), 2**53 + 1, 7]
FLOATS = [0.1, -0.0, 5e-324, 1.7976931348623157e308, math.nan, -math.inf]
LISTS = [[value, math.inf, 1e22] for value in FLOATS]
LABELS = (
    "Person",
    "two words",
    " padded ",
    "a`b",
    "a:b=c,d",
    'it\'s "so" // or /* not',
    "Größe 🙂",
    "$x {y}",
)
TYPES = ("KNOWS", " a`b;c, \"d\" 'e' // é🙂 ")


def awkward_graph():
    """Several tables, every column type at its extremes, a loop, parallel edges and a node with no label."""
    columns = {"count": INTEGERS, 'a: `b`, "c" é': FLOATS, "list[]": LISTS}
    edges = [(0, 1), (0, 1), (2, 2), (6, 0), (3, 8), (7, 5)]
    graph = Graph(
        (
            node_table(range(6), columns, labels=LABELS),
            node_table(range(6, 8), {"count": [1.0, 2.0], "one": [[1.0], [2.0]]}, labels=("Person", "Other")),
            node_table(range(8, 10), labels=()),
            node_table(range(10, 10), labels=("Nobody",)),
        ),
        (
            edge_table(edges, columns | {"id": INTEGERS}, type=TYPES[1]),
            edge_table([(1, 0), (8, 7)], type=TYPES[0]),
            edge_table([(4, 5)], {"weight": [2.5]}, type=TYPES[0]),
            edge_table([], type="NEVER"),
        ),
        directed=True,
    )
    assert set(graph.node_tables[0].columns.values()) == set(ColumnType), "give the new type a column here"
    return graph


def generated(graph):
    nodes, edges = Counter(), Counter()
    for table in graph.node_tables:
        for batch in table.batches:
            for properties in _rows({"id": batch.ids, **batch.properties}, len(batch)):
                nodes[_key(sorted(table.labels), properties)] += 1
    for table in graph.edge_tables:
        for batch in table.batches:
            ends = zip(batch.sources.tolist(), batch.targets.tolist(), strict=True)
            for (source, target), properties in zip(ends, _rows(batch.properties, len(batch)), strict=True):
                edges[_key([source, table.type, target], properties)] += 1
    return nodes, edges


def held(database):
    """Everything but the nodes that a test has marked as someone else's."""
    nodes = database.query("MATCH (n) WHERE n.theirs IS NULL RETURN labels(n) AS l, properties(n) AS p")
    edges = database.query(
        "MATCH (a)-[r]->(b) WHERE a.theirs IS NULL AND b.theirs IS NULL "
        "RETURN [a.id, type(r), b.id] AS e, properties(r) AS p"
    )
    return (
        Counter(_key(sorted(row["l"]), row["p"]) for row in nodes),
        Counter(_key(row["e"], row["p"]) for row in edges),
    )


def indexed_labels(database):
    rows = database.query("SHOW RANGE INDEXES YIELD labelsOrTypes, properties WHERE properties = ['id']")
    return {row["labelsOrTypes"][0] for row in rows}


def _rows(columns, count):
    lists = {name: column.tolist() for name, column in columns.items()}
    return ({name: values[row] for name, values in lists.items()} for row in range(count))


def _key(identity, properties):
    """As text, so that 1 differs from 1.0 and from "1", 0.0 from -0.0, and NaN equals itself."""
    return repr((identity, sorted(properties.items())))

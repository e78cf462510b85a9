"""A graph that is hard on every format and on the loader."""

import math
from dataclasses import replace
from datetime import date, datetime

from graphgen_cli.columns import ColumnType, Texts
from graphgen_cli.graph import Graph
from tests.graphs import edge_table, node_table

INTEGERS = [0, -1, 2**63 - 1, -(2**63), 2**53 + 1, 7]
FLOATS = [0.1, -0.0, 5e-324, 1.7976931348623157e308, math.nan, -math.inf]
LISTS = [[value, math.inf, 1e22] for value in FLOATS]
TEXTS = [
    'it\'s "so", or; not',
    "two\nlines\r\nand\ra\ttab",
    '\\u0041 \\" \\n \\',
    "<&> &amp; ]]> é🙂",
    " ~t~e|~ $x `{y}` // /* ",
    "",
]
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
IDS = ["Alice", "007", "NA", "7", "two words", 'a,"b"', "é🙂|~", "#1", "it's", "null"]


def typed_columns(importable=False):
    """Six values of every type, some missing. The import tool takes no empty list and no ; in a list."""
    days = [date(1, 1, 1), date(1969, 12, 31), None, date(2024, 2, 29), date(9999, 12, 31), date(1970, 1, 1)]
    instants = [datetime(1969, 12, 31, 23, 59, 59, 999999), None, datetime(9999, 12, 31, 23, 59, 59)]
    items = [text.replace(";", "") if importable else text for text in TEXTS]
    values = {
        ColumnType.INTEGER: [None, *INTEGERS[1:]],
        ColumnType.FLOAT: [*FLOATS[:5], None],
        ColumnType.BOOLEAN: [True, False, None] * 2,
        ColumnType.TEXT: TEXTS,
        ColumnType.DATE: days,
        ColumnType.DATETIME: [*instants, datetime(2, 1, 1), datetime(2024, 6, 1, 12, 0, 0, 1000), None],
        ColumnType.POINT: [[-180.0, 90.0], [13.4, 1e-07], None] * 2,
        ColumnType.POINT_3D: [[13.4, 52.5, -3.0], None] * 3,
        ColumnType.CARTESIAN_POINT: [None, [1e22, -0.5]] * 3,
        ColumnType.CARTESIAN_POINT_3D: [[1.0, 2.0, 3.0]] * 6,
        ColumnType.INTEGER_LIST: [INTEGERS, [], None, [1], [0, 0], [-5]],
        ColumnType.FLOAT_LIST: [None, [0.5], [], [1e-05, -2.0, 3.25], [], []],
        ColumnType.BOOLEAN_LIST: [[True], [False, True], [], None, None, [False]],
        ColumnType.TEXT_LIST: [items[:5], ["a"], None, ["", "b"], [], ["007", "c"]],
        ColumnType.ZONED_DATETIME: [
            "2024-06-01T12:00:00.000000001+02:00[Europe/Berlin]",
            "2024-06-01T12:00:00.000000000-03:30",
            None,
        ]
        * 2,
        ColumnType.LOCAL_DATETIME: ["2024-06-01T12:00:00.500000000", None] * 3,
        ColumnType.TIME: ["12:00:00.000000000+01:00", None] * 3,
        ColumnType.LOCAL_TIME: [None, "23:59:59.999999999"] * 3,
        ColumnType.DURATION: ["P1Y2M3DT4H5M6.5S", "PT-1S", None] * 2,
    }
    assert set(values) == set(ColumnType), "give the new type a column here"
    if importable:
        values = {
            kind: [None if value == [] else value for value in column] for kind, column in values.items()
        }
    columns = {f"some {kind.value}": (kind, column) for kind, column in values.items()}
    return columns | {"note": (ColumnType.TEXT, [None, "", "null", None, "-1", "x"])}


def typed_graph(text_ids=False):
    """One table each, with every type."""
    edges = [(0, 1), (0, 2), (2, 2), (5, 0), (3, 4), (4, 5)]
    tables = (
        node_table(range(6), typed_columns(), batch_rows=4),
        edge_table(edges, typed_columns(), batch_rows=5),
    )
    return Graph(tables[:1], tables[1:], directed=True, given_ids=Texts.of(IDS[:6]) if text_ids else None)


def awkward_graph(text_ids=False, importable=False):
    """Several tables, every column type at its extremes, a loop, parallel edges and a node with no label."""
    columns = {"count": INTEGERS, 'a: `b`, "c" é': FLOATS, "list[]": LISTS, **typed_columns(importable)}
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
    return replace(graph, given_ids=Texts.of(IDS)) if text_ids else graph

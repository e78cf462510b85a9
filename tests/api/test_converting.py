import itertools
import re
from datetime import UTC, date, datetime, timedelta, timezone

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import graphgen_cli as gg
from graphgen_cli.api.graph import core_of
from tests.awkward import typed_graph
from tests.graphs import records


def rows(graph):
    """In an order and a form that can be compared, NaN included."""
    return [
        sorted(repr((*row[:-1], sorted(row[-1].items()))) for row in table)
        for table in records(core_of(graph))
    ]


def pairs_of(graph):
    return [(source, target) for source, _, target, _ in records(core_of(graph))[1]]


@pytest.mark.parametrize(
    "graph",
    [
        gg.Graph(typed_graph()),
        gg.Graph(typed_graph(text_ids=True)),
        gg.from_schema("social", scale_factor=0.02, seed=1),
    ],
)
def test_a_graph_comes_back_from_networkx_and_from_arrow(graph):
    nodes, edges = graph.to_arrow()
    assert rows(gg.from_networkx(graph.to_networkx())) == rows(graph)
    assert rows(gg.from_tables(edges, nodes=nodes, directed=True)) == rows(graph)


def test_networkxs_own_graphs_keep_their_attributes():
    for original in (
        nx.karate_club_graph(),
        nx.les_miserables_graph(),
        nx.MultiDiGraph([(3, 1), (3, 1), (1, 3)]),
    ):
        original.graph.clear()
        again = gg.from_networkx(original).to_networkx()
        assert type(again) is type(original)
        assert nx.utils.graphs_equal(again, original)


def test_ids_of_another_kind_become_text_with_a_warning():
    graph = gg.from_networkx(nx.grid_2d_graph(1, 2))
    assert pairs_of(graph) == [("(0, 0)", "(0, 1)")]
    assert "now text" in graph.warnings[0]


@pytest.mark.parametrize(
    ("values", "kinds", "expected"),
    [
        ([1, 0.5, None], ["float"], [1.0, 0.5, None]),
        ([np.float32(0.5), np.int8(2)], ["float"], [0.5, 2.0]),
        ([2**53 + 1, 0.5], ["integer", "float"], None),
        ([0.5, 2**53 + 1], ["float", "integer"], None),
        ([True, 1], ["boolean", "integer"], None),
        ([[], (1, 2), np.array([0.5])], ["float list"], [[], [1.0, 2.0], [0.5]]),
        ([np.datetime64("2020-01-02")], ["date"], [date(2020, 1, 2)]),
        ([np.datetime64("2020-01-02T03", "ns")], ["local datetime"], [datetime(2020, 1, 2, 3)]),
        ([pd.Timestamp(0), pd.NaT, pd.NA], ["local datetime"], [datetime(1970, 1, 1), None, None]),
        ([pd.Timestamp(1)], ["local datetime"], ["1970-01-01T00:00:00.000000001"]),
        (
            [datetime(2020, 1, 1, 1, tzinfo=timezone(timedelta(hours=1)))],
            ["datetime"],
            [datetime(2020, 1, 1, tzinfo=UTC)],
        ),
    ],
)
def test_attributes_get_a_type_that_loses_nothing(values, kinds, expected):
    original = nx.Graph()
    original.add_nodes_from((node, {"x": value}) for node, value in enumerate(values))
    graph = gg.from_networkx(original)
    assert [table.columns["x"].value for table in core_of(graph).node_tables] == kinds
    assert repr([value for _, value in graph.to_networkx().nodes(data="x")]) == repr(expected or values)


def test_pandas_frames_give_labels_types_gaps_and_isolated_nodes():
    nodes = pd.DataFrame({"id": ["a", "b", "c"], "labels": ["P;Q", "P", "P"], "age": pd.array([1, None, 3])})
    edges = pd.DataFrame({"From": ["x", "a", "b"], "To": ["x", "b", "a"], "w": [0.0, 0.5, np.nan]})
    edges["type"] = pd.Categorical(["R", "R", "S"])
    chosen = edges[edges.From != "x"].copy()
    graph = gg.from_tables(chosen, nodes=nodes.set_index("id"), directed=True)
    assert records(core_of(graph)) == (
        [("a", ["P", "Q"], {"age": 1}), ("b", ["P"], {}), ("c", ["P"], {"age": 3})],
        [("a", "R", "b", {"w": 0.5}), ("b", "S", "a", {})],
    )


def test_columns_may_have_any_names_and_a_named_index_goes_before_a_column_name():
    edges = pd.DataFrame(
        {"payer": [1.0, 2.0], "payee": [2, 1], "type": ["a", "b"], "lag": pd.to_timedelta([1, 2])}
    )
    nodes = pd.DataFrame({"name": ["A", "B"], "user": [1, 2]})
    options = {"source": "payer", "target": "payee", "column_types": {"type": "text", "lag": "skip"}}
    named = gg.from_tables(edges, nodes=nodes, id="user", **options)
    indexed = gg.from_tables(edges.set_index("payer", drop=False), nodes=nodes.set_index("user"), **options)
    assert (
        records(core_of(named))
        == records(core_of(indexed))
        == (
            [(1, ["Node"], {"name": "A"}), (2, ["Node"], {"name": "B"})],
            [(1, "LINK", 2, {"type": "a"}), (2, "LINK", 1, {"type": "b"})],
        )
    )
    assert pairs_of(gg.from_pairs(np.array([[1.0, 2.0]]))) == [(1, 2)]


def test_a_time_with_no_zone_stays_one_everywhere(tmp_path):
    times = [datetime(2024, 1, 1, 10), None]
    graph = gg.from_tables(pd.DataFrame({"source": [0, 1], "target": [1, 2], "t": pd.to_datetime(times)}))
    gg.write(graph, tmp_path / "g.parquet")
    assert pq.read_table(tmp_path / "g.parquet/edges/LINK.parquet")["t"].to_pylist() == times
    assert (
        next(graph.edge_batches()).properties["t"].tolist() == graph.to_arrow()[1]["t"].to_pylist() == times
    )
    assert graph.to_igraph().es["t"] == times
    assert rows(gg.read(tmp_path / "g.parquet")) == rows(graph) == rows(gg.from_networkx(graph.to_networkx()))


def test_a_graph_does_not_follow_later_changes_to_its_tables():
    ends = np.array([[0, 1], [1, 2]])
    graphs = gg.from_tables({"source": ends[0], "target": ends[1]}), gg.from_pairs(ends)
    ends[:] = 0
    assert [*map(pairs_of, graphs)] == [[(0, 1), (1, 2)]] * 2


def test_empty_sources_make_empty_graphs():
    tables = gg.from_tables(pd.DataFrame({"source": [], "target": []}), nodes={"id": [4]})
    graphs = tables, gg.from_pairs([]), gg.from_pairs([], n=3), gg.from_networkx(nx.Graph())
    assert [(graph.node_count, pairs_of(graph)) for graph in graphs] == [(1, []), (0, []), (3, []), (0, [])]


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(st.tuples(st.integers(-2, 3), st.integers(-2, 3))), st.booleans(), st.integers(0, 8))
def test_pairs_are_cut_where_networkx_reaches_m_edges(pairs, directed, m):
    slow, kept, rest = nx.DiGraph() if directed else nx.Graph(), [], iter(pairs)
    while len(kept) < m and (pair := next(rest, None)):
        kept += [] if slow.has_edge(*pair) else [pair]
        slow.add_edge(*pair)
    graph = gg.from_pairs(stream := iter(pairs), directed=directed, m=m)
    assert (pairs_of(graph), graph.directed, list(stream)) == (kept, directed, list(rest))
    assert any("distinct" in warning for warning in graph.warnings) == (len(kept) < m)
    assert pairs_of(gg.from_pairs(pairs)) == pairs


def one_node(**attributes):
    graph = nx.Graph()
    graph.add_node("n", **attributes)
    return graph


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: gg.from_pairs(itertools.cycle([(0, 1), (1, 0)]), m=2), "1,000,000 repeats in a row"),
        (lambda: gg.from_pairs([(0, 1), (1, 2, 0.5)]), "item 2 is (1, 2, 0.5)"),
        (lambda: gg.from_pairs(["ab"]), "item 1 is 'ab'"),
        (lambda: gg.from_pairs([(0, 3)], n=3), "from 0 to 2"),
        (lambda: gg.from_pairs([], m=-1), "m must be"),
        (lambda: gg.from_pairs([], n=10**13), "memory"),
        (lambda: gg.from_pairs([(0, float("nan"))]), "None or NaN"),
        (lambda: gg.from_pairs([("a", "")]), "1 to 1,000 bytes"),
        (lambda: gg.from_pairs([("a", "\ud800")]), "not valid Unicode"),
        (lambda: gg.from_networkx([(0, 1)]), "Use from_pairs()"),
        (lambda: gg.from_networkx(nx.Graph([(1, "1")])), "listed twice"),
        (lambda: gg.from_networkx(nx.Graph([(0, 1, {2: 3})])), "as text, got 2"),
        (lambda: gg.from_networkx(one_node(x={1, 2})), "the attribute 'x' of 'n' is {1, 2}"),
        (lambda: gg.from_networkx(one_node(x=2**63)), "no property type holds"),
        (lambda: gg.from_networkx(one_node(x=[1, "a"])), "no property type holds"),
        (lambda: gg.from_networkx(one_node(x=pd.Timestamp(1, tz="UTC"))), "no property type holds"),
        (lambda: gg.from_tables({"a": [1], "b": [2]}), "with source="),
        (
            lambda: gg.from_tables(pd.DataFrame({"source": [1, "a"], "target": [1, 2]})),
            "one type in each column",
        ),
        (lambda: gg.from_tables(pa.table({"source": [1, None], "target": [1, 2]})), "missing in some rows"),
        (lambda: gg.from_tables({"source": ["a" * 1001], "target": ["b"]}), "1 to 1,000 bytes"),
        (lambda: gg.from_tables({"source": [1], "target": [2]}, nodes={"key": [1]}), "with id="),
        (
            lambda: gg.from_tables({"source": [1], "target": [2]}, nodes={"name": ["A"]}),
            "no edge has an end among",
        ),
        (lambda: gg.from_tables({"source": [1.5], "target": [2]}), "of the type float"),
        (lambda: gg.from_tables([(1, 2)]), "an Arrow table, got list"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(gg.InputError, match=re.escape(message)):
        call()

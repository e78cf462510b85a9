"""Every type of value in every file format, read back by other people's readers."""

import json
import re
import sys
import tracemalloc
from datetime import UTC, date, datetime

import igraph
import networkx as nx
import pyarrow.parquet as pq
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from graphgen_cli.columns import ITEM_TYPES, POINT_AXES, ColumnType
from graphgen_cli.errors import InputError
from tests.awkward import IDS, typed_columns, typed_graph
from tests.core import from_schema, generate, write
from tests.graphs import edge_table, graph_of, node_table, records
from tests.running import assert_fails, graphgen
from tests.writers.reading import contents, csv_rows

COLUMNS = typed_columns()
FIELD = re.compile(r'"(?:[^"\\]|\\.)*"|[^ ]+')


def as_text(value, kind):
    """What docs/formats.md says."""
    if kind is ColumnType.TEXT_LIST:
        return json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    if isinstance(value, list):
        return ";".join(as_text(item, ITEM_TYPES.get(kind)) for item in value)
    if isinstance(value, date):
        return value.isoformat() + "Z" * isinstance(value, datetime)
    return value if isinstance(value, str) else json.dumps(value)


def with_texts(texts):
    edges = edge_table([(0, 0)] * len(texts), {"t": (ColumnType.TEXT, texts)}, batch_rows=5)
    return graph_of(node_table(range(1)), edges)


def test_csv(tmp_path):
    write(typed_graph(text_ids=True), tmp_path / "g.csv")
    header, *rows = csv_rows(tmp_path / "g.nodes.csv")
    assert (header, [row[0] for row in rows]) == (["id", *COLUMNS], IDS[:6])
    for place, (kind, values) in enumerate(COLUMNS.values(), 1):
        assert [row[place] for row in rows] == ["" if v is None else as_text(v, kind) for v in values]


def test_csv_tells_an_empty_text_from_a_missing_one(tmp_path):
    write(with_texts(["", None]), tmp_path / "g.csv")
    assert (tmp_path / "g.csv").read_text() == 'source,target,t\n0,0,""\n0,0,\n'


def test_edge_list(tmp_path):
    graph = typed_graph(text_ids=True)
    write(graph, tmp_path / "g.txt")
    rows = [FIELD.findall(line) for line in (tmp_path / "g.txt").read_text().split("\n")[:-1]]
    assert [row[0] for row in rows] == ["Alice", "Alice", "NA", '"a,\\"b\\""', "7", '"two words"']
    for place, (kind, values) in enumerate(COLUMNS.values(), 2):
        cells = [row[place] for row in rows]
        read = [None if cell == "null" else json.loads(cell) if cell[0] == '"' else cell for cell in cells]
        assert read == [None if value is None else as_text(value, kind) for value in values]


def test_graphml(tmp_path):
    write(typed_graph(text_ids=True), path := tmp_path / "g.graphml")
    nodes = nx.read_graphml(path).nodes
    assert list(nodes) == IDS[:6]
    for name, (kind, values) in COLUMNS.items():
        is_native = kind in ITEM_TYPES.values()
        expected = [value if is_native or value is None else as_text(value, kind) for value in values]
        assert repr([data.get(name) for data in nodes.values()]) == repr(expected)
    # igraph refuses the smallest doubles.
    columns = {name: column for name, column in COLUMNS.items() if name != "some float"}
    write(graph_of(node_table(range(6), columns), edge_table([])), path)
    read = igraph.Graph.Read_GraphML(str(path))
    assert (read.vs["some text"], read.vs["some float list"][3]) == (
        COLUMNS["some text"][1],
        "1e-05;-2.0;3.25",
    )


def test_parquet(tmp_path):
    write(typed_graph(text_ids=True), tmp_path / "g.parquet")
    for file, keys in (("nodes/Node", ["id"]), ("edges/LINK", ["source", "target"])):
        read = pq.read_table(tmp_path / f"g.parquet/{file}.parquet").to_pydict()
        assert (list(read), read[keys[0]][0]) == ([*keys, *COLUMNS], "Alice")
        for name, (kind, values) in COLUMNS.items():
            if kind in POINT_AXES:
                values = [value and dict(zip(POINT_AXES[kind], value, strict=True)) for value in values]
            if kind is ColumnType.LOCAL_DATETIME:
                values = [value and datetime.fromisoformat(value) for value in values]
            if kind is ColumnType.DATETIME:
                assert read[name] == [value and value.replace(tzinfo=UTC) for value in values]
            else:
                assert repr(read[name]) == repr(values)


def test_parquet_holds_a_schema_in_several_row_groups_and_an_empty_table(tmp_path, monkeypatch):
    monkeypatch.setattr("graphgen_cli.writers.parquet._ROW_GROUP_BYTES", 1)
    graph = generate("er", n=70_000, m=0, seed=1, node_properties={"tier": "choice(a, b, missing=0.5)"})
    write(graph, tmp_path, format="parquet")
    file = pq.ParquetFile(tmp_path / "nodes/Node.parquet")
    assert file.num_row_groups == 2
    assert file.read()["tier"].to_pylist() == [values.get("tier") for _, _, values in records(graph)[0]]
    assert pq.read_table(tmp_path / "edges/LINK.parquet").to_pydict() == {"source": [], "target": []}


def test_parquet_without_pyarrow_gives_the_install_command(tmp_path, monkeypatch):
    for module in ("graphgen_cli.arrow_columns", "graphgen_cli.writers.parquet"):
        monkeypatch.delitem(sys.modules, module, raising=False)
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(InputError, match="pip install pyarrow"):
        write(typed_graph(), tmp_path / "g.parquet")
    assert contents(tmp_path) == {}


@settings(derandomize=True, max_examples=60, deadline=None, suppress_health_check=list(HealthCheck))
@given(st.lists(st.text("\"',; \\\r\n\t<&>=|~é🙂a", max_size=6), min_size=1, max_size=8))
def test_any_text_comes_back_unchanged(tmp_path, texts):
    for extension in ("csv", "txt", "graphml"):
        write(with_texts(texts), tmp_path / f"g.{extension}")
    assert [row[2] for row in csv_rows(tmp_path / "g.csv")[1:]] == texts
    assert [json.loads(line[4:]) for line in (tmp_path / "g.txt").read_text().split("\n")[:-1]] == texts
    edges = nx.read_graphml(tmp_path / "g.graphml", force_multigraph=True).edges(data="t")
    assert [text for _, _, text in edges] == texts


@settings(derandomize=True, max_examples=30, deadline=None, suppress_health_check=list(HealthCheck))
@given(st.lists(st.datetimes(), min_size=1, max_size=5))
def test_times_read_as_python_writes_them(tmp_path, instants):
    columns = {"t": (ColumnType.DATETIME, instants), "d": (ColumnType.DATE, [t.date() for t in instants])}
    write(graph_of(node_table(range(len(instants)), columns), edge_table([])), tmp_path / "g.csv")
    rows = [row[1:] for row in csv_rows(tmp_path / "g.nodes.csv")[1:]]
    assert rows == [[f"{t.isoformat()}Z", t.date().isoformat()] for t in instants]


def test_one_long_value_does_not_widen_its_whole_batch(tmp_path):
    texts = ["x"] * 5000 + ["y" * 500_000]
    edges = edge_table([(0, 0)] * len(texts), {"t": (ColumnType.TEXT, texts)}, batch_rows=len(texts))
    tracemalloc.start()
    write(graph_of(node_table(range(1)), edges), tmp_path / "g.txt")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 50 << 20
    assert (tmp_path / "g.txt").read_text() == "".join(f'0 0 "{text}"\n' for text in texts)


@pytest.mark.parametrize("character", ["\\u0000", "\\u001b", "\\uffff"])
def test_graphml_refuses_what_xml_cannot_hold_before_any_write(character):
    rare = f'x=choice(a=1000000, "{character}"=1)'
    result = graphgen("-M", "path", "-n", 3, "--edge-property", rare, "--format", "graphml")
    assert_fails(result, 2, "graphml cannot hold", "'x'")
    assert result.stdout == ""


@pytest.mark.parametrize(
    ("items", "what"), [(["a;b"], "the character ';'"), ([], "an empty"), (["a", ""], "an empty")]
)
def test_the_import_folder_refuses_a_list_that_the_tool_would_change(tmp_path, items, what):
    nodes = node_table(range(2), {"tags": (ColumnType.TEXT_LIST, [None, items])})
    with pytest.raises(InputError, match=f"neo4j-admin cannot hold {what}.* 'tags'"):
        write(graph_of(nodes, edge_table([])), tmp_path, format="neo4j-admin")


@pytest.mark.parametrize(
    ("output", "name"), [("g.csv", "source"), ("g.csv", "type"), ("g.parquet", "target")]
)
def test_a_property_cannot_take_the_name_of_a_formats_column(tmp_path, output, name):
    with pytest.raises(InputError, match=f"{output[2:]}.* has a column '{name}'"):
        write(generate("path", n=2, edge_properties={name: "uuid"}), tmp_path / output)


def test_csv_warns_of_formulas_unless_it_is_asked_to_defuse_them(tmp_path):
    texts = ["=1+1", "+49 30", "-x", "@home", "\tx", "a=b", "'"]
    (warning,) = write(with_texts(texts), tmp_path / "g.csv").warnings
    assert "'t'" in warning
    assert "--csv-safe" in warning
    assert write(with_texts(texts), tmp_path / "g.csv", csv_safe=True).warnings == ()
    assert [row[2] for row in csv_rows(tmp_path / "g.csv")[1:]] == [f"'{t}" for t in texts[:5]] + texts[5:]


def test_safe_mode_leaves_numbers_alone_and_is_only_for_csv():
    source = "-M", "path", "-n", 2, "--edge-property", "n=fixed(-1)", "--edge-property", 't=fixed("-1")'
    assert "Warning: the property 't'" in graphgen(*source, "--format", "csv", "-q").stderr
    assert graphgen(*source, "--format", "csv", "--csv-safe").stdout == "source,target,n,t\n0,1,-1,'-1\n"
    assert_fails(graphgen(*source, "--csv-safe"), 2, "--csv-safe is for csv")


def test_one_csv_file_holds_several_tables(tmp_path):
    graph = from_schema("shop", scale_factor=0.01, seed=1)
    assert write(graph, tmp_path / "g.csv").warnings == ()
    header, *rows = csv_rows(tmp_path / "g.csv")
    assert header == ["source", "target", "type", "at", "quantity", "strength"]
    assert rows == [
        [str(source), str(target), kind, *(str(values.get(name, "")) for name in header[3:])]
        for source, kind, target, values in records(graph)[1]
    ]
    assert {row[1] for row in csv_rows(tmp_path / "g.nodes.csv")[1:]} == {
        "Customer;Person",
        "Product",
        "Order",
    }

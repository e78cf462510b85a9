"""What graphgen writes reads back, and is then a source like any other."""

import gzip
import json
from collections import Counter
from datetime import datetime
from decimal import Decimal

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from graphgen_cli.api.recipes import regenerate
from graphgen_cli.errors import InputError, RunError
from graphgen_cli.recipes import describe_recipe, same_recipe
from tests.awkward import awkward_graph, typed_columns, typed_graph
from tests.core import decorate, from_schema, generate, grow, read, write
from tests.graphs import records
from tests.running import assert_fails, graphgen
from tests.statistics import fit


def same(first, second):
    """In any order, and such that 1 differs from 1.0."""
    one, other = (
        [sorted(repr((*row[:-1], sorted(row[-1].items()))) for row in rows) for rows in records(g)]
        for g in (first, second)
    )
    assert one == other
    return first.directed == second.directed


@pytest.mark.parametrize("text_ids", [False, True])
@pytest.mark.parametrize("format", ["csv", "parquet", "neo4j-admin"])
def test_a_folder_holds_everything(tmp_path, format, text_ids):
    graph = awkward_graph(text_ids, importable=format == "neo4j-admin")
    write(graph, tmp_path, format=format)
    again = read(tmp_path)
    assert same(again, graph)
    assert [table.columns for table in again.tables] == [table.columns for table in graph.tables]


@pytest.mark.parametrize("name", ["g.graphml", "g.graphml.gz", "g.csv", "g.csv.gz"])
@pytest.mark.parametrize("text_ids", [False, True])
def test_a_file_holds_every_type_if_csv_is_told_them(tmp_path, name, text_ids):
    write(typed_graph(text_ids), tmp_path / name)
    types = [f"{key}={kind.value}" for key, (kind, _) in typed_columns().items()] if "csv" in name else []
    assert same(read(tmp_path / name, column_types=types, directed=True), typed_graph(text_ids))


@pytest.mark.parametrize("name", ["g.graphml", "g.csv", "g.parquet"])
def test_a_schema_keeps_its_labels_and_types(tmp_path, name):
    graph = from_schema("payments", scale_factor=0.002, seed=1)
    write(graph, tmp_path / name)
    again = read(tmp_path / name, directed=True if name == "g.csv" else None)
    assert same(again, graph)
    assert again.warnings == ()
    assert name != "g.parquet" or again.node_tables[0].unique == {"email"}


def test_an_edge_list_holds_ids_text_and_gaps(tmp_path):
    write(typed_graph(text_ids=True), tmp_path / "g.txt")
    columns = typed_columns()
    types = [f"{key}={kind.value}" for key, (kind, _) in columns.items() if kind.value != "text"]
    again = read(tmp_path / "g.txt", columns=",".join(["source", "target", *columns]), column_types=types)
    assert repr(records(again)[1]) == repr(records(typed_graph(text_ids=True))[1])


@pytest.mark.parametrize("model", [{"model": "er", "n": 7, "m": 2}, {"model": "er", "n": 0, "m": 0}])
@pytest.mark.parametrize("name", ["g.graphml", "g.csv", "g.parquet"])
def test_isolated_nodes_and_empty_graphs(tmp_path, name, model):
    write(generate(**model, seed=1), tmp_path / name)
    assert same(read(tmp_path / name), generate(**model, seed=1))


def test_many_blocks_on_several_threads(tmp_path):
    write(generate("er", n=10**9, m=150_000, seed=1, edge_properties={"w": "uniform"}), tmp_path / "g.txt")
    write(read(tmp_path / "g.txt", workers=3), tmp_path / "again.txt")
    assert (tmp_path / "again.txt").read_bytes() == (tmp_path / "g.txt").read_bytes()


def test_other_peoples_parquet(tmp_path):
    columns = {
        "src": pa.array(["a", "b"]).dictionary_encode(),
        "dst": ["b", "007"],
        "n": pa.array([1, None], pa.uint8()),
        "price": [Decimal("1.10"), None],
        "at": [datetime(2024, 1, 2), None],
        "v": pa.array([[0.5], [1.5]], pa.list_(pa.float32(), 1)),
        "blob": [b"\0", b""],
    }
    pq.write_table(pa.table(columns), path := tmp_path / "edges")
    with pytest.raises(InputError, match="--column-type blob=skip"):
        read(path)
    assert records(read(path, column_types=["blob=skip"]))[1] == [
        ("a", "LINK", "b", {"n": 1, "price": "1.10", "at": "2024-01-02T00:00:00.000000000", "v": [0.5]}),
        ("b", "LINK", "007", {"v": [1.5]}),
    ]
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(InputError, match="not a whole Parquet file"):
        read(path)


@pytest.mark.parametrize(
    ("change", "fragment"),
    [
        (lambda manifest: manifest.update(graphgen_manifest=2), "newer graphgen"),
        (lambda manifest: manifest.update(complete=False), "did not finish"),
        (lambda manifest: manifest["files"][0].update(rows=4), "nodes/Node.csv: it has 3 rows"),
        (lambda manifest: manifest["files"][0].update(path="../secret.csv"), "outside the folder"),
        (lambda manifest: manifest["files"][0].update(path="/secret.csv"), "outside the folder"),
        (lambda manifest: manifest["files"][0].update(path="C:secret.csv"), "outside the folder"),
        (lambda manifest: manifest["files"][0].update(path="..\\secret.csv"), "outside the folder"),
        (lambda manifest: manifest["files"][0].update(path="gone.csv"), "No such file"),
        (lambda manifest: manifest["files"][0].pop("properties"), "does not describe"),
        (lambda manifest: manifest.clear(), "no manifest.json"),
    ],
)
def test_a_folder_must_match_its_manifest(tmp_path, change, fragment):
    write(generate("path", n=3), tmp_path, format="csv")
    change(manifest := json.loads((tmp_path / "manifest.json").read_text()))
    (tmp_path / "manifest.json").write_text(json.dumps(manifest))
    with pytest.raises(InputError, match=fragment):
        read(tmp_path)


def test_the_recipe_follows_the_content_and_reads_the_file_again(read_text, tmp_path):
    graph = decorate(
        read_text("x\na;b\n", skip_lines=1), labels=["P"], type="T", node_properties={"n": "uuid"}, seed=4
    )
    recipe = json.loads(json.dumps(graph.recipe))
    assert same(regenerate(recipe, 4), graph)
    assert describe_recipe(recipe).startswith(f"--from {tmp_path / 'g.txt'} --label P --type T")
    assert same_recipe(read_text("a b\n", "moved").recipe, graph.origin.recipe)
    assert not same_recipe(read_text("x\na;c\n", skip_lines=1).recipe, graph.origin.recipe)
    with pytest.raises(RunError, match=r"g\.txt, which has changed"):
        regenerate(recipe, 4)
    assert same(regenerate(recipe, 4, read("moved")), graph)


def test_the_hash_of_a_graph_never_changes(tmp_path):
    write(typed_graph(text_ids=True), tmp_path, format="csv")
    assert read(tmp_path).recipe["from"]["sha256"][:16] == "e284d8ba7d4ff3f0"


def test_filters_keep_what_lies_between_the_chosen_nodes(tmp_path):
    write(graph := from_schema("shop", scale_factor=0.01, seed=1), tmp_path, format="csv")
    nodes, edges = records(graph)
    assert records(read(tmp_path, only_labels=["Person", "Order"], only_types=["PLACED", "CONTAINS"])) == (
        [node for node in nodes if node[1] != ["Product"]],
        [edge for edge in edges if edge[1] == "PLACED"],
    )
    with pytest.raises(InputError, match="Did you mean Order"):
        read(tmp_path, only_labels=["Orders"])


def test_barabasi_albert_grows_a_given_graph(read_text):
    nodes, edges = records(grow(read_text("a b\nb 7\n7 d\nd a\n"), "ba", n=16, m=3, seed=1))
    assert [node for node, _, _ in nodes] == ["a", "b", "7", "d", *map(str, range(8, 20))]
    assert (len(edges), len({frozenset((a, b)) for a, _, b, _ in edges})) == (40, 40)
    assert Counter(source for source, *_ in edges[4:]) == dict.fromkeys(map(str, range(8, 20)), 3)

    star = read_text("5 1\n5 2\n5 3\n")
    chosen = (records(grow(star, "ba", n=5, m=1, seed=seed))[1][-1][2] for seed in range(300))
    assert fit(chosen, {5: 1 / 2, 1: 1 / 6, 2: 1 / 6, 3: 1 / 6}) > 1e-4


def test_growth_needs_enough_nodes_with_edges(read_text, tmp_path):
    (tmp_path / "g.nodes.csv").write_text("id\n1\n2\n3\n")
    with pytest.raises(InputError, match="has 2 nodes in --from to attach to"):
        grow(read_text("source,target\n1,2\n", "g.csv"), "ba", n=9, m=3)


def test_the_command_converts_stdin():
    result = graphgen(
        "--from",
        "-",
        "--format",
        "csv",
        "--type",
        "T",
        input=gzip.compress(b"Alice 007\nNA Alice\n"),
        text=False,
    )
    assert (result.returncode, result.stdout) == (0, b"source,target,type\nAlice,007,T\nNA,Alice,T\n")
    assert b"seed" not in result.stderr


@pytest.mark.parametrize(
    ("arguments", "fragment"),
    [
        ("--from nothing.csv", "cannot read nothing.csv: No such file"),
        ("--from - -n 5", "-n is for a model"),
        ("--from - -M er", "cannot start from a graph"),
        ("--from - --schema shop", "does not go with --schema"),
        ("--from - --element-id e", "does not apply to a file"),
        ("--from - --from-password x", "is for a database"),
        ("--from - --password x", "no server is named"),
        ("--from - --column-type a=flaot", "Did you mean float"),
        ("-M path -n 2 --separator ,", "is for --from"),
    ],
)
def test_options_that_do_not_fit(arguments, fragment):
    assert_fails(graphgen(*arguments.split(), input="1 2\n"), 2, fragment)

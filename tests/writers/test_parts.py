import json
import shutil
import subprocess
import tempfile
from dataclasses import replace
from xml.etree import ElementTree

import fsspec
import networkx as nx
import pytest
from fsspec.implementations.memory import MemoryFile, MemoryFileSystem

from graphgen_cli.errors import InputError, RunError
from graphgen_cli.graph import Batches
from tests.core import from_schema, generate, read, write
from tests.graphs import records
from tests.models.catalogue import MODELS
from tests.models.options import example_options
from tests.running import GRAPHGEN, assert_fails, graphgen
from tests.writers.reading import contents, csv_rows

SHOP = from_schema("shop", scale_factor=0.02, seed=1)


def parts_of(graph, path, count, **options):
    """Each part's bytes."""
    written = []
    for number in range(1, count + 1):
        write(graph, path, part=f"{number}/{count}", **options)
        written.append(path.read_bytes())
    return written


def manifest(folder):
    return json.loads((folder / "manifest.json").read_text())


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.name)
def test_a_models_parts_join_into_the_whole(tmp_path, model):
    graph = generate(model.name, seed=1, **example_options(model))
    write(graph, tmp_path / "whole.txt")
    assert b"".join(parts_of(graph, tmp_path / "g.txt", 3)) == (tmp_path / "whole.txt").read_bytes()
    assert graph.edge_tables[0].batches.can_skip or "--part" in model.cost, "say that a part recomputes"


@pytest.mark.parametrize("count", [1, 2, 7])
@pytest.mark.parametrize(
    "graph",
    [
        generate("ba", n=50_000, m=4, seed=1, edge_properties={"n": "sequence"}),
        generate("er", n=9999, p=0.004, seed=1, edge_properties={"n": "sequence", "v": "integers(20, 0, 1)"}),
        from_schema("shop", seed=1),
        generate("path", n=1, seed=1),
    ],
    ids=["sequential", "counted and wide", "schema", "empty"],
)
def test_parts_of_many_batches_and_tables_join_too(tmp_path, graph, count):
    write(graph, tmp_path / "whole.txt")
    assert b"".join(parts_of(graph, tmp_path / "g.txt", count)) == (tmp_path / "whole.txt").read_bytes()


@pytest.mark.parametrize(
    "options",
    [
        {"model": "er", "n": 10**9, "p": 1e-8},
        {"model": "er", "n": 10**9, "m": 10**10},
        {"model": "sbm", "sizes": "1G,1G", "p_in": 1e-8, "p_out": 1e-9},
        {"model": "expected-degree", "degrees": [4000.0] * 100_000},
        {"model": "kronecker", "scale": 30, "parallel_edges": True, "self_loops": True},
        {"model": "gds", "n": 10**9, "k": 10, "distribution": "power-law"},
        {"model": "ws", "n": 10**9, "k": 10, "p": 0.1, "directed": True},
        {"model": "complete", "n": 200_000},
        {"model": "grid", "sizes": "100k,100k"},
    ],
    ids=lambda options: options["model"],
)
def test_an_independent_model_does_only_its_own_share(options):
    graph, starts = generate(**options, seed=1), []
    (table,) = graph.edge_tables

    def tasks_from(first):
        starts.append(first)
        return table.batches.tasks_from(first)

    watched = replace(table, batches=Batches(table.batches.count, tasks_from, True))
    summary = write(replace(graph, edge_tables=(watched,)), "/dev/null", part="50000/99999")
    assert (table.batches.can_skip, starts) == (True, [49_999 * table.batches.count // 99_999])
    assert 0 < summary.edges < 3 * table.count / 99_999


def test_each_csv_part_has_its_header_and_its_share_of_nodes(tmp_path):
    write(SHOP, tmp_path / "whole.csv")
    summaries = [write(SHOP, tmp_path / f"{number}.csv", part=f"{number}/3") for number in (1, 2, 3)]
    for infix in ("", ".nodes"):
        header, *rows = csv_rows(tmp_path / f"whole{infix}.csv")
        parts = [csv_rows(tmp_path / f"{number}{infix}.csv") for number in (1, 2, 3)]
        assert ([part[0] for part in parts], [row for part in parts for row in part[1:]]) == (
            [header] * 3,
            rows,
        )
    assert (sum(s.nodes for s in summaries), sum(s.edges for s in summaries)) == (
        840,
        SHOP.expected_edge_count,
    )


def test_each_graphml_part_declares_every_node_that_it_names(tmp_path):
    write(SHOP, tmp_path / "whole.graphml")
    parts = parts_of(SHOP, tmp_path / "g.graphml", 4)
    for root in map(ElementTree.fromstring, parts):
        nodes = [node.get("id") for node in root.findall(".//{*}node")]
        assert len(nodes) == len(set(nodes))
        assert {edge.get(end) for edge in root.findall(".//{*}edge") for end in ("source", "target")} <= set(
            nodes
        )
    joined = nx.compose_all(map(nx.parse_graphml, parts))
    assert nx.utils.graphs_equal(joined, nx.read_graphml(tmp_path / "whole.graphml"))


@pytest.mark.parametrize("format", ["csv", "parquet", "neo4j-admin"])
def test_parts_make_one_folder_whose_manifest_shows_what_is_missing(tmp_path, format):
    for number in (3, 1):
        write(SHOP, tmp_path, format=format, part=f"{number}/3")
    assert (manifest(tmp_path)["complete"], manifest(tmp_path)["missing_parts"]) == (False, [2])
    with pytest.raises(InputError, match="part 2 of 3 is missing"):
        read(tmp_path)
    write(SHOP, tmp_path, format=format, part="2/3")
    whole = manifest(tmp_path)
    assert (whole["complete"], whole["nodes"], whole["edges"]) == (True, 840, SHOP.expected_edge_count)
    assert {entry["path"] for entry in whole["files"]} == {
        name for name in contents(tmp_path) if name != "manifest.json" and not name.startswith("parts/")
    }
    assert (records(read(tmp_path)), len(read(tmp_path).tables)) == (records(SHOP), 6)
    (tmp_path / whole["files"][0]["path"]).unlink()
    with pytest.raises(InputError, match="part 1 of 3 is missing"):
        read(tmp_path)


def test_parts_from_two_machines_can_be_copied_together(tmp_path):
    for number in (1, 2):
        write(SHOP, tmp_path / str(number), format="csv", part=f"{number}/2")
    shutil.copytree(tmp_path / "2", tmp_path / "1", dirs_exist_ok=True)
    assert records(read(tmp_path / "1")) == records(SHOP)


def test_parts_written_at_once_leave_a_complete_manifest(tmp_path):
    command = [*GRAPHGEN, "-M", "cycle", "-n", "99", "-s", "1", "--format", "csv", "-o", tmp_path / "g", "-q"]
    runs = [subprocess.Popen([*command, "--part", f"{number}/6"]) for number in range(1, 7)]
    assert [run.wait() for run in runs] == [0] * 6
    assert (manifest(tmp_path / "g")["complete"], manifest(tmp_path / "g")["edges"]) == (True, 99)


def test_another_run_leaves_no_stale_part_and_takes_no_ones_files(tmp_path):
    def names(graph, part):
        write(graph, tmp_path, format="csv", part=part)
        return sorted(contents(tmp_path))

    first, second = (generate("er", n=9, m=9, seed=seed) for seed in (1, 2))
    whole = names(first, None)
    assert names(first, "1/2") == [
        "edges/LINK.00001-of-00002.csv",
        "manifest.json",
        "nodes/Node.00001-of-00002.csv",
        "parts/00001-of-00002.json",
    ]
    names(second, "2/2")
    assert manifest(tmp_path)["missing_parts"] == [1]
    assert not any("of-00002" in name for name in names(second, "1/3"))
    assert names(second, None) == whole
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(InputError, match=r"holds notes\.txt"):
        names(first, "1/2")


@pytest.mark.parametrize("format", ["edgelist", "parquet"])
def test_a_url_gets_what_a_folder_gets(tmp_path, format):
    url = f"memory://{tmp_path.name}/out"
    for number in (1, 2):
        for place in (url, tmp_path):
            write(SHOP, place, format=format, part=f"{number}/2")
    assert dict(fsspec.get_mapper(url)) == contents(tmp_path)


def test_a_file_url_is_written_in_place(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "no temporary folder"))
    for place in (f"file://{tmp_path}/new/url", tmp_path / "path"):
        write(SHOP, place, format="csv", part="1/2")
    assert contents(tmp_path / "new/url") == contents(tmp_path / "path")


def test_a_store_whose_files_give_no_count(tmp_path, monkeypatch):
    def write_silently(file, data):
        super(MemoryFile, file).write(data)

    monkeypatch.setattr(MemoryFile, "write", write_silently, raising=False)
    for place in (url := f"memory://{tmp_path.name}/out", tmp_path):
        write(SHOP, place, format="csv", part="1/2")
    assert dict(fsspec.get_mapper(url)) == contents(tmp_path)


@pytest.mark.parametrize("method", ["find", "cat_file", "open", "rm_file"])
def test_a_stores_own_exception_is_a_short_error_without_the_password(tmp_path, monkeypatch, method):
    def refuse(*args, **kwargs):
        raise LookupError("Unable to locate credentials")

    monkeypatch.setattr(MemoryFileSystem, method, refuse)
    with pytest.raises(RunError, match=r"cannot write memory://me@host/.*locate credentials"):
        write(SHOP, f"memory://me:secret@host/{tmp_path.name}", format="csv", part="1/2")


@pytest.mark.parametrize(
    ("arguments", "fragment"),
    [
        ("--part 1/2", "needs --seed"),
        ("-s 1 --part 0/2", "I from 1 to N"),
        ("-s 1 --part 3/2", "got 3/2"),
        ("-s 1 --part 1", "needs I/N"),
        ("-s 1 --part 1/2 --uri local", "--part is for files"),
        ("-s 1 --part 1/2 --format svg", "no parts"),
        ("-s 1 --parts 2", "is for --scheduler"),
        ("--scheduler local", "a folder of parts"),
        ("--format csv -o memory://g", "only with --part"),
    ],
)
def test_options_that_do_not_fit(arguments, fragment):
    assert_fails(graphgen("-M", "path", "-n", 9, *arguments.split()), 2, fragment)

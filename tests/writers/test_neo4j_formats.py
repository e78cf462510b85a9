"""The import folder and the Cypher script as files. tests/database has them on a server."""

import json
import re

import pytest

from graphgen_cli.errors import InputError
from tests.core import generate, read, write
from tests.graphs import edge_list, edge_table, graph_of, node_table, records
from tests.running import assert_fails, graphgen


def test_the_import_folder_lists_its_files_in_its_arguments_and_manifest(tmp_path):
    result = graphgen("-M", "dm", "-n", 3, "--format", "neo4j-admin", "-o", tmp_path)
    assert result.returncode == 0, result.stderr
    assert (tmp_path / "nodes/Node.csv").read_text() == "id:ID,:LABEL\n0,Node\n1,Node\n2,Node\n"
    assert (tmp_path / "edges/LINK.csv").read_text().startswith(":START_ID,:END_ID,:TYPE\n1,0,LINK\n")
    arguments = (tmp_path / "import.args").read_text().splitlines()
    assert arguments[-2:] == ["--nodes=nodes/Node.csv", "--relationships=edges/LINK.csv"]
    listed = [entry["path"] for entry in json.loads((tmp_path / "manifest.json").read_text())["files"]]
    assert listed == ["nodes/Node.csv", "edges/LINK.csv", "import.args", "constraints.cypher"]


@pytest.mark.parametrize(
    ("node", "header"), [(2**56 - 1, "id:ID,"), (2**56, ":ID,id:long,"), (-1, ":ID,id:long,")]
)
def test_ids_past_the_import_tools_integers_go_in_twice_and_read_back(tmp_path, node, header):
    (tmp_path / "g.csv").write_text(f"source,target\n0,{node}\n")
    (tmp_path / "g.nodes.csv").write_text(f"id,age\n0,7\n{node},8\n")
    write(graph := read(tmp_path / "g.csv"), tmp_path / "out", format="neo4j-admin")
    assert (tmp_path / "out/nodes/Node.csv").read_text().startswith(header)
    assert records(read(tmp_path / "out")) == records(graph)


def test_the_import_folder_cannot_go_to_stdout():
    assert_fails(graphgen("-M", "dm", "-n", 3, "--format", "neo4j-admin"), 2, "-o FOLDER")


def test_statements_are_bounded_and_hold_every_edge_once(tmp_path):
    graph = generate("er", n=100_000, m=150_000, seed=1)
    write(graph, tmp_path / "g.cypher")
    lines = (tmp_path / "g.cypher").read_text().splitlines()
    assert max(map(len, lines)) < 34_000
    pairs = [pair for line in lines if "CREATE (a)" in line for pair in re.findall(r"(\d+),(\d+)", line)]
    assert [(int(source), int(target)) for source, target in pairs] == edge_list(graph)


@pytest.mark.parametrize(
    ("format_name", "nodes", "fragment"),
    [
        ("neo4j-admin", node_table(range(1), labels=("a;b",)), "'a;b'"),
        ("neo4j-admin", node_table(range(1), {"size (m)": [1]}), "size"),
        ("neo4j-admin", node_table(range(1), {"id": [1]}), "'id'"),
        ("cypher", node_table(range(1), {"id": [1]}), "'id'"),
        ("cypher", node_table(range(1), labels=("GraphgenScript",)), "GraphgenScript"),
    ],
)
def test_what_a_format_cannot_hold_is_refused_before_any_write(tmp_path, format_name, nodes, fragment):
    with pytest.raises(InputError, match=f"{format_name} .*{fragment}"):
        write(graph_of(nodes, edge_table([])), tmp_path / "out", format=format_name)
    assert not list(tmp_path.iterdir())

import json

import pytest

from graphgen_cli import __version__
from graphgen_cli.errors import InputError
from graphgen_cli.graph import Graph
from graphgen_cli.writers.atomic import PendingFile
from tests.core import generate, write
from tests.graphs import edge_table, failing_graph, node_table
from tests.writers.reading import contents

PLAIN = generate("dm", n=3, seed=1)
PEOPLE = generate("dm", n=4, seed=1, labels=["Person", "User"], type="KNOWS")
PLAIN_FILES = {"manifest.json", "nodes/Node.csv", "edges/LINK.csv"}


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "out"


def write_folder(graph, folder):
    return write(graph, f"{folder}/", format="csv")


def manifest_of(folder):
    return json.loads((folder / "manifest.json").read_text())


def assert_refused(folder, message):
    before = contents(folder)
    with pytest.raises(InputError, match=message):
        write_folder(PLAIN, folder)
    assert contents(folder) == before


def test_the_files_and_the_manifest(folder):
    assert write_folder(PLAIN, folder).edges == 3
    assert set(contents(folder)) == PLAIN_FILES
    assert contents(folder / "nodes") == {"Node.csv": b"id\n0\n1\n2\n"}
    assert contents(folder / "edges") == {"LINK.csv": b"source,target\n1,0\n2,0\n2,1\n"}
    assert manifest_of(folder) == {
        "graphgen_manifest": 1,
        "graphgen_version": __version__,
        "complete": True,
        "format": "csv",
        "nodes": 3,
        "edges": 3,
        "directed": False,
        "id_type": "integer",
        "recipe": {"model": "dorogovtsev-mendes", "options": {"n": 3}, "labels": ["Node"], "type": "LINK"},
        "seed": 1,
        "files": [
            {"path": "nodes/Node.csv", "labels": ["Node"], "rows": 3, "properties": {}},
            {"path": "edges/LINK.csv", "type": "LINK", "rows": 3, "properties": {}},
        ],
    }


def test_each_table_gets_a_file_inside_the_folder(tmp_path, folder):
    nodes = node_table(range(2), {"age": [30, 40]}, labels=("../A",)), node_table(range(2, 3), labels=())
    edges = edge_table([(0, 1)], type="T"), edge_table([(1, 2), (0, 2)], {"w": [0.5, 1.5]}, type="t")
    assert write_folder(Graph(nodes, edges, directed=True), folder).edges == 3
    assert manifest_of(folder)["files"] == [
        {"path": "nodes/___A.csv", "labels": ["../A"], "rows": 2, "properties": {"age": "integer"}},
        {"path": "nodes/unlabelled.csv", "labels": [], "rows": 1, "properties": {}},
        {"path": "edges/T.csv", "type": "T", "rows": 1, "properties": {}},
        {"path": "edges/t-2.csv", "type": "t", "rows": 2, "properties": {"w": "float"}},
    ]
    assert (folder / "edges/t-2.csv").read_text() == "source,target,w\n1,2,0.5\n0,2,1.5\n"
    assert len(contents(tmp_path)) == len(contents(folder)) == 5


def test_a_rerun_leaves_what_a_first_run_would(tmp_path, folder):
    write_folder(PLAIN, tmp_path / "fresh")
    for graph in (PEOPLE, PLAIN, PLAIN):
        write_folder(graph, folder)
    assert contents(folder) == contents(tmp_path / "fresh")


def test_an_empty_folder_and_a_file_browsers_clutter_are_accepted(folder):
    folder.mkdir()
    for name in (clutter := {".DS_Store", "._manifest.json"}):
        (folder / name).touch()
    write_folder(PLAIN, folder)
    assert set(contents(folder)) == PLAIN_FILES | clutter


@pytest.mark.parametrize("name", ["notes.txt", "nodes/Mine.csv", ".hidden", "deep/er/file"])
@pytest.mark.parametrize("ours", [False, True])
def test_someone_elses_file_is_a_reason_to_refuse(folder, name, ours):
    if ours:
        write_folder(PEOPLE, folder)
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text("mine")
    assert_refused(folder, f"holds {name}")


@pytest.mark.parametrize("text", ['{"name": "web app"}', "[]", "", "{", '{"graphgen_manifest": "1"}'])
def test_someone_elses_manifest_is_a_reason_to_refuse(folder, text):
    folder.mkdir()
    (folder / "manifest.json").write_text(text)
    assert_refused(folder, "holds manifest.json")


def test_a_folder_from_a_newer_version_is_refused(folder):
    write_folder(PEOPLE, folder)
    (folder / "manifest.json").write_text('{"graphgen_manifest": 2}')
    assert_refused(folder, "newer graphgen")


@pytest.mark.parametrize("name", ["manifest.json", "edges/LINK.csv"])
def test_a_folder_where_a_file_must_go_is_refused(folder, name):
    (folder / name).mkdir(parents=True)
    assert_refused(folder, f"holds {name}")


def test_a_file_of_that_name_is_refused(folder):
    folder.write_text("mine")
    with pytest.raises(InputError, match="is a file"):
        write_folder(PLAIN, folder)
    assert folder.read_text() == "mine"


def test_a_manifest_cannot_have_files_outside_the_folder_deleted(tmp_path, folder):
    folder.mkdir()
    (tmp_path / "outside").touch()
    (folder / "manifest.json").write_text('{"graphgen_manifest": 1, "files": [{"path": "../outside"}]}')
    write_folder(PLAIN, folder)
    assert (tmp_path / "outside").exists()


@pytest.mark.parametrize("dangling", [False, True])
def test_a_link_to_a_folder_is_followed(tmp_path, folder, dangling):
    if not dangling:
        (tmp_path / "real").mkdir()
    folder.symlink_to("real")
    write_folder(PLAIN, folder)
    assert folder.is_symlink()
    assert set(contents(tmp_path / "real")) == PLAIN_FILES


def test_a_failed_first_run_leaves_no_folder(tmp_path, folder):
    with pytest.raises(KeyboardInterrupt):
        write_folder(failing_graph(KeyboardInterrupt), folder)
    assert list(tmp_path.iterdir()) == []


def test_a_failed_rerun_leaves_the_earlier_folder(folder):
    write_folder(PEOPLE, folder)
    before = contents(folder)
    with pytest.raises(KeyboardInterrupt):
        write_folder(failing_graph(KeyboardInterrupt), folder)
    assert contents(folder) == before


def test_a_run_stopped_among_the_renames_says_so_and_can_be_rerun(folder, monkeypatch):
    publish = PendingFile.publish

    def stop_at_the_edges(pending, path):
        if path.name == "KNOWS.csv":
            raise KeyboardInterrupt
        publish(pending, path)

    monkeypatch.setattr(PendingFile, "publish", stop_at_the_edges)
    with pytest.raises(KeyboardInterrupt):
        write_folder(PEOPLE, folder)
    assert manifest_of(folder)["complete"] is False
    (folder / ".graphgen-0123.partial").write_text("left by a killed run")
    write_folder(PLAIN, folder)
    assert set(contents(folder)) == PLAIN_FILES

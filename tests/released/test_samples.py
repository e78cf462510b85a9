"""What each release stored still opens. A later release adds a folder of samples, and changes none."""

import json
import shutil
from pathlib import Path

import pytest

import graphgen_cli as gg
from graphgen_cli.api.recipes import regenerate
from graphgen_cli.held import content_hash
from tests.core import from_schema, read, write
from tests.database.stored import totals
from tests.graphs import records


@pytest.fixture(params=["1.0"])
def samples(request, tmp_path, monkeypatch):
    """A copy, as the working folder, since the recipes name their files from there."""
    monkeypatch.chdir(shutil.copytree(Path(__file__).with_name(request.param), tmp_path / "samples"))


def files_in(folder):
    """Without the version of graphgen that wrote them."""
    lines = {path.relative_to(folder): path.read_bytes().splitlines() for path in Path(folder).rglob("*.*")}
    return {name: [line for line in own if b"graphgen_version" not in line] for name, own in lines.items()}


@pytest.mark.parametrize("folder", ["csv", "neo4j-admin", "parquet"])
def test_a_folder_reads_as_the_graph_of_its_schema_and_of_its_recipe(samples, folder):
    manifest, expected = (
        json.loads(Path(folder, "manifest.json").read_text()),
        from_schema("schema.yaml", seed=1),
    )
    assert (
        records(read(folder))
        == records(expected)
        == records(regenerate(manifest["recipe"], manifest["seed"]))
    )
    write(expected, folder, format=folder)


@pytest.mark.parametrize("folder", ["csv", "neo4j-admin"])
def test_a_folder_is_still_laid_out_like_that(samples, folder):
    write(from_schema("schema.yaml", seed=1), "again", format=folder)
    old, new = files_in(folder), files_in("again")
    assert old.keys() == new.keys()
    assert all(old[name] == new[name] for name in old if name.suffix != ".json")
    manifests = [json.loads(Path(each, "manifest.json").read_text()) for each in (folder, "again")]
    assert all(
        manifests[1][key] == manifests[0][key] for key in manifests[0].keys() - {"graphgen_version", "recipe"}
    )


@pytest.mark.parametrize("name", ["g.txt", "g.csv", "g.graphml", "g.cypher"])
def test_a_file_is_still_laid_out_like_that(samples, name):
    earlier = files_in("files")
    write(from_schema("schema.yaml", seed=1), Path("files", name))
    assert files_in("files") == earlier


def test_a_folder_that_lacks_a_part_is_completed(samples):
    graph = from_schema("schema.yaml", seed=1)
    write(graph, "half", format="csv", part="2/2")
    assert records(read("half")) == records(graph)


def test_every_kind_of_recipe_gives_its_graph(samples):
    for stored in json.loads(Path("recipes.json").read_text()):
        assert content_hash(regenerate(stored["recipe"], stored["seed"])) == stored["hash"]


def test_the_local_servers_state_is_read(samples):
    status = gg.LocalServer("home").status()
    assert (status.running, status.version, status.heap_mib) == (False, "5.26.30", 512)
    assert status.uri == "bolt://127.0.0.1:40001"


@pytest.mark.parametrize(
    ("name", "old", "opening", "error"),
    [
        ("home/server/state.json", '"format": 1', lambda: gg.LocalServer("home").status(), gg.RunError),
        ("csv/manifest.json", '"graphgen_manifest": 1', lambda: gg.read("csv"), gg.InputError),
        ("schema.yaml", "version: 1", lambda: gg.from_schema("schema.yaml"), gg.InputError),
    ],
)
def test_a_newer_version_is_refused(samples, name, old, opening, error):
    Path(name).write_text(Path(name).read_text().replace(old, f"{old}000"))
    with pytest.raises(error, match=r"(?i)upgrade graphgen"):
        opening()


def test_datasets_are_verified_resumed_and_removed(samples, database):
    for statement in Path("database.cypher").read_text().split(";\n")[:-1]:
        database.query(statement)
    server = database.server
    states = {each.name: each.state for each in gg.list_datasets(server)}
    assert states == {"books": "complete", "python": "complete", "unfinished": "loading"}

    assert gg.load(gg.from_schema("schema.yaml"), server, dataset="books").action == "unchanged"
    assert gg.load(pair := gg.from_pairs([("a", "b")]), server, dataset="python").action == "unchanged"
    assert gg.load(gg.generate("ba", n=12, m=2), server, dataset="unfinished").action == "resumed"
    for name in states:
        assert gg.verify(server, dataset=name, graph=pair if name == "python" else None).differences == ()
        gg.clean(server, dataset=name)
    assert totals(database) == (0, 0)
    assert database.query("SHOW INDEXES YIELD type WHERE type <> 'LOOKUP'") == []

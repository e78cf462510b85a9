import json
import os
import subprocess
import sys
from dataclasses import replace

import pytest

from graphgen_cli.writers.registry import FORMATS
from tests.awkward import awkward_graph
from tests.core import estimate, generate, write
from tests.graphs import degrees, edge_array, edge_table, graph_of, node_table
from tests.running import assert_fails

AURA = "neo4j+s://example.databases.neo4j.io"
# Ends the run before any look-up, connection or child process, so that a regression reaches no server.
_ISOLATED = """
import os, sys
def forbid(event, arguments):
    if event.startswith(("socket.", "subprocess.")):
        print("forbidden:", event, file=sys.stderr, flush=True)
        os._exit(99)
sys.addaudithook(forbid)
from graphgen_cli.__main__ import main
main()
"""


def dry_run(options, *more, **settings):
    command = [sys.executable, "-c", _ISOLATED, "--model", *options.split(), *map(str, more), "--dry-run"]
    return subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, **settings)


def report(options, *more, **settings):
    result = dry_run(options, *more, "--json", **settings)
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


def written_bytes(folder):
    return sum(p.stat().st_size for p in folder.rglob("*") if p.is_file() and p.name != "manifest.json")


@pytest.mark.parametrize("destination", ["", "-o g.csv.gz", "--format neo4j-admin", "--uri local"])
def test_nothing_is_written_or_contacted(tmp_path, graphgen_home, destination):
    found = report(f"ba -n 1000 -m 3 --seed 5 {destination}", cwd=tmp_path)
    assert (
        found.items() >= {"nodes": 1000, "edges": 2991, "exact": True, "directed": False, "seed": 5}.items()
    )
    assert (found["file_bytes"] is None) == ("--uri" in destination)
    assert not list(tmp_path.iterdir())
    assert not graphgen_home.exists()


def test_the_text_says_whether_counts_are_exact():
    assert "2,991 (exact)" in dry_run("ba -n 1000 -m 3").stdout
    result = dry_run("er -n 1000 -p 0.01 -q")
    assert "4,995 (expected)" in result.stdout
    assert result.stderr == ""


@pytest.mark.parametrize("suffix", ["", ".gz"])
@pytest.mark.parametrize("format_name", FORMATS)
def test_a_small_graphs_file_size_is_exact(tmp_path, format_name, suffix):
    n = 100 if format_name == "svg" else 30_000
    graph, path = generate("ba", n=n, m=3, seed=1), tmp_path / f"g.out{suffix}"
    expected = estimate(graph, str(path), format=format_name).file_bytes
    write(graph, path, format=format_name)
    assert expected == written_bytes(tmp_path)


def test_tables_and_properties_count_towards_the_file_size(tmp_path):
    expected = estimate(awkward_graph(importable=True), str(tmp_path), format="neo4j-admin").file_bytes
    write(awkward_graph(importable=True), tmp_path, format="neo4j-admin")
    assert expected == written_bytes(tmp_path)


@pytest.mark.parametrize(("name", "tolerance"), [("g.txt", 0.1), ("g.txt.gz", 0.2)])
def test_the_file_size_is_near_with_a_sample_and_without(tmp_path, name, tolerance):
    graph, path = generate("er", n=500_000, p=2e-5, seed=1), tmp_path / name
    write(graph, path)
    assert estimate(graph, str(path)).file_bytes == pytest.approx(path.stat().st_size, rel=0.02)
    blind = estimate(replace(graph, state_bytes=1 << 40), str(path))
    assert blind.basis == "none"
    assert blind.file_bytes == pytest.approx(path.stat().st_size, rel=tolerance)


def test_properties_are_estimated_even_where_no_row_can_be_read():
    own = {name: name for name in ("email", "date", "datetime", "boolean", "point", "uniform", "country")}
    graph = generate("ba", n=500, m=2, seed=1, node_properties=own, edge_properties={**own, "v": "floats(3)"})
    blind = estimate(replace(graph, state_bytes=1 << 40), format="cypher")
    assert blind.basis == "none"
    assert blind.file_bytes == pytest.approx(estimate(graph, format="cypher").file_bytes, rel=0.15)


def test_dense_nodes_are_counted_or_else_taken_from_theory():
    hubs, even = generate("ba", n=20_000, m=5, seed=1), generate("er", n=20_000, m=450_000, seed=1)
    assert estimate(hubs).dense_nodes == (degrees(edge_array(hubs), 20_000) >= 50).sum() > 0
    guessed = estimate(replace(even, state_bytes=1 << 40)).dense_nodes
    assert guessed == pytest.approx(estimate(even).dense_nodes, rel=0.05)


def test_a_dense_node_has_a_group_for_each_of_its_own_types():
    star = graph_of(node_table(range(60)), edge_table([(0, leaf) for leaf in range(1, 50)], type="A"))
    assert estimate(star).dense_nodes == 0
    others = edge_table([(5, 0)], type="B"), edge_table([(5, 6)], type="C")
    found = estimate(replace(star, edge_tables=(*star.edge_tables, *others)))
    assert (found.dense_nodes, found.relationship_groups) == (1, 2)


def test_a_graph_too_large_for_memory_and_the_store_is_described_with_warnings():
    found = report("ba -n 4e9 -m 1000")
    assert (found["edges"], found["basis"]) == ((4 * 10**9 - 1000) * 1000, "none")
    assert found["memory_bytes"] > 4 * found["edges"]
    memory, store = found["warnings"]
    assert "of memory" in memory
    assert "34,359,738,368 records for relationships" in store


def test_a_store_file_past_32_mib_is_preallocated_in_whole_steps():
    below, above = (estimate(generate("er", n=2000, m=m)) for m in (240 * 4096, 240 * 4096 + 1))
    assert below.store_bytes == sum(below.record_bytes.values())
    assert above.store_bytes == below.store_bytes + (32 << 20)


def test_a_huge_streaming_graph_is_sampled():
    found = report("er -n 1e9 -p 1e-8")
    assert (found["basis"], found["warnings"]) == ("sample", [])
    assert found["file_bytes"] == pytest.approx(19.78 * found["edges"], rel=0.01)


@pytest.mark.parametrize(
    ("options", "warns"),
    [
        (f"er -n 1000 -m 400000 --uri {AURA}", False),
        (f"er -n 1000 -m 400001 --uri {AURA}", True),
        (f"er -n 200000 -m 1 --uri {AURA} --bare", False),
        (f"er -n 200000 -m 1 --uri {AURA}", True),
        ("er -n 300000 -m 1 --uri bolt://neo4j.io.invalid", False),
    ],
)
def test_the_free_tier_warning(options, warns):
    result = dry_run(options)
    assert result.returncode == 0, result.stderr
    assert ("Warning: Aura Free" in result.stderr) == warns


def test_the_address_comes_from_the_environment_only_with_load(tmp_path):
    large, environment = "er -n 300000 -m 1", os.environ | {"NEO4J_URI": AURA}
    (tmp_path / "env").write_text(f"NEO4J_URI={AURA}\n")
    assert not report(large, env=environment)["warnings"]
    assert report(large, "--load", env=environment)["warnings"]
    assert report(large, "--load", "--env-file", tmp_path / "env")["warnings"]


@pytest.mark.parametrize(
    ("options", "fragment"),
    [
        ("--load", "NEO4J_URI"),
        ("--uri nonsense", "bolt://"),
        ("-o g.unknown", "--format"),
        ("--format graphml --label a:b", "'a:b'"),
    ],
)
def test_what_a_real_run_refuses_is_refused(options, fragment):
    assert_fails(dry_run(f"dm -n 5 {options}"), 2, fragment)

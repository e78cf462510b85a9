import json
import logging
import re
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest

import graphgen_cli as gg
from graphgen_cli.api.graph import core_of
from graphgen_cli.api.recipes import regenerate
from graphgen_cli.api.server import reach, server_of
from graphgen_cli.database.connection import Connection
from graphgen_cli.recipes import identified
from tests.graphs import records
from tests.models.catalogue import MODELS


def test_a_graph_is_the_one_that_the_command_writes(here, tmp_path):
    graph = gg.generate(
        "ws", n=30, k=4, p=0.2, seed=np.int64(5), labels="A", edge_properties={"w": "uniform"}
    )
    summary = gg.write(graph, tmp_path / "python.graphml")
    here("-M ws -n 30 -k 4 -p 0.2 --seed 5 --label A --edge-property w=uniform -o command.graphml")
    assert (tmp_path / "python.graphml").read_bytes() == (tmp_path / "command.graphml").read_bytes()
    assert (summary.nodes, summary.edges, json.dumps(summary.seed)) == (30, 60, "5")
    assert repr(graph) == "<Graph: 30 nodes, 60 undirected edges, seed 5>"


def test_a_drawn_seed_is_kept_and_gives_the_graph_again():
    graph = gg.generate("er", n=50, p=0.1)
    assert records(core_of(graph)) == records(core_of(gg.generate("er", n=50, p=0.1, seed=graph.seed)))
    assert "about" in repr(graph)
    assert graph.edge_count == len(records(core_of(graph))[1])


def test_whole_floats_and_numpys_scalars_are_taken():
    graph = gg.sample(gg.generate("path", n=1e3, dag=np.True_), nodes=1e1, start_nodes=np.array([5]))
    assert (graph.node_count, graph.start_nodes[0], graph.directed) == (10, 5, True)
    json.dumps(core_of(graph).recipe)


def karate_file(tmp_path):
    gg.write(gg.generate("karate"), tmp_path / "k.txt")
    return gg.read(tmp_path / "k.txt")


STEPS = {
    "label": lambda graph, turn: gg.decorate(graph, labels=f"L{turn}"),
    "property": lambda graph, turn: gg.decorate(graph, node_properties={f"p{turn}": "uuid"}, seed=turn),
    "numbered": lambda graph, turn: gg.decorate(graph, edge_properties=f"e{turn}=sequence", seed=1),
    "grow": lambda graph, turn: gg.grow(graph, "ba", n=graph.node_count + 5, m=2, seed=turn),
    "sample": lambda graph, turn: gg.sample(graph, nodes=np.int64(20 - turn), seed=turn),
}


@pytest.mark.parametrize("first", STEPS)
@pytest.mark.parametrize("second", STEPS)
@pytest.mark.parametrize("source", [karate_file, lambda path: gg.generate("er", n=40, p=0.2, seed=1)])
def test_after_any_steps_a_recipe_gives_the_same_graph_or_there_is_none(tmp_path, source, first, second):
    graph = core_of(STEPS[second](STEPS[first](source(tmp_path), 1), 2))
    if graph.recipe:
        assert records(regenerate(json.loads(json.dumps(graph.recipe)), graph.seed)) == records(graph)
    else:
        assert second != "sample" or first == "grow", "a sample of a graph with a recipe has one"
        assert set(identified(graph).recipe) == {"digest"}


def test_a_graph_with_an_unknown_count_grows_and_keeps_its_edges():
    start = gg.generate("er", n=40, p=0.2, seed=1)
    before, after = start.to_networkx(), gg.grow(start, "ba", n=60, m=3, seed=2).to_networkx()
    assert nx.utils.graphs_equal(after.subgraph(range(40)), before)
    assert after.number_of_edges() == before.number_of_edges() + 20 * 3


def test_a_sequence_runs_through_a_schemas_tables_whose_counts_depend_on_the_seed(tmp_path):
    relationship = "  - {type: %s, from: A, to: A, model: {name: er, p: 0.3}}\n"
    (tmp_path / "s.yaml").write_text(
        f"nodes: {{A: {{count: 30}}}}\nrelationships:\n{relationship % 'R'}{relationship % 'S'}"
    )
    graph = gg.decorate(gg.from_schema(tmp_path / "s.yaml", seed=1), edge_properties={"i": "sequence"})
    numbers = np.concatenate([batch.properties["i"] for batch in graph.edge_batches()])
    assert numbers.tolist() == list(range(1, len(numbers) + 1))


def test_parts_of_two_graphs_without_a_recipe_do_not_mix(tmp_path):
    for number, pairs in enumerate([[(0, 1), (1, 2)], [(0, 2), (1, 2)]], 1):
        gg.write(gg.from_pairs(pairs), tmp_path, format="csv", part=f"{number}/2")
    with pytest.raises(gg.InputError, match="part 1 of 2 is missing"):
        gg.read(tmp_path)


def test_warnings_reach_the_log_and_the_summary(tmp_path, caplog):
    (tmp_path / "g.txt").write_bytes("é b\n".encode("cp1252"))
    summary = gg.write(graph := gg.read(tmp_path / "g.txt"), tmp_path / "g.graphml")
    assert "1252" in graph.warnings[0]
    assert summary.warnings == graph.warnings
    assert caplog.record_tuples == [("graphgen", logging.WARNING, graph.warnings[0])]


def test_the_catalogue_names_the_keywords_that_generate_takes(tmp_path):
    models = {model.name: model for model in gg.list_models()}
    assert list(models) == [model.name for model in MODELS]
    assert {"sizes", "p_in", "p_out"} <= set(models["stochastic-block"].options)
    assert gg.generate("sbm", sizes=[2, 3], p_in=1, p_out=0).expected_edge_count == 4
    (tmp_path / "copy.yaml").write_text(gg.list_schemas()["shop"])
    assert gg.from_schema(tmp_path / "copy.yaml").node_count == gg.from_schema("shop").node_count


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: gg.write(nx.path_graph(2), "-"), "got networkx.Graph. Make one with"),
        (lambda: gg.Graph([(0, 1)]), "is made by generate()"),
        (lambda: gg.generate("path", n=2, seed="1"), "got '1'"),
        (lambda: gg.generate("path", n=2, nodes=3), "does not use --nodes"),
        (lambda: gg.generate("path", n=2, labels=[1]), "as text"),
        (lambda: gg.generate("path", n=2, node_properties={"a": 1}), "such as 'fixed(1)'"),
        (lambda: gg.write(gg.generate("bull", seed=1), "-", part=(1, 2)), "part to be text"),
        (lambda: gg.write(gg.from_pairs([(0, 1)]), "g/", format="csv", scheduler="local"), "Save it first"),
        (lambda: gg.load(gg.generate("bull"), None), "a Server or text, got None"),
        (lambda: gg.Server(None), "a server needs an address"),
        (lambda: gg.Server("local", wait="9"), "number of seconds"),
        (lambda: gg.load(gg.generate("bull"), "local", replace="false"), "replace to be True or False"),
        (lambda: gg.load(gg.generate("bull"), "local", batch_size=0.5), "a whole number"),
        (lambda: gg.write(gg.generate("bull"), "-", workers=True), "a whole number, got True"),
        (lambda: gg.write(gg.generate("bull"), "-", progress=print), "a Progress"),
        (lambda: gg.read(sys.stdin), "text or a path or a Server"),
        (lambda: gg.generate(None), "model to be text"),
        (lambda: gg.generate("shop"), "use --schema"),
        (lambda: gg.generate("bull", label="P"), "takes labels=, not label="),
        (lambda: gg.from_schema(gg.list_schemas()["shop"]), "not its text"),
        (lambda: gg.estimate(gg.generate("bull"), "g.txt", server="local"), "Remove one"),
        (gg.Server.from_env, "NEO4J_URI is not set"),
    ],
)
def test_a_mistake_is_named(call, message):
    with pytest.raises(gg.InputError, match=re.escape(message)):
        call()


def test_a_server_never_shows_its_password():
    assert "secret" not in repr(gg.Server("bolt://host", password="secret"))


def test_a_started_servers_credentials_take_nothing_from_the_environment(monkeypatch):
    monkeypatch.setenv("NEO4J_DATABASE", "of another server")
    monkeypatch.setenv("NEO4J_PASSWORD", "of another server")
    connection = Connection("bolt://host:1")
    assert reach(server_of(connection), gg.Progress()) == (connection, 0)


def test_importing_the_package_imports_nothing_heavy():
    code = "import sys, graphgen_cli; print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.split()
    assert "graphgen_cli" in modules
    assert not {"numpy", "click", "neo4j"} & set(modules)

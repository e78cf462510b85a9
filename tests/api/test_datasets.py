import neo4j
import networkx as nx
import pytest

import graphgen_cli as gg
from tests.database.stored import totals


def test_a_networkx_graph_is_a_dataset_like_any_other(database, monkeypatch):
    monkeypatch.setenv("NEO4J_URI", database.connection.uri)
    monkeypatch.setenv("NEO4J_PASSWORD", database.connection.password)
    server, original = gg.Server.from_env(), nx.les_miserables_graph()
    graph = gg.decorate(gg.from_networkx(original), labels="Character")

    assert gg.load(graph, server, dataset="novel").action == "loaded"
    assert gg.load(graph, server.uri, dataset="novel").action == "unchanged"
    assert [(each.name, each.edges, each.state) for each in gg.list_datasets(server)] == [
        ("novel", 254, "complete")
    ]
    assert gg.verify(server, dataset="novel", graph=graph)
    assert not gg.verify(server, dataset="novel", graph=gg.from_networkx(original)), "without the label"
    assert nx.utils.edges_equal(
        gg.read(server, directed=False).to_networkx().edges(data=True), original.edges(data=True)
    )
    with pytest.raises(gg.RunError, match="pass its graph"):
        gg.verify(server, dataset="novel")
    original.edges["Valjean", "Javert"]["weight"] += 1
    with pytest.raises(gg.InputError, match="built in Python"):
        gg.load(gg.decorate(gg.from_networkx(original), labels="Character"), server, dataset="novel")
    with pytest.raises(neo4j.exceptions.CypherSyntaxError), server.driver() as driver:
        driver.execute_query("Your own errors stay the driver's.")
    assert gg.clean(server, dataset="novel") == gg.Removed("novel", True, 77, 254)
    assert totals(database) == (0, 0)

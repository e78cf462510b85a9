"""Uniqueness constraints for a dataset's unique properties.

Each is on a label that only one table of one dataset has, so that no other node can collide with it.
"""

from hashlib import sha256

from graphgen_cli.cypher import quoted
from graphgen_cli.database.client import Client
from graphgen_cli.database.datasets.record import RESERVED_PREFIX, marker_label
from graphgen_cli.graph import Graph


def own_labels(graph: Graph, dataset: str) -> list[tuple[str, ...]]:
    """For each node table, the labels that its nodes get besides the user's."""
    return [
        (marker_label(dataset), *([_scope(dataset, place)] if table.unique else []))
        for place, table in enumerate(graph.node_tables)
    ]


def create_constraints(client: Client, graph: Graph, dataset: str) -> None:
    """Those that are missing. Neo4j returns once it has checked the nodes."""
    wanted = {
        _prefix(dataset) + _hash(f"{place} {name}"): (_scope(dataset, place), name)
        for place, table in enumerate(graph.node_tables)
        for name in table.unique
    }
    for constraint in sorted(wanted.keys() - _existing(client, dataset)) if wanted else ():
        label, name = map(quoted, wanted[constraint])
        client.run(f"CREATE CONSTRAINT {constraint} IF NOT EXISTS FOR (n:{label}) REQUIRE n.{name} IS UNIQUE")


def drop_constraints(client: Client, dataset: str) -> None:
    for constraint in _existing(client, dataset):
        client.run(f"DROP CONSTRAINT {quoted(constraint)} IF EXISTS")


def _existing(client: Client, dataset: str) -> set[str]:
    statement = "SHOW CONSTRAINTS YIELD name WHERE name STARTS WITH $prefix RETURN collect(name)"
    return set(client.value(statement, prefix=_prefix(dataset)))


def _scope(dataset: str, place: int) -> str:
    return f"{RESERVED_PREFIX}{place}_{dataset}"


def _prefix(dataset: str) -> str:
    return f"graphgen_unique_{_hash(dataset)}_"


def _hash(text: str) -> str:
    return sha256(text.encode()).hexdigest()[:12]

"""A dataset that lasts as long as a test."""

from __future__ import annotations

import secrets
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from graphgen_cli.api.datasets import clean
from graphgen_cli.api.generating import from_schema, generate
from graphgen_cli.api.graph import Graph
from graphgen_cli.api.loading import load
from graphgen_cli.api.server import Server, reach, server_of
from graphgen_cli.api.summary import Summary
from graphgen_cli.database.datasets.record import marker_label
from graphgen_cli.errors import InputError
from graphgen_cli.progress import LOGGED

if TYPE_CHECKING:
    import neo4j


@dataclass(frozen=True)
class SeededNeo4j:
    """What the pytest fixtures hand to a test."""

    server: Server
    """With the Bolt address and the credentials filled in, for the code under test."""
    driver: neo4j.Driver
    graph: Graph
    dataset: str
    label: str
    """Only this dataset's nodes have it."""
    summary: Summary

    def query(
        self, cypher: str, parameters: Mapping[str, Any] | None = None, /, **more: Any
    ) -> list[dict[str, Any]]:
        """Run one statement in a transaction of its own, and return its rows."""
        with self.driver.session(database=self.server.database) as session:
            return session.run(cypher, {**(parameters or {}), **more}).data()


@contextmanager
def seeded(server: Server | str, source: Any, options: Mapping[str, Any]) -> Iterator[SeededNeo4j]:
    graph, dataset = chosen_graph(source, options), f"pytest_{secrets.token_hex(6)}"
    resolved = server_of(reach(server, LOGGED)[0])
    try:
        summary = load(graph, resolved, dataset=dataset)
        # It closes first, since a transaction that the test left open would block the removal.
        with resolved.driver() as driver:
            yield SeededNeo4j(resolved, driver, graph, dataset, marker_label(dataset), summary)
    finally:
        clean(resolved, dataset=dataset, force=True)


def chosen_graph(source: Any, given: Mapping[str, Any]) -> Graph:
    """The seed is 0 unless one is given, so that a test meets the same data in every run."""
    if isinstance(source, Graph) and not given:
        return source
    options = {"seed": 0, **given}
    if source is None and "schema" in options:
        if unknown := sorted(set(options) - {"schema", "scale_factor", "seed"}):
            raise InputError(f"a schema takes only scale_factor and seed, got {unknown[0]}. Remove it.")
        return from_schema(**options)
    model = options.pop("model", None) if source is None else source
    if not isinstance(model, str):
        raise InputError(
            'name a model and its options, as in ("ba", n=100, m=2), a schema=, or a Graph alone.'
        )
    return generate(model, **options)

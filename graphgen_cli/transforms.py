"""Changes that apply to a graph from any source, batch by batch."""

from collections.abc import Sequence
from dataclasses import replace

from graphgen_cli.errors import InputError
from graphgen_cli.graph import DEFAULT_LABEL, DEFAULT_TYPE, EdgeBatch, Graph
from graphgen_cli.names import check_name
from graphgen_cli.randomness.streams import Stream


def as_dag(graph: Graph, seed: int) -> Graph:
    """Each edge points forward in one random order of the nodes, so there is no cycle."""
    if graph.directed:
        raise InputError(
            "--dag gives directions to an undirected graph, and this one is directed. "
            "Remove --dag or --directed, or choose an undirected model."
        )
    if graph.may_have_self_loops:
        raise InputError("--dag cannot take a graph that may have self-loops, since each is a cycle.")
    # A stream's words are all different, so they order the nodes with no tie and no table.
    order = Stream.from_seed(seed).child("--dag")

    def orient(batch: EdgeBatch) -> EdgeBatch:
        backward = order.words_at(batch.sources) > order.words_at(batch.targets)
        difference = batch.targets - batch.sources
        difference *= backward
        return EdgeBatch(batch.sources + difference, batch.targets - difference, batch.properties)

    tables = tuple(replace(table, batches=table.batches.map(orient)) for table in graph.edge_tables)
    return replace(graph, edge_tables=tables, directed=True, recipe={**graph.recipe, "dag": True})


def renamed(graph: Graph, labels: Sequence[str], kind: str) -> Graph:
    """The labels and the type replace the default ones. Nodes with labels of their own gain them."""
    chosen = tuple(dict.fromkeys(check_name(label, "--label") for label in labels))
    added = () if chosen == (DEFAULT_LABEL,) else chosen
    if check_name(kind, "--type") != DEFAULT_TYPE and all(
        table.type != DEFAULT_TYPE for table in graph.edge_tables
    ):
        raise InputError("--type names edges that have no type, and all of these have one. Remove it.")
    nodes = (
        replace(
            t, labels=chosen if t.labels == (DEFAULT_LABEL,) else tuple(dict.fromkeys([*t.labels, *added]))
        )
        for t in graph.node_tables
    )
    edges = (
        replace(table, type=kind) if table.type == DEFAULT_TYPE else table for table in graph.edge_tables
    )
    recipe = {**graph.recipe, "labels": sorted(chosen), "type": kind}
    return replace(graph, node_tables=tuple(nodes), edge_tables=tuple(edges), recipe=recipe)

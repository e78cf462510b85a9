"""The blocks or communities that a graph's nodes are in."""

import numpy as np

from graphgen_cli.columns import Array, ColumnType, Gapped
from graphgen_cli.graph import Graph

_PROPERTIES = "block", "community"


def node_blocks(graph: Graph) -> tuple[str, list[int], Array] | None:
    """The property's name, its values, and each node's place among them. None unless every node has one."""
    tables = [table for table in graph.node_tables if table.count]
    for name in _PROPERTIES if tables else ():
        if all(table.columns.get(name) is ColumnType.INTEGER for table in tables):
            columns = [batch.properties[name] for table in tables for batch in table.batches]
            if not any(isinstance(column, Gapped) for column in columns):
                values, places = np.unique(np.concatenate([*map(np.asarray, columns)]), return_inverse=True)
                return name, values.tolist(), places
    return None

"""Add nodes and edges to a graph that was read."""

from dataclasses import replace
from itertools import chain

import numpy as np

from graphgen_cli.columns import Texts, concatenate
from graphgen_cli.graph import DEFAULT_LABEL, DEFAULT_TYPE, Batches, EdgeTable, Graph, Ids, NodeTable
from graphgen_cli.machine import require_memory
from graphgen_cli.models.declaration import ImpossibleError

_BYTES_PER_TEXT_ID = 100


def extended(start: Graph, added: int, edges: EdgeTable, state_bytes: int) -> Graph:
    """New rows have no properties. They get the graph's labels or type where it has only one kind."""
    label_sets, types = {t.labels for t in start.node_tables}, {t.type for t in start.edge_tables}
    labels = label_sets.pop() if len(label_sets) == 1 else (DEFAULT_LABEL,)
    edges = replace(edges, type=types.pop() if len(types) == 1 else DEFAULT_TYPE)

    node_tables, edge_tables, first = list(start.node_tables), list(start.edge_tables), start.node_count
    if node_tables[-1].labels == labels and not node_tables[-1].columns:
        first = node_tables.pop().ids.start
    node_tables.append(replace(NodeTable.plain(start.node_count + added - first, first), labels=labels))
    if edge_tables[-1].type == edges.type and not edge_tables[-1].columns:
        last = edge_tables.pop()
        old, new = last.batches, edges.batches
        both = Batches.sequential(old.count + new.count, lambda: chain(old.tasks_from(0), new.tasks_from(0)))
        edges = replace(edges, count=last.count + edges.count, batches=both)
    return replace(
        start,
        node_tables=tuple(node_tables),
        edge_tables=(*edge_tables, edges),
        given_ids=_with_new_ids(start.given_ids, added),
        state_bytes=state_bytes,
    )


def _with_new_ids(ids: Ids | Texts | None, added: int) -> Ids | Texts | None:
    if ids is None:
        return None
    require_memory(added * (_BYTES_PER_TEXT_ID if isinstance(ids, Texts) else 16))
    if isinstance(ids, Texts):
        first = 1 + max((int(name) for name in ids.tolist() if name.isdecimal()), default=-1)
        joined = concatenate([ids, Texts.of(map(str, range(first, first + added)))])
        assert isinstance(joined, Texts)
        return joined
    if (highest := int(ids.max())) + added >= 1 << 63:
        raise ImpossibleError(
            f"has no 64-bit ids left for {added:,} new nodes after {highest}. Renumber the graph."
        )
    return np.concatenate([ids, np.arange(added) + 1 + highest])

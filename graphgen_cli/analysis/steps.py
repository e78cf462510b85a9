"""One step of a random walk, for many walkers at once."""

import numpy as np

from graphgen_cli.analysis.edges import gathered, packed, row_starts, unpacked
from graphgen_cli.columns import Array, ColumnType, Gapped, values_of
from graphgen_cli.errors import InputError
from graphgen_cli.graph import EdgeBatch, Graph, Ids
from graphgen_cli.names import suggestion
from graphgen_cli.randomness.streams import Floats, Words, below_each, fractions


class Steps:
    """Along outgoing edges, which in an undirected graph are all of a node's. An edge of weight 0 is none."""

    def __init__(self, graph: Graph, weight_property: str | None, workers: int) -> None:
        def both_ways(batch: EdgeBatch) -> Ids:
            forward = packed(*batch.keys)
            if graph.directed:
                return forward
            return np.concatenate(
                [forward, packed(batch.targets, batch.sources)[batch.sources != batch.targets]]
            )

        self._keys: Ids = gathered(graph.edge_tables, both_ways, workers)
        self._shares: Floats | None = None
        if weight_property is None:
            self._keys.sort()
        else:
            self._sort_with(_weights(graph, weight_property, workers), graph.node_count)
        self._starts = row_starts(self._keys, graph.node_count)
        self.degrees = np.diff(self._starts)

    def next_nodes(self, nodes: Ids, words: Words) -> Ids:
        """Each of the nodes has a way out."""
        starts, degrees = self._starts[nodes], self.degrees[nodes]
        if self._shares is None:
            return unpacked(self._keys[starts + below_each(words, degrees)])[1]
        low, high = self._shares[starts], self._shares[starts + degrees]
        places = self._shares.searchsorted(low + fractions(words) * (high - low), side="right") - 1
        return unpacked(self._keys[places.clip(starts, starts + degrees - 1)])[1]

    def _sort_with(self, weights: Floats, node_count: int) -> None:
        order = self._keys.argsort(kind="stable")
        order = order[weights[order] > 0]
        self._keys, weights = self._keys[order], weights[order]
        del order
        # Each node's weights are scaled by its largest, so that no node's are lost beside another's.
        sources, largest = unpacked(self._keys)[0], np.zeros(node_count)
        np.maximum.at(largest, sources, weights)
        weights /= largest[sources]
        del sources
        self._shares = np.zeros(len(weights) + 1)
        np.cumsum(weights, out=self._shares[1:])


def _weights(graph: Graph, name: str, workers: int) -> Floats:
    for table in (table for table in graph.edge_tables if table.count):
        if name not in table.columns:
            hint = suggestion(name, table.columns) or " Choose the types that have it with --only-type."
            raise InputError(f"--weight-property: the {table.type} edges have no property {name!r}.{hint}")
        if table.columns[name] not in (ColumnType.INTEGER, ColumnType.FLOAT):
            raise InputError(
                f"--weight-property needs numbers, and {name!r} is {table.columns[name].value}. "
                "Choose another."
            )

    def of_batch(batch: EdgeBatch) -> Array:
        if not len(batch):
            return np.empty(0)
        column = batch.properties[name]
        weights = np.asarray(values_of(column), np.float64)
        is_sound = (
            np.isfinite(weights) & (weights >= 0) & (column.present if isinstance(column, Gapped) else True)
        )
        if not is_sound.all():
            wrong = batch[np.flatnonzero(~is_sound)[:1]]
            (source,), (target,) = (graph.ids_of(nodes) for nodes in wrong.keys)
            (value,) = wrong.properties[name].tolist()
            raise InputError(
                f"--weight-property needs a finite {name!r} of 0 or more on every edge, and the one from "
                f"{source!r} to {target!r} has {'none' if value is None else value}. "
                "Fix it, or remove the option."
            )
        return (
            weights if graph.directed else np.concatenate([weights, weights[batch.sources != batch.targets]])
        )

    return gathered(graph.edge_tables, of_batch, workers, np.float64)

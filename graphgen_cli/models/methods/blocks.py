"""Nodes that know their block."""

from graphgen_cli.columns import ColumnType
from graphgen_cli.graph import Ids, NodeTable
from graphgen_cli.models.declaration import nodes_with


def nodes_in_blocks(sizes: Ids) -> NodeTable:
    ends = sizes.cumsum()
    return nodes_with(
        int(ends[-1]), "block", ColumnType.INTEGER, lambda ids: ends.searchsorted(ids, side="right")
    )

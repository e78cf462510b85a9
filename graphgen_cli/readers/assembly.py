"""From what a reader found to a graph."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from graphgen_cli.columns import (
    Array,
    Column,
    ColumnType,
    Gapped,
    Picks,
    Texts,
    as_texts,
    concatenate,
    values_of,
)
from graphgen_cli.errors import InputError
from graphgen_cli.graph import DEFAULT_LABEL, DEFAULT_TYPE, Graph, Ids
from graphgen_cli.held import held_edges, held_nodes
from graphgen_cli.names import check_name, suggestion
from graphgen_cli.readers.files import UnreadableError
from graphgen_cli.readers.groups import Contents, Group, check_table_count
from graphgen_cli.readers.numbering import number_nodes
from graphgen_cli.readers.options import Reading

RENAMED_ID = "original_id"


def assemble(contents: Contents, reading: Reading, warn: Callable[[str], None]) -> Graph:
    """A warning follows the source's name."""
    _check_names(contents, reading)
    nodes, edges = (
        [_without_skipped(group, reading) for group in each] for each in (contents.nodes, contents.edges)
    )
    numbering = number_nodes(
        [group.keys[0] for group in nodes], [end for group in edges for end in group.keys]
    )
    ids, unlisted = numbering.ids, numbering.count - sum(map(len, nodes))
    if not numbering.count:
        warn("holds no nodes.")
    if unlisted and nodes:
        example = numbering.count - 1 if ids is None else ids[numbering.count - 1 :].tolist()[0]
        warn(
            f"has edges to {unlisted:,} nodes that it does not list, such as {example!r:.60}. "
            "They were added."
        )
    if unlisted or not nodes:
        nodes.append(Group((DEFAULT_LABEL,), (np.empty(unlisted, np.int8),)))
    if reading.id_property is not None:
        ids = _ids_from(nodes, reading.id_property)
        nodes = [_without(group, reading.id_property) for group in nodes]
    if any("id" in group.columns for group in nodes):
        warn(
            f"has a node property 'id' beside the nodes' ids, so it is now {RENAMED_ID!r}. See --id-property."
        )
        nodes = [*map(_with_id_renamed, nodes)]

    starts = np.cumsum([0, *map(len, nodes)]).tolist()
    node_tables = (
        replace(held_nodes(range(start, start + len(group)), group.tags, group.columns), unique=group.unique)
        for start, group in zip(starts, nodes, strict=False)
    )
    ends = iter(numbering.ends)
    edge_tables = [held_edges(next(ends), next(ends), group.tags[0], group.columns) for group in edges]
    directed = reading.directed if reading.directed is not None else bool(contents.directed)
    return Graph(
        tuple(node_tables),
        tuple(edge_tables) or (held_edges(np.empty(0), np.empty(0), DEFAULT_TYPE, {}),),
        directed,
        may_have_isolated_nodes=_has_isolated(numbering.count, numbering.ends) if contents.nodes else False,
        may_have_self_loops=any(
            (a == b).any() for a, b in zip(numbering.ends[::2], numbering.ends[1::2], strict=True)
        ),
        may_have_parallel_edges=True,
        given_ids=ids,
    )


def usable_ids(columns: list[tuple[ColumnType, Column] | None]) -> Ids | Texts | None:
    """A property of each group as one column, if it could tell the nodes apart."""
    kinds = {column and column[0] for column in columns}
    if kinds not in ({ColumnType.INTEGER}, {ColumnType.TEXT}):
        return None
    joined = concatenate([column[1] for column in columns if column])
    values = values_of(joined)
    if (isinstance(joined, Gapped) and not joined.present.all()) or len(set(values.tolist())) < len(values):
        return None
    if isinstance(values, Texts | Picks):
        return texts if (texts := as_texts(values)).lengths.all() else None
    return np.asarray(values)


def _ids_from(nodes: list[Group], name: str) -> Ids | Texts | None:
    groups = [group for group in nodes if len(group)]
    ids = usable_ids([group.columns.get(name) for group in groups])
    if ids is None and groups:
        known = {key for group in groups for key in group.columns}
        hint = "" if name in known else suggestion(name, known)
        raise UnreadableError(
            f"--id-property needs {name!r} on every node, as integers or as text that all differ.{hint}"
        )
    return ids


def _check_names(contents: Contents, reading: Reading) -> None:
    groups = [*contents.nodes, *contents.edges]
    check_table_count(len(groups))
    names = {name for group in groups for name in group.columns}
    for name in reading.column_types.keys() - names:
        raise UnreadableError(f"it has no property {name!r} for --column-type.{suggestion(name, names)}")
    try:
        for what, name in _names(groups, reading):
            check_name(name, what)
    except InputError as error:
        raise UnreadableError(str(error)) from None


def _names(groups: list[Group], reading: Reading) -> Iterator[tuple[str, str]]:
    for group in groups:
        yield from (("a label or type", tag) for tag in group.tags)
        yield from (("a property", name) for name in group.columns if not reading.skips(name))


def _without_skipped(group: Group, reading: Reading) -> Group:
    return _without(group, *filter(reading.skips, group.columns))


def _without(group: Group, *names: str) -> Group:
    columns = {name: column for name, column in group.columns.items() if name not in names}
    return replace(group, columns=columns, unique=group.unique.intersection(columns))


def _with_id_renamed(group: Group) -> Group:
    if RENAMED_ID in group.columns and "id" in group.columns:
        raise UnreadableError(
            f"its nodes have both 'id' and {RENAMED_ID!r}. Add --column-type {RENAMED_ID}=skip."
        )
    return replace(
        group, columns={RENAMED_ID if name == "id" else name: c for name, c in group.columns.items()}
    )


def _has_isolated(count: int, ends: list[Array]) -> bool:
    is_named = np.zeros(count, np.bool_)
    for column in ends:
        is_named[column] = True
    return not is_named.all()

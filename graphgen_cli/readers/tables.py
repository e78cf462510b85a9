"""From a table with named columns, in any format, to groups of nodes or of edges."""

from dataclasses import replace

from graphgen_cli.columns import Column, ColumnType
from graphgen_cli.graph import DEFAULT_LABEL, DEFAULT_TYPE
from graphgen_cli.held import Typed
from graphgen_cli.readers.files import UnreadableError
from graphgen_cli.readers.groups import Contents, Group, Keys, numbered
from graphgen_cli.readers.headers import tag_column
from graphgen_cli.readers.options import Reading

_DIRECTIONS = {"directed": True, "undirected": False, "mutual": False}


def node_groups(ids: Keys, columns: Typed, reading: Reading) -> list[Group]:
    if (
        (listed := columns.get("labels"))
        and listed[0] is ColumnType.TEXT_LIST
        and not reading.column_types.get("labels")
    ):
        rest = {name: column for name, column in columns.items() if name != "labels"}
        return Group((DEFAULT_LABEL,), (ids,), rest).split(
            listed[1], lambda labels: tuple(dict.fromkeys(labels))
        )
    labels, group = _without_tags(Group((DEFAULT_LABEL,), (ids,), columns), reading, of_nodes=True)
    return [group] if labels is None else group.split(labels, split_labels)


def edge_contents(sources: Keys, targets: Keys, columns: Typed, reading: Reading) -> Contents:
    types, group = _without_tags(Group((DEFAULT_TYPE,), (sources, targets), columns), reading, of_nodes=False)
    if types is None:
        return Contents([], [group])
    # Gephi's column `Type` says Directed or Undirected.
    if len(types) and str(types[:1].tolist()[0]).lower() in _DIRECTIONS:
        seen: dict[str | None, int] = {}
        numbered(types, seen)
        directions = {_DIRECTIONS.get(str(word).lower()) for word in seen}
        if None not in directions:
            if len(directions) > 1 and reading.directed is None:
                raise mixed_directions()
            return Contents([], [group], directions.pop())
    return Contents([], group.split(types, lambda text: (text or DEFAULT_TYPE,)))


def split_labels(text: str) -> tuple[str, ...]:
    """`A;B`, or `:A:B` as APOC writes them."""
    labels = text[1:].split(":") if text.startswith(":") else text.split(";")
    return tuple(dict.fromkeys(filter(None, labels)))


def mixed_directions() -> UnreadableError:
    return UnreadableError("it has both directed and undirected edges. Choose with --directed true or false.")


def _without_tags(group: Group, reading: Reading, of_nodes: bool) -> tuple[Column | None, Group]:
    """A column whose type the user states is a property."""
    texts = (name for name, (kind, _) in group.columns.items() if kind is ColumnType.TEXT)
    names = [name for name in texts if name not in reading.column_types]
    if (place := tag_column(names, of_nodes)) is None:
        return None, group
    rest = dict(group.columns)
    _, tags = rest.pop(names[place])
    return tags, replace(group, columns=rest)

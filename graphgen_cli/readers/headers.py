"""What the columns of a table of nodes or of edges are, by their names."""

import re
from collections.abc import Sequence

from graphgen_cli.columns import ITEM_TYPES, ColumnType

# In the order of preference, since `from` and `to` may also be an edge's dates.
_END_NAMES = [
    pair.split("/")
    for pair in [
        "source/target",
        "startid/endid",
        "sourceid/targetid",
        "src/dst",
        "src/dest",
        "source/destination",
        "from/to",
        "fromid/toid",
        "fromnodeid/tonodeid",
        "fromnode/tonode",
        "sourcenode/targetnode",
        "start/end",
        "node1/node2",
        "id1/id2",
        "origin/destination",
        "u/v",
        "v1/v2",
    ]
]
_SEARCHED_COLUMNS = 10_000
_ID_NAMES = "id", "nodeid", "node", "name"
_IMPORT_ROLE = re.compile(r":(ID|START_ID|END_ID)(\([^()]*\))?$")
_LABEL_NAMES, _TYPE_NAMES = ("labels", ":label", "_labels"), ("type", ":type", "_type")

_SCALARS = {
    **dict.fromkeys(["byte", "short", "int", "long"], ColumnType.INTEGER),
    **dict.fromkeys(["float", "double"], ColumnType.FLOAT),
    "boolean": ColumnType.BOOLEAN,
    "string": ColumnType.TEXT,
}
TYPE_WORDS = _SCALARS | {
    f"{w}[]": kind for kind, item in ITEM_TYPES.items() for w in _SCALARS if _SCALARS[w] is item
}
"""As GraphML and Neo4j's import tool name types."""


def end_columns(names: Sequence[str]) -> tuple[int, int] | None:
    plain = [_plain(name) for name in names[:_SEARCHED_COLUMNS]]
    return next(((plain.index(a), plain.index(b)) for a, b in _END_NAMES if a in plain and b in plain), None)


def id_column(names: Sequence[str]) -> int | None:
    """The import tool's `:ID` and APOC's `_id` go before a property `id`, but a property `_id` does not."""
    plain = [_plain(name) for name in names]
    for place, name in enumerate(names):
        if plain[place] == "id" and (_IMPORT_ROLE.search(name) or (name == "_id" and "_labels" in names)):
            return place
    if "id" in names:
        return names.index("id")
    return next((plain.index(name) for name in _ID_NAMES if name in plain), None)


def tag_column(names: Sequence[str], of_nodes: bool) -> int | None:
    """The column of labels, or of types. A name with a mark goes before a plain one."""
    lowered = [name.lower() for name in names]
    wanted = reversed(_LABEL_NAMES if of_nodes else _TYPE_NAMES)
    return next((lowered.index(name) for name in wanted if name in lowered), None)


def split_type(name: str) -> tuple[str, ColumnType | None]:
    """A header such as `age:int`."""
    stem, _, word = name.rpartition(":")
    return (stem, TYPE_WORDS[word]) if stem and word in TYPE_WORDS else (name, None)


def without_role(name: str) -> str:
    """With useTypes, APOC writes `_id:id` and `_type:label`."""
    return re.sub(r"^(_id|_start|_end|_labels|_type):(id|label)$", r"\1", name)


def _plain(name: str) -> str:
    role = _IMPORT_ROLE.search(name)
    return re.sub(r"\([^()]*\)|[\W_]", "", (role[1] if role else without_role(name)).lower())

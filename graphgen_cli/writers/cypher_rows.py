"""Rows packed into one Cypher string, and the expressions that unpack them.

The server parses list literals several times slower than it splits a string, and keeps each one's syntax
tree in its query cache until the heap is full.
"""

import re

from graphgen_cli.columns import ITEM_TYPES, POINT_AXES, ColumnType, Texts
from graphgen_cli.cypher import native_value
from graphgen_cli.writers.escaping import CONTROLS, Substitution, joined, surround
from graphgen_cli.writers.values import LIST_SEPARATOR, Style

ROW_END = b"|"
# The tilde comes last, so that undoing its escape cannot make another.
_TILDE_ESCAPES = {"|": "~b", ",": "~c", ";": "~s", "\\": "~k", "'": "~q", "": "~e", "~": "~t"}
_EMPTY_LIST = "~"
_ESCAPE = Substitution(
    {char: f"\\u{ord(char):04x}" for char in f"{CONTROLS}\x7f"}
    | {"\n": "\\n", "\r": "\\r"}
    | {char: escape for char, escape in _TILDE_ESCAPES.items() if char}
)
_PARSERS = {ColumnType.INTEGER: "toInteger", ColumnType.FLOAT: "toFloat", ColumnType.BOOLEAN: "toBoolean"}


def _escaped(texts: Texts) -> Texts:
    return surround(_ESCAPE(texts), _TILDE_ESCAPES[""].encode(), where=texts.lengths == 0)


STYLE = Style(
    _escaped,
    empty_list=_EMPTY_LIST.encode(),
    text_lists=lambda items, offsets: joined(_escaped(items), offsets, LIST_SEPARATOR),
)


def reader(field: str, kind: ColumnType) -> str:
    """The value that a field stands for. An empty field is null."""
    if kind in _PARSERS:
        return f"{_PARSERS[kind]}({field})"
    field = f"nullIf({field}, '')"
    items = f"split({field}, '{LIST_SEPARATOR.decode()}')"
    if kind in POINT_AXES:
        return native_value(f"toFloatList({items})", kind)
    if kind in ITEM_TYPES:
        return f"[item IN {items} WHERE item <> '{_EMPTY_LIST}' | {reader('item', ITEM_TYPES[kind])}]"
    if kind not in (ColumnType.DATE, ColumnType.DATETIME):
        for char, escape in _TILDE_ESCAPES.items():
            literal = f"\\{char}" if char in ("\\", "'") else char
            field = f"replace({field}, '{escape}', '{literal}')"
    return native_value(field, kind)


def as_ascii(cypher: str) -> bytes:
    """On Java 17, cypher-shell reads in the locale's encoding. Cypher decodes escapes even in names."""

    def escaped(match: re.Match[str]) -> str:
        return "\\u" + match[0].encode("utf-16-be").hex(" ", 2).replace(" ", "\\u")

    return re.sub(r"[^\0-\x7f]+", escaped, cypher).encode()

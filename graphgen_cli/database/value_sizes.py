"""The room that a property's value takes in Neo4j's record stores."""

import re

import numpy as np

from graphgen_cli.columns import (
    ITEM_TYPES,
    POINT_AXES,
    Column,
    ColumnType,
    Gapped,
    Lists,
    Picks,
    Positions,
    Texts,
    Values,
    as_lists,
    offsets_of,
    values_of,
)

BLOCKS_PER_RECORD = 4

_ONE_BLOCK_INTEGERS = 1 << 35
_CHUNK_BYTES = 120
_ARRAY_HEADER_BYTES = 3
# The key, the type and a header take this many bits of a short string's or a short array's first block.
_STRING_HEADER_BITS, _ARRAY_HEADER_BITS = 39, 44
_FIXED_BLOCKS = {
    ColumnType.FLOAT: 2,
    ColumnType.BOOLEAN: 1,
    ColumnType.DATE: 1,
    ColumnType.DATETIME: 3,
    ColumnType.ZONED_DATETIME: 3,
    ColumnType.LOCAL_DATETIME: 2,
    ColumnType.TIME: 2,
    ColumnType.LOCAL_TIME: 2,
    ColumnType.DURATION: 4,
} | {kind: 1 + len(axes) for kind, axes in POINT_AXES.items()}
# Neo4j packs a short string in the first of its alphabets that holds it. Bits a character:
_ALPHABETS = [
    (re.compile(r"[0-9 .\-+,']*|[0-9 \-:/+,]*|[0-9a-f]*|[0-9A-F]*"), 4),
    (re.compile(r"[A-Z _.\-:/]*|[a-z _.\-:/]*|[a-z,_.\-+@]*"), 5),
    (re.compile(r"[a-z0-9 _.\-:/+,'@|;*?&%#()$<>=]*|[A-Za-z0-9 _]*"), 6),
    (re.compile(r"[A-Za-z0-9 _.\-À-ÖØ-öø-ÿ]*"), 7),
]


def value_size(column: Column, kind: ColumnType) -> tuple[Positions, int]:
    """The blocks that each value takes in a property record, and all the values' chunks outside."""
    blocks, chunks = _sizes(values_of(column), kind)
    present = column.present if isinstance(column, Gapped) else np.ones(len(column), np.bool_)
    return present * blocks, int((present * chunks).sum())


def _sizes(values: Values, kind: ColumnType) -> tuple[Positions | int, Positions | int]:
    if kind in _FIXED_BLOCKS:
        return _FIXED_BLOCKS[kind], 0
    if isinstance(values, Texts | Picks):
        strings = values.tolist()
        sizes = np.array([len(string.encode()) for string in strings])
        return _inline_or_chunks(_STRING_HEADER_BITS + np.array([*map(_string_bits, strings)]), sizes)
    if isinstance(values, Lists) or kind in ITEM_TYPES:
        return _list_sizes(as_lists(values))
    return np.where((values >= 0) & (values < _ONE_BLOCK_INTEGERS), 1, 2), 0


def _string_bits(string: str) -> int:
    bits = next((bits for alphabet, bits in _ALPHABETS if alphabet.fullmatch(string)), None)
    return 8 * len(string.encode()) if bits is None else bits * len(string)


def _list_sizes(lists: Lists) -> tuple[Positions | int, Positions]:
    items = lists.items
    if isinstance(items, Texts):
        sizes = np.diff(offsets_of(items.lengths + 4)[lists.offsets]) + 5
        return 1, -(-sizes // _CHUNK_BYTES)
    # Integers are packed as tightly as the largest allows.
    is_narrow = items.dtype.kind != "f" and items.min(initial=0) >= 0
    bits = lists.lengths * (max(1, int(items.max(initial=0)).bit_length()) if is_narrow else 64)
    return _inline_or_chunks(_ARRAY_HEADER_BITS + bits, _ARRAY_HEADER_BYTES + -(-bits // 8))


def _inline_or_chunks(bits: Positions, outside_bytes: Positions) -> tuple[Positions, Positions]:
    blocks = -(-bits // 64)
    fits = blocks <= BLOCKS_PER_RECORD
    return np.where(fits, blocks, 1), np.where(fits, 0, -(-outside_bytes // _CHUNK_BYTES))

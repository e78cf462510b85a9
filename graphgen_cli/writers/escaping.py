"""Escape a whole column of text at once."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from graphgen_cli.columns import Bytes, Texts, offsets_of

Flags = NDArray[np.bool_]


class Characters:
    """A set of ASCII characters to look for."""

    def __init__(self, characters: str) -> None:
        self._bytes = characters.encode("ascii")
        self._flags = np.zeros(256, np.bool_)
        self._flags[list(self._bytes)] = True

    def first_in(self, texts: Texts) -> str | None:
        """One of them that occurs anywhere."""
        data = texts.data.tobytes()
        return next((chr(byte) for byte in self._bytes if byte in data), None)

    def places(self, texts: Texts) -> NDArray[np.int64]:
        """Where they are in the data."""
        if self.first_in(texts) is None:
            return np.empty(0, np.int64)
        return np.flatnonzero(self._flags[texts.data])

    def within(self, texts: Texts) -> Flags:
        rows = np.zeros(len(texts), np.bool_)
        rows[texts.offsets.searchsorted(self.places(texts), side="right") - 1] = True
        return rows

    def at_start(self, texts: Texts) -> Flags:
        return self._at(texts, texts.offsets[:-1])

    def at_end(self, texts: Texts) -> Flags:
        return self._at(texts, texts.offsets[1:] - 1)

    def _at(self, texts: Texts, places: NDArray[np.int64]) -> Flags:
        rows = texts.lengths > 0
        rows[rows] = self._flags[texts.data[places[rows]]]
        return rows


class Substitution:
    """Replaces ASCII characters, each with a string of one or more."""

    def __init__(self, replacements: Mapping[str, str]) -> None:
        self._characters = Characters("".join(replacements))
        self._table = Texts.of(replacements.get(chr(byte), "") for byte in range(128))

    def __call__(self, texts: Texts) -> Texts:
        places = self._characters.places(texts)
        if not len(places):
            return texts
        new = self._table[texts.data[places].astype(np.int64)]
        growth = offsets_of(new.lengths - 1)
        data = np.empty(len(texts.data) + growth[-1], np.uint8)
        is_old = np.ones(len(data), np.bool_)
        spots = (places + growth[:-1] - new.offsets[:-1]).repeat(new.lengths) + np.arange(len(new.data))
        is_old[spots] = False
        data[spots], data[is_old] = new.data, np.delete(texts.data, places)
        return Texts(data, texts.offsets + growth[places.searchsorted(texts.offsets)])


def surround(texts: Texts, before: bytes, after: bytes = b"", where: Flags | None = None) -> Texts:
    """Add these to every row, or to the chosen ones."""
    chosen = np.ones(len(texts), np.bool_) if where is None else where
    if not chosen.any():
        return texts
    offsets = offsets_of(texts.lengths + chosen * (len(before) + len(after)))
    data: Bytes = np.empty(offsets[-1], np.uint8)
    is_old = np.ones(len(data), np.bool_)
    for starts, added in ((offsets[:-1][chosen], before), (offsets[1:][chosen] - len(after), after)):
        for place, byte in enumerate(added):
            data[starts + place], is_old[starts + place] = byte, False
    data[is_old] = texts.data
    return Texts(data, offsets)


def joined(items: Texts, offsets: NDArray[np.int64], separator: bytes) -> Texts:
    """A row for each run of items between two offsets."""
    follows = np.ones(len(items) + 1, np.bool_)
    follows[offsets] = False
    separated = surround(items, separator, where=follows[:-1])
    return Texts(separated.data, separated.offsets[offsets])


CONTROLS = "".join(map(chr, range(32)))
_JSON_ESCAPES = Substitution(
    {char: f"\\u{ord(char):04x}" for char in CONTROLS}
    | {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t"}
)


def json_strings(texts: Texts) -> Texts:
    return surround(_JSON_ESCAPES(texts), b'"', b'"')

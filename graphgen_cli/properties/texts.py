"""Generators of names, addresses and other text.

Each numbers its possible values, as the digits of a number whose places have different bases. Different
numbers give different text, which is all that `unique=true` needs.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from importlib.resources import files

import numpy as np

from graphgen_cli.columns import ColumnType, Picks, Positions, Texts
from graphgen_cli.properties.declaration import generator, whole
from graphgen_cli.properties.draws import MAX_CAPACITY, Draw, Draws, evenly, indices, item_keys
from graphgen_cli.randomness.permutations import Permutation
from graphgen_cli.randomness.streams import Stream
from graphgen_cli.text_rows import Cells, Digits, Field, Integers, join_texts, picked

_RESERVED_DOMAINS = ("@example.com", "@example.net", "@example.org")
_HEX_PAIRS = np.frombuffer(bytes(range(256)).hex().encode(), "<u2")


@cache
def word_list(name: str) -> Texts:
    """Frozen: a change to a list would change every seed's data."""
    return Texts.of((files(__package__) / "words" / f"{name}.txt").read_text("utf-8").splitlines())


@generator("first_name")
def first_name() -> Draws:
    return _one_of(word_list("first_names"))


@generator("last_name")
def last_name() -> Draws:
    return _one_of(word_list("last_names"))


@generator("country")
def country() -> Draws:
    return _one_of(word_list("countries"))


@generator("name")
def name() -> Draws:
    """Where unique names need more than a first and a last one, they get up to three middle initials."""
    space, initial = Texts.of([" "]), Texts.of(f"{chr(letter)}. " for letter in range(ord("A"), ord("Z") + 1))
    forms = [
        _pattern(word_list("first_names"), space, *[initial] * count, word_list("last_names"))
        for count in range(4)
    ]
    return _growing(forms)


@generator("email")
def email() -> Draws:
    """Unique ones get as many digits after the name as their count needs."""
    first, last = (
        Texts.of(map(str.lower, word_list(kind).tolist())) for kind in ("first_names", "last_names")
    )
    dot, domains, digit = Texts.of(["."]), Texts.of(_RESERVED_DOMAINS), Texts.of("0123456789")
    return _growing([_pattern(first, dot, last, *[digit] * count, domains) for count in range(7)])


@generator("company")
def company() -> Draws:
    """Where unique ones need it, they have two or three partners."""
    names, suffixes = word_list("last_names"), word_list("company_suffixes")
    space, dash = Texts.of([" "]), Texts.of(["-"])
    return _growing([_pattern(names, *[dash, names] * count, space, suffixes) for count in range(3)])


@generator("city")
def city() -> Draws:
    """Invented towns. Where unique ones need it, they have a prefix such as North."""
    endings = word_list("city_suffixes").tolist()
    towns = Texts.of(
        dict.fromkeys(name + end for name in word_list("last_names").tolist() for end in endings)
    )
    return _growing([_one_of(towns), _pattern(word_list("city_prefixes"), Texts.of([" "]), towns)])


@generator("phone")
def phone() -> Draws:
    """North American numbers from 555-0100 to 555-0199, which are set aside for fiction.

    Where unique ones need more, they get an extension.
    """

    def form(extension_digits: int) -> Draws:
        def at(index: Positions) -> Texts:
            extension, number = np.divmod(index, 80_000)
            fields: list[Field | bytes] = [
                b"(",
                Integers(number // 100 + 200),
                b") 555-01",
                Digits(number, 2),
            ]
            return join_texts(
                fields + [b" x", Digits(extension, extension_digits)] * bool(extension_digits), len(index)
            )

        size = 80_000 * 10**extension_digits
        return evenly(ColumnType.TEXT, size, at, width=3, specimens=Texts.of(["(212) 555-0100 x1"]))

    return _growing([form(digits) for digits in range(7)])


@generator("words", whole("n", 3, 1, 10_000))
def words(count: int) -> Draws:
    vocabulary, leading = word_list("words"), min(count, 6)

    def sentence(codes: Positions) -> Texts:
        cells = np.full((codes.size, 1 + vocabulary.cells.shape[1]), ord(" "), np.uint8)
        cells[:, 1:] = vocabulary.cells.take(codes.reshape(-1), axis=0)
        return join_texts([Cells(cells.reshape(len(codes), -1)[:, 1:])], len(codes))

    def random_codes(stream: Stream, keys: Positions) -> Positions:
        return indices(stream, item_keys(stream, keys, count), len(vocabulary))

    def distinct(stream: Stream, numbers: Positions) -> Texts:
        codes, rest = (
            random_codes(stream, numbers),
            Permutation(stream, len(vocabulary) ** leading).at(numbers),
        )
        for place in range(leading):
            rest, codes[:, place] = np.divmod(rest, len(vocabulary))
        return sentence(codes)

    return Draws(
        ColumnType.TEXT,
        lambda stream, keys: sentence(random_codes(stream, keys)),
        lambda rows: distinct,
        len(vocabulary) ** leading,
        width=2 * count,
        specimens=Texts.of(f"{word} {word}" for word in vocabulary.tolist()),
    )


@generator("uuid")
def uuid() -> Draws:
    """Version 4. A stream's words all differ, and every bit of one is kept, so no two are ever the same."""

    def draw(stream: Stream, keys: Positions) -> Texts:
        distinct, other = (
            s.words_at(keys).astype(">u8").view(np.uint8).reshape(-1, 8)
            for s in (stream, stream.child("rest"))
        )
        octets = np.column_stack([distinct[:, :6], other, distinct[:, 6:]])
        octets[:, 6], octets[:, 8] = octets[:, 6] & 0x0F | 0x40, octets[:, 8] & 0x3F | 0x80
        digits = _HEX_PAIRS[octets].view(np.uint8)
        groups = [Cells(part, padded=False) for part in np.split(digits, [8, 12, 16, 20], axis=1)]
        return join_texts([field for group in groups for field in (b"-", group)][1:], len(keys))

    specimens = Texts.of(["01234567-89ab-4def-8123-456789abcdef"])
    return Draws(ColumnType.TEXT, draw, lambda rows: draw, MAX_CAPACITY, width=5, specimens=specimens)


def _one_of(vocabulary: Texts) -> Draws:
    return evenly(
        ColumnType.TEXT, len(vocabulary), lambda index: Picks(vocabulary, index), specimens=vocabulary
    )


def _pattern(*parts: Texts) -> Draws:
    """One entry of each part, joined."""

    def at(index: Positions) -> Texts:
        fields: list[Field | bytes] = []
        for part in parts:
            if len(part) == 1:
                fields.append(part.data.tobytes())
            else:
                rest = index // len(part)
                fields.append(picked(part, index - rest * len(part)))
                index = rest
        return join_texts(fields, len(index))

    # Going through all the parts in step shows every entry of each.
    steps = np.arange(max(map(len, parts)))
    specimens = join_texts([picked(part, steps % len(part)) for part in parts], len(steps))
    return evenly(ColumnType.TEXT, math.prod(map(len, parts)), at, width=4, specimens=specimens)


def _growing(forms: Sequence[Draws]) -> Draws:
    """The first form, or for unique values the first that has enough."""

    def distinct(rows: int) -> Draw:
        form = next(form for form in forms if form.capacity >= rows)
        assert form.distinct is not None
        return form.distinct(rows)

    return replace(forms[0], distinct=distinct, capacity=forms[-1].capacity)

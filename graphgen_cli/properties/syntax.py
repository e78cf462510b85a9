"""The syntax of a generator: `name(value, key=value)`. It is parsed, and nothing is evaluated."""

import re
from dataclasses import dataclass

MAX_CHARACTERS = 100_000

_NAME = re.compile(r"\s*([A-Za-z_][\w-]*)\s*")
_QUOTED = re.compile(r"""\s*(@?)(?:"((?:[^"\\]|\\.)*+)"|'((?:[^'\\]|\\.)*+)')\s*""", re.DOTALL)
_BARE = re.compile(r"""\s*+(?!["'])(@?)([^(),="]*)""")
_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|.)", re.DOTALL)
_CLOSING = re.compile(r"\s*+\)")
_ESCAPES = {"n": "\n", "r": "\r", "t": "\t", "\\": "\\", '"': '"', "'": "'"}
_ESCAPED = {code: f"\\u{code:04x}" for code in range(32)} | {
    ord(char): f"\\{letter}" for letter, char in _ESCAPES.items() if char != "'"
}
_NEEDS_ESCAPE = re.compile(r'[\x00-\x1f"\\]')


class GeneratorError(ValueError):
    """The message is a sentence or two. The caller says where the generator stands."""


@dataclass(frozen=True)
class Word:
    text: str
    quoted: bool = False
    is_file: bool = False
    """It came after an @."""


@dataclass(frozen=True)
class Call:
    name: str
    positional: tuple[Word, ...]
    named: tuple[tuple[Word, Word], ...]


def parse_call(text: str) -> Call:
    if len(text) > MAX_CHARACTERS:
        raise GeneratorError(f"a generator takes at most {MAX_CHARACTERS:,} characters. Use choice(@FILE).")
    start = _NAME.match(text)
    if start is None or text[start.end() : start.end() + 1] not in ("", "("):
        raise GeneratorError(
            f"{text!r:.60} is not a generator such as integer(1, 9). For one value, write fixed(…)."
        )
    positional: list[Word] = []
    named: list[tuple[Word, Word]] = []
    place = start.end() + 1
    while place <= len(text) and not _CLOSING.match(text, place):
        word, place = _word(text, place)
        if text[place : place + 1] == "=":
            value, place = _word(text, place + 1)
            named.append((word, value))
        elif named:
            raise GeneratorError(
                f"{word.text!r:.60} has no name, and follows a value that has one. Move it up."
            )
        else:
            positional.append(word)
        if text[place : place + 1] not in (",", ")"):
            raise _unexpected(text, place)
        place += text[place] == ","
    if rest := text[place:].lstrip()[1:].strip():
        raise GeneratorError(f"{rest!r:.60} follows the closing bracket. Remove it.")
    return Call(start[1], tuple(positional), tuple(named))


def quote(text: str) -> str:
    """Text as `parse_call` reads it back."""
    return f'"{text.translate(_ESCAPED) if _NEEDS_ESCAPE.search(text) else text}"'


def one_line(message: str) -> str:
    """With escapes for what a terminal would not show as it is."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in message)


def _word(text: str, place: int) -> tuple[Word, int]:
    if match := _QUOTED.match(text, place):
        body = match[2] if match[2] is not None else match[3]
        # A path's backslashes are its own.
        return Word(body if match[1] else _unescaped(body), True, bool(match[1])), match.end()
    match = _BARE.match(text, place)
    if match is None:
        raise GeneratorError(f"the quote in {text[place:].strip()!r:.60} is never closed. Close it.")
    if not match[2].strip():
        raise _unexpected(text, match.end())
    if match[2][0] in "\u201c\u201e\u2018":
        raise GeneratorError(f"{match[2].strip()!r:.60} starts with a curly quote. Use straight quotes.")
    return Word(_valid(match[2].strip()), False, bool(match[1])), match.end()


def _unexpected(text: str, place: int) -> GeneratorError:
    if place >= len(text):
        return GeneratorError(f"{text!r:.60} has no closing bracket. Add one.")
    return GeneratorError(
        f"{text[place]!r} is out of place after {text[:place][-30:]!r}. "
        'Separate values with commas, and put text that holds , ( ) = or " in quotes.'
    )


def _unescaped(body: str) -> str:
    def character(match: re.Match[str]) -> str:
        if len(match[1]) > 1:
            return chr(int(match[1][1:], 16))
        if match[1] not in _ESCAPES:
            raise GeneratorError(f"\\{match[1]} is not an escape. Write \\\\ for a backslash.")
        return _ESCAPES[match[1]]

    return _valid(_ESCAPE.sub(character, body))


def _valid(text: str) -> str:
    try:
        # Two escapes may be the halves of one character.
        return text.encode("utf-16", "surrogatepass").decode("utf-16")
    except UnicodeError:
        raise GeneratorError(f"{text!r:.60} is not valid Unicode. Give it as UTF-8.") from None

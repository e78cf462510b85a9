"""Split text into records one at a time, with every allowance for quotes, comments and empty rows."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from graphgen_cli.readers.files import UnreadableError
from graphgen_cli.readers.options import WHITESPACE

_LINE = re.compile(r"([^\r\n]*+)([\r\n]*+)")
_SPACED_FIELD = re.compile(r'[ \t]*+(?:"((?:[^"\\]|\\.|"")*+)"(?![^ \t])|([^ \t"][^ \t]*+))[ \t]*+')
_TRAILING_COMMENT = re.compile(r"[ \t]#(?![^ \t])")


class Quoted(str):
    """A cell that stood in quotes."""

    __slots__ = ()


class UnclosedQuoteError(UnreadableError):
    def __init__(self, line: int, start: int) -> None:
        super().__init__(
            f"line {line} opens a quote that never closes. Close it, or double it inside quotes."
        )
        self.line, self.start = line, start


@dataclass(frozen=True)
class Record:
    line: int
    cells: list[str]
    comment: str | None = None
    """The whole line, if it starts with a comment's mark. Its cells are then what follows the mark."""


@dataclass(frozen=True)
class Splitter:
    separator: str
    comment_marks: tuple[str, ...]

    def records(self, text: str, line: int) -> Iterator[Record]:
        """The text ends with a line's end. Rows with nothing in them are left out."""
        place = 0
        while place < len(text):
            match = _LINE.match(text, place)
            assert match is not None
            content, end, comment = match[1].strip(" \t"), match.end(), None
            if content.startswith(self.comment_marks):
                comment = content
                cells = self._plain(content.lstrip("".join(self.comment_marks)))
            elif '"' not in content:
                cells = self._plain(match[1] if self.separator != WHITESPACE else _uncommented(content))
            elif self.separator == WHITESPACE:
                cells = _spaced(content, line)
            else:
                cells, end = self._delimited(text, place, line)
            if comment is not None or any(cells):
                yield Record(line, cells, comment)
            line += _count_lines(text[place:end])
            place = end

    def _plain(self, content: str) -> list[str]:
        if self.separator == WHITESPACE:
            return [cell for cell in content.replace("\t", " ").split(" ") if cell]
        return [cell.strip(" \t") for cell in content.split(self.separator)]

    def _delimited(self, text: str, start: int, line: int) -> tuple[list[str], int]:
        cells: list[str] = []
        place = start
        while match := self._field.match(text, place):
            quoted, plain, ending = match.groups()
            cells.append(plain.strip(" \t") if quoted is None else Quoted(quoted.replace('""', '"')))
            place = match.end()
            if ending != self.separator:
                return cells, place
        if re.compile(r'[ \t]*+"(?:[^"]|"")*+"').match(text, place):
            raise UnreadableError(
                f"line {line} has text after a closing quote. Double a quote that is part of a value."
            )
        raise UnclosedQuoteError(line, start)

    @cached_property
    def _field(self) -> re.Pattern[str]:
        separator, blanks = re.escape(self.separator), "[ ]*+" if self.separator == "\t" else r"[ \t]*+"
        return re.compile(
            rf'{blanks}(?:"((?:[^"]|"")*+)"{blanks}|(?!")([^{separator}\r\n]*+))({separator}|\r\n|\r|\n)'
        )


def _count_lines(text: str) -> int:
    return text.count("\n") + text.count("\r") - text.count("\r\n")


def _uncommented(content: str) -> str:
    return _TRAILING_COMMENT.split(content, maxsplit=1)[0] if "#" in content else content


def _spaced(content: str, line: int) -> list[str]:
    cells: list[str] = []
    place = 0
    while place < len(content):
        match = _SPACED_FIELD.match(content, place)
        if match is None:
            raise UnreadableError(
                f"line {line} has a quote that does not close at the end of its value. Fix it."
            )
        if match[2] == "#":
            break
        cells.append(match[2] if match[1] is None else Quoted(_unescaped(match[1], line)))
        place = match.end()
    return cells


def _unescaped(body: str, line: int) -> str:
    """As a JSON string, or else as in CSV."""
    try:
        text = str(json.loads(f'"{body}"', strict=False))
        text.encode()
    except UnicodeError:
        raise UnreadableError(f"line {line} has an escape that is not valid Unicode. Fix it.") from None
    except ValueError:
        return body.replace('""', '"')
    return text

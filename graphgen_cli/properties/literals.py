"""The types of values that are written out, as in `fixed(3)` and `choice(a, b)`."""

import math
import re
from collections.abc import Sequence
from datetime import UTC, date, datetime
from typing import Any

from graphgen_cli.columns import ColumnType
from graphgen_cli.properties.syntax import GeneratorError, Word, quote

INT64 = range(-(1 << 63), 1 << 63)

# With no leading zero or plus sign, so that 007 and +4930123 stay text.
_INTEGER = re.compile(r"0|-?[1-9][0-9]*")
_FLOAT = re.compile(r"-?((0|[1-9][0-9]*)(\.[0-9]+)?|\.[0-9]+)([eE][+-]?[0-9]+)?")
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_DATETIME = re.compile(
    _DATE.pattern + r"[T ][0-9]{2}:[0-9]{2}(:[0-9]{2}(\.[0-9]{1,6})?)?(Z|[+-][0-9:]{2,5})?"
)
_BOOLEAN = re.compile("true|false|True|False|TRUE|FALSE")


def typed_values(words: Sequence[Word]) -> tuple[ColumnType, list[Any]]:
    """The one type that all the words have as they are written, or else text."""
    texts = [word.text for word in words]
    return (ColumnType.TEXT, texts) if any(word.quoted for word in words) else typed_texts(texts)


def typed_texts(texts: list[str]) -> tuple[ColumnType, list[Any]]:
    for kind, pattern, read in _READERS:
        if all(map(pattern.fullmatch, texts)):
            return kind, [read(text) for text in texts]
    return ColumnType.TEXT, texts


def spelled(value: Any) -> str:
    """The value as a generator's argument."""
    if isinstance(value, str):
        return quote(value)
    if isinstance(value, date):
        return value.isoformat()
    return str(value).lower()


def is_date(text: str) -> bool:
    return _DATE.fullmatch(text) is not None


def read_date(text: str) -> date:
    try:
        if is_date(text):
            return date.fromisoformat(text)
    except ValueError:
        pass
    raise GeneratorError(f"{text!r:.60} is not a date. Write it as 2024-12-31.")


def read_datetime(text: str) -> datetime:
    """In UTC, which is also what a time with no offset is taken to be in."""
    try:
        if _DATETIME.fullmatch(text):
            instant = datetime.fromisoformat(text)
            return instant.astimezone(UTC).replace(tzinfo=None) if instant.tzinfo else instant
    except (ValueError, OverflowError):
        pass
    raise GeneratorError(f"{text!r:.60} is not a date and time. Write it as 2024-12-31T23:59:59.")


def _read_integer(text: str) -> int:
    if len(text) > 20 or int(text) not in INT64:
        raise GeneratorError(f"{text:.60} does not fit a 64-bit integer. Put it in quotes to make it text.")
    return int(text)


def _read_float(text: str) -> float:
    value = float(text)
    underflows = not value and text.lower().partition("e")[0].strip("-0.")
    if not math.isfinite(value) or underflows or (_INTEGER.fullmatch(text) and value != int(text)):
        raise GeneratorError(f"{text:.60} would change as a float. Put it in quotes to make it text.")
    return value


_READERS: list[tuple[ColumnType, re.Pattern[str], Any]] = [
    (ColumnType.INTEGER, _INTEGER, _read_integer),
    (ColumnType.FLOAT, _FLOAT, _read_float),
    (ColumnType.BOOLEAN, _BOOLEAN, lambda text: text.lower() == "true"),
    (ColumnType.DATE, _DATE, read_date),
    (ColumnType.DATETIME, _DATETIME, read_datetime),
]

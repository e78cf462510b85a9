"""From a column's text to its values: as a stated type, or as the narrowest type that loses nothing."""

import json
import math
import re
from collections.abc import Callable, Sequence
from datetime import UTC, date, datetime
from functools import partial
from typing import Any

import numpy as np

from graphgen_cli.columns import (
    ITEM_TYPES,
    PADDING,
    POINT_AXES,
    Array,
    Column,
    ColumnType,
    Gapped,
    Texts,
    Values,
    column_of,
    concatenate,
    values_of,
)
from graphgen_cli.readers.cells import Cells, integers_of
from graphgen_cli.readers.files import UnreadableError
from graphgen_cli.readers.groups import spread

_GUESSES = ColumnType.INTEGER, ColumnType.FLOAT, ColumnType.BOOLEAN, ColumnType.DATE, ColumnType.DATETIME
_ABSENT = [b"", b"NA", b"null", b"NULL", b"None", b"N/A", b"n/a", b"#N/A"]
_NUMBER = re.compile(r"-?((0|[1-9][0-9]*)(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?|NaN|nan|-?(Infinity|[iI]nf)")
_WITH_COMMA = re.compile(r"-?(0|[1-9][0-9]*)(,[0-9]+)?([eE][+-]?[0-9]+)?")
_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2}([,.][0-9]{3})?|0")
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_CLOCK, _OFFSET = r"[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.[0-9]{1,9})?)?", r"(Z|[+-][0-9]{2}:[0-9]{2}(:[0-9]{2})?)"
_INSTANT = re.compile(rf"{_DATE.pattern}[T ][0-9:]{{5,8}}(\.[0-9]{{1,6}}0*)?{_OFFSET}?")
# Only a duration's last amount may have a fraction.
_WHOLE, _LAST = "-?[0-9]+", r"-?[0-9]+(\.[0-9]{1,9}(?=.$))?"
_ISO_TEXTS = {
    ColumnType.ZONED_DATETIME: re.compile(rf"{_DATE.pattern}T{_CLOCK}{_OFFSET}(\[[\w/+-]+\])?"),
    ColumnType.LOCAL_DATETIME: re.compile(f"{_DATE.pattern}T{_CLOCK}"),
    ColumnType.TIME: re.compile(_CLOCK + _OFFSET),
    ColumnType.LOCAL_TIME: re.compile(_CLOCK),
    ColumnType.DURATION: re.compile(
        rf"P(?!$)({_WHOLE}Y)?({_WHOLE}M)?({_WHOLE}W)?({_WHOLE}D)?(T(?!$)({_LAST}H)?({_LAST}M)?({_LAST}S)?)?"
    ),
}
_EXACT_DIGITS, _SAMPLED_VALUES = 15, 200


class _MismatchError(Exception):
    def __init__(self, cells: Cells, row: int) -> None:
        self.fault = f"line {cells.lines[row]} has {cells.texts[row : row + 1].tolist()[0]!r:.60}"


def as_type(blocks: Sequence[Cells], kind: ColumnType, name: str) -> Column:
    """An empty cell is a missing value, and in a column of numbers so is NA."""
    try:
        parts = [_column(cells, kind, _reader(kind)) for cells in blocks]
    except _MismatchError as error:
        raise UnreadableError(
            f"{error.fault} for {name!r}, which is no {kind.value}. Fix it, or add --column-type {name}=text."
        ) from None
    return concatenate(parts) if parts else column_of([], kind)


def guessed(
    blocks: Sequence[Cells], name: str, separator: str, warn: Callable[[str], None]
) -> tuple[ColumnType, Column]:
    """Where commas separate no cells, they may be decimal marks."""
    attempts = [(kind, _STRICT_READERS[kind]) for kind in _GUESSES]
    attempts += [(ColumnType.FLOAT, _decimal_comma)] * (separator != ",")
    faults = {}
    for kind, read in attempts if blocks else ():
        try:
            column = concatenate([_column(cells, kind, read) for cells in blocks])
        except _MismatchError as error:
            faults[read] = error.fault
            continue
        if isinstance(column, Gapped) and not column.present.any():
            break
        # Sheets are saved with semicolons where a point stands between thousands.
        if read is _decimal_comma or (kind is ColumnType.FLOAT and separator == ";"):
            _refuse_thousands(blocks, name)
        return kind, column
    for read, pattern in ((_STRICT_READERS[ColumnType.FLOAT], _NUMBER), (_decimal_comma, _WITH_COMMA)):
        if read in faults and _mostly_match(blocks[0], pattern):
            advice = f"If that is right, add --column-type {name}=text."
            warn(f"{faults[read]} among numbers, so {name!r} is text. {advice}")
            break
    return ColumnType.TEXT, as_type(blocks, ColumnType.TEXT, name)


def _column(cells: Cells, kind: ColumnType, read: Callable[[str], Any]) -> Column:
    texts = cells.texts
    present = _present(cells, kind)
    if kind is ColumnType.TEXT:
        return texts if present.all() else Gapped(texts, present)
    rows = np.flatnonzero(present)
    own = texts if len(rows) == len(texts) else texts[rows]
    values = _QUICK_READERS[kind](own) if kind in _QUICK_READERS and read is not _decimal_comma else None
    converted: Values = _one_by_one(cells, rows, kind, read) if values is None else values
    return spread(converted, present) if len(rows) else column_of([None] * len(texts), kind)


def _present(cells: Cells, kind: ColumnType) -> Array:
    lengths = cells.texts.lengths
    if kind is ColumnType.TEXT or kind in ITEM_TYPES:
        return lengths > 0 if cells.quoted is None else (lengths > 0) | cells.quoted
    present = np.ones(len(lengths), np.bool_)
    short = np.flatnonzero(lengths <= 4)
    present[short] = ~np.isin(_as_bytes(cells.texts[short]), _ABSENT)
    return present


def _as_bytes(texts: Texts) -> Array:
    cells = texts.cells
    if not cells.size:
        return np.full(len(texts), b"")
    return np.where(cells == PADDING, 0, cells).view(f"S{cells.shape[1]}").reshape(-1)


def _plain_floats(texts: Texts) -> Array | None:
    """The common case, in which no value needs a closer look."""
    if not len(texts) or not 0 < texts.lengths.min() <= texts.lengths.max() <= 32:
        return None
    if texts.data.tobytes().translate(None, b"0123456789.eE+-"):
        return None
    cells = np.pad(texts.cells, ((0, 0), (0, 2)), constant_values=PADDING)
    first, second = np.where(cells[:, :1] == ord("-"), cells[:, 1:3], cells[:, :2]).T
    is_padded = (first == ord("0")) & (second >= ord("0")) & (second <= ord("9"))
    is_long_integer = (texts.lengths > _EXACT_DIGITS) & ~(cells == ord(".")).any(axis=1)
    if (is_padded | is_long_integer | (first == ord("+"))).any():
        return None
    try:
        values = _as_bytes(texts).astype(np.float64)
    except ValueError:
        return None
    return values if np.isfinite(values).all() else None


def _one_by_one(cells: Cells, rows: Array, kind: ColumnType, read: Callable[[str], Any]) -> Values:
    values: list[Any] = []
    try:
        for text in cells.texts[rows].tolist():
            values.append(read(text))
        return values_of(column_of(values, kind))
    except (ValueError, OverflowError, RecursionError):
        raise _MismatchError(cells, int(rows[min(len(values), len(rows) - 1)])) from None


def _require(condition: object, value: Any) -> Any:
    if not condition:
        raise ValueError
    return value


def _integer(text: str) -> int:
    value = int(text)
    return int(_require(-(1 << 63) <= value < 1 << 63 and "_" not in text, value))


def _float(text: str) -> float:
    value = float(text.replace(",", "."))
    is_exact = not text.lstrip("+-").isdigit() or (math.isfinite(value) and value == int(text))
    return float(
        _require(is_exact and "_" not in text and (not math.isinf(value) or "i" in text.lower()), value)
    )


def _decimal_comma(text: str) -> float:
    return _float(_require(_WITH_COMMA.fullmatch(text), text))


def _boolean(text: str) -> bool:
    return bool(["false", "true", "0", "1"].index(text.lower()) % 2)


def _date(text: str) -> date:
    return date.fromisoformat(_require(_DATE.fullmatch(text), text))


def _instant(text: str) -> datetime:
    value = datetime.fromisoformat(_require(_INSTANT.fullmatch(text), text))
    return value.astimezone(UTC).replace(tzinfo=None) if value.tzinfo else value


def _list(item: ColumnType, text: str) -> list[Any]:
    """With semicolons, or as JSON."""
    read = _reader(item)
    if not (text.startswith("[") and text.endswith("]")):
        return [read(part) for part in text.split(";")] if text else []
    items = json.loads(text, parse_int=str, parse_float=str, parse_constant=str)
    _require(all(isinstance(each, str | bool) for each in items), None)
    return [read(str(each).lower() if isinstance(each, bool) else each.encode().decode()) for each in items]


def _point(axes: Sequence[str], text: str) -> list[float]:
    """With semicolons, or as a map, as the import tool and APOC have it."""
    if text.startswith("{"):
        named = {
            key.strip('" '): value for key, value in (pair.split(":") for pair in text.strip("{}").split(","))
        }
        text = ";".join(named.get(axis, "") for axis in axes)
    coordinates = [*map(_float, text.split(";"))]
    return list(_require(len(coordinates) == len(axes) and all(map(math.isfinite, coordinates)), coordinates))


def _reader(kind: ColumnType) -> Callable[[str], Any]:
    if kind in ITEM_TYPES:
        return partial(_list, ITEM_TYPES[kind])
    if kind in POINT_AXES:
        return partial(_point, POINT_AXES[kind])
    if kind in _ISO_TEXTS:
        return lambda text: _require(_ISO_TEXTS[kind].fullmatch(text), text)
    return _READERS[kind]


def _refuse_thousands(blocks: Sequence[Cells], name: str) -> None:
    first = None
    for cells in blocks:
        for line, text in zip(cells.lines, cells.texts.tolist(), strict=True):
            if match := _THOUSANDS.fullmatch(text):
                first = first or (match[1] and f"line {line} has {text!r}")
            elif text.encode() not in _ABSENT:
                return
    raise UnreadableError(
        f"{first} for {name!r}, where the mark may be for decimals or for thousands. "
        f"For decimals add --column-type {name}=float; otherwise remove the marks."
    )


def _mostly_match(cells: Cells, pattern: re.Pattern[str]) -> bool:
    texts = [text for text in cells.texts[:_SAMPLED_VALUES].tolist() if text.encode() not in _ABSENT]
    return 2 * sum(pattern.fullmatch(text) is not None for text in texts) > len(texts)


_QUICK_READERS = {ColumnType.INTEGER: integers_of, ColumnType.FLOAT: _plain_floats}
_READERS: dict[ColumnType, Callable[[str], Any]] = {
    ColumnType.INTEGER: _integer,
    ColumnType.FLOAT: _float,
    ColumnType.BOOLEAN: _boolean,
    ColumnType.TEXT: str,
    ColumnType.DATE: _date,
    ColumnType.DATETIME: _instant,
}
# A guess takes only text that the value would give back, give or take its spelling.
_STRICT_READERS = _READERS | {
    ColumnType.INTEGER: lambda text: _require(False, text),
    ColumnType.FLOAT: lambda text: _float(_require(_NUMBER.fullmatch(text), text)),
    ColumnType.BOOLEAN: lambda text: _boolean(_require(text.isalpha(), text)),
    ColumnType.DATETIME: lambda text: _instant(_require(text.endswith(("Z", "+00:00")), text)),
}

"""The values of `choice(@FILE)`: one on each line, or a column of a table."""

import csv
import re
from collections.abc import Callable, Iterator
from io import StringIO
from pathlib import Path

from graphgen_cli.names import suggestion
from graphgen_cli.properties.choices import WEIGHT
from graphgen_cli.readers.files import UnreadableError, decode, read_bytes

MAX_BYTES = 64 << 20
_TABLE_EXTENSIONS = (".csv", ".tsv")
_SEPARATORS = ",;\t|"
_DECLARED_SEPARATOR = re.compile(r"sep=([,;\t|]).*", re.IGNORECASE)
_TITLE_LINES = 20
_TOTAL = re.compile(r"((grand )?totals?|sum):?", re.IGNORECASE)


def read_choices(
    path: Path, column: str | None, weights: str | None, warn: Callable[[str], None]
) -> tuple[list[str], list[float] | None]:
    """The values, and their weights if a column has them."""
    text = decode(read_bytes(path, MAX_BYTES), lambda message: warn(f"{path} {message}"))
    chances = None
    if column is None:
        values = [_unquoted(line.strip()) for line in text.split("\n") if line.strip()]
        has_columns = len(values) > 1 and all("\t" in value for value in values)
        if weights is not None or path.suffix.lower() in _TABLE_EXTENSIONS or has_columns:
            raise UnreadableError(
                "it is a table, so name the values' column with column=NAME, or column=1 if it has no header."
            )
    else:
        rows = list(_cells(text, [column] if weights is None else [column, weights]))
        values = [cells[0] for _, cells in rows]
        chances = None if weights is None else [_weight(cells[1], line) for line, cells in rows]
        if values and _TOTAL.fullmatch(values[-1]):
            warn(f"{path} ends with {values[-1]!r}, which counts as a value. If it is a sum, remove it.")
    if not values:
        raise UnreadableError("it has no values.")
    return values, chances


def _weight(cell: str, line: int) -> float:
    try:
        return float(WEIGHT.read(cell))
    except ValueError:
        raise UnreadableError(
            f"line {line} needs its weight to be {WEIGHT.rule}, got {cell!r:.60}. Write it like 1234.5."
        ) from None


def _unquoted(line: str) -> str:
    """A spreadsheet puts quotes round a line that holds a comma or a quote."""
    inner = line[1:-1]
    is_quoted = len(line) > 1 and line[0] == line[-1] == '"' and '"' not in inner.replace('""', "")
    return inner.replace('""', '"') if is_quoted else line


def _cells(text: str, names: list[str]) -> Iterator[tuple[int, list[str]]]:
    separators = _SEPARATORS
    if declared := _DECLARED_SEPARATOR.match(text):
        separators, text = declared[1], text[declared.end() :]
    header: list[str]
    if all(name.isascii() and name.isdigit() and int(name[:9]) for name in names):
        separator = _guess_separator(text, separators)
        header_line, header, places = 0, [], [int(name[:9]) - 1 for name in names]
    else:
        separator, header_line, header = _find_header(text, names, separators)
        places = [header.index(name.casefold()) for name in names]
    width = len(header)
    for line, row in _rows(text, separator):
        # Joined files repeat their header.
        if line <= header_line or not any(row) or (width > 1 and [*map(str.casefold, row)] == header):
            continue
        width = width or len(row)
        if any(row[width:]):
            raise UnreadableError(
                f"line {line} has more than {width} cells. Quote a value that holds {separator!r}."
            )
        for name, place in zip(names, places, strict=True):
            if place >= len(row) or not row[place]:
                raise UnreadableError(
                    f"line {line} has nothing in column {name!r}. Fill it in, or remove the line."
                )
        yield line, [row[place] for place in places]


def _first_rows(text: str, separator: str) -> list[list[str]]:
    """Each line is read alone and leniently, since the separator is a guess."""
    lines = (line[:10_000] for line in text.split("\n", _TITLE_LINES)[:_TITLE_LINES])
    rows = (next(csv.reader([line], delimiter=separator, skipinitialspace=True), []) for line in lines)
    return [[cell.strip().casefold() for cell in row] for row in rows]


def _guess_separator(text: str, separators: str) -> str:
    """The one that is on the most lines. In a tie, a comma is likelier to be part of a value."""
    lines = {each: sum(len(row) > 1 for row in _first_rows(text, each)) for each in separators}
    return max(lines, key=lambda each: (lines[each], each != "," and lines[each] > 0))


def _find_header(text: str, names: list[str], separators: str) -> tuple[str, int, list[str]]:
    seen: list[str] = []
    readings = zip(*(_first_rows(text, separator) for separator in separators), strict=True)
    for line, rows in enumerate(readings, 1):
        for separator, cells in zip(separators, rows, strict=True):
            if all(name.casefold() in cells for name in names):
                if repeated := [name for name in names if cells.count(name.casefold()) > 1]:
                    raise UnreadableError(f"line {line} has the column {repeated[0]!r} twice. Rename one.")
                return separator, line, cells
            seen += cells
    absent = next((name for name in names if name.casefold() not in seen), names[0])
    hint = suggestion(absent.casefold(), seen) or " If it has no header, give a number, as in column=1."
    raise UnreadableError(f"it has no column {absent!r} in a header.{hint}")


def _rows(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        for row in reader:
            yield reader.line_num, [cell.strip() for cell in row]
    except csv.Error as error:
        raise UnreadableError(
            f"line {reader.line_num} is not valid CSV: {error}. Check its quotes."
        ) from None

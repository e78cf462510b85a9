"""The values of `choice(@FILE)`: one on each line, or a column of a table."""

import csv
from collections.abc import Callable, Iterator
from io import StringIO
from pathlib import Path

from graphgen_cli.names import suggestion
from graphgen_cli.readers.files import UnreadableError, decode, read_bytes

MAX_BYTES = 64 << 20
_TABLE_EXTENSIONS = (".csv", ".tsv")
_SEPARATORS = ",;\t|"
_TITLE_LINES = 20


def read_choices(
    path: Path, column: str | None, weights: str | None, warn: Callable[[str], None]
) -> tuple[list[str], list[tuple[int, str]] | None]:
    """The values, and each one's weight with its line."""
    text = decode(read_bytes(path, MAX_BYTES), lambda message: warn(f"{path} {message}"))
    if column is None:
        if weights is not None or path.suffix.lower() in _TABLE_EXTENSIONS:
            raise UnreadableError(
                "it is a table, so name the values' column with column=NAME, or column=1 if it has no header."
            )
        values = [_unquoted(line.strip()) for line in text.split("\n") if line.strip()]
        rows = [(0, [value]) for value in values]
    else:
        rows = list(_cells(text, [column] if weights is None else [column, weights]))
    if not rows:
        raise UnreadableError("it has no values.")
    return [cells[0] for _, cells in rows], [(line, cells[1]) for line, cells in rows] if weights else None


def _unquoted(line: str) -> str:
    """A spreadsheet puts quotes round a line that holds a comma or a quote."""
    inner = line[1:-1]
    is_quoted = len(line) > 1 and line[0] == line[-1] == '"' and '"' not in inner.replace('""', "")
    return inner.replace('""', '"') if is_quoted else line


def _cells(text: str, names: list[str]) -> Iterator[tuple[int, list[str]]]:
    if text[:4].lower() == "sep=":
        text = text[text.find("\n") :]
    if all(name.isascii() and name.isdigit() and int(name[:9]) for name in names):
        first = next((line for line in text.split("\n") if line.strip()), "")
        separator = max(_SEPARATORS, key=lambda each: len(next(csv.reader([first], delimiter=each), ())))
        header_line, places, width = 0, [int(name[:9]) - 1 for name in names], None
    else:
        separator, header_line, places, width = _find_header(text, names)
    for line, row in _rows(text, separator):
        if line <= header_line or not any(row):
            continue
        width = width or len(row)
        if any(row[width:]):
            raise UnreadableError(
                f"line {line} has more than {width} cells. Quote a value that holds {separator!r}."
            )
        if not all(place < len(row) and row[place] for place in places):
            raise UnreadableError(
                f"line {line} has no {' or no '.join(names)}. Fill it in, or remove the line."
            )
        yield line, [row[place] for place in places]


def _find_header(text: str, names: list[str]) -> tuple[str, int, list[int], int]:
    seen: list[str] = []
    for line, content in enumerate(text.split("\n", _TITLE_LINES)[:_TITLE_LINES], 1):
        for separator in _SEPARATORS:
            row = next(csv.reader([content[:10_000]], delimiter=separator, skipinitialspace=True), [])
            cells = [cell.strip().casefold() for cell in row]
            if all(name.casefold() in cells for name in names):
                return separator, line, [cells.index(name.casefold()) for name in names], len(cells)
            seen += cells
    absent = next((name for name in names if name.casefold() not in seen), names[0])
    raise UnreadableError(f"it has no column {absent!r} in a header.{suggestion(absent.casefold(), seen)}")


def _rows(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        for row in reader:
            yield reader.line_num, [cell.strip() for cell in row]
    except csv.Error as error:
        raise UnreadableError(
            f"line {reader.line_num} is not valid CSV: {error}. Check its quotes."
        ) from None

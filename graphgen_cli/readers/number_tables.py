"""A table of numbers as people and their programs save it. What could be read in two ways is refused."""

import csv
import math
import re
from array import array
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from graphgen_cli.columns import Array
from graphgen_cli.quantities import parse_count
from graphgen_cli.readers.decimals import short_decimals
from graphgen_cli.readers.files import UnreadableError

# Not a spreadsheet's #N/A or #DIV/0!, which stands where a value should.
_COMMENT = re.compile(r"#(?!(?:N/[AD]|NV|[A-Z/0]+[!?])(?![\w ])).*")
_BLANK = re.compile(r'[\s,;|]*|```\w*|(?:""[,;\t|])+(?:"")?')
_MISSING = re.compile(r"na|n/a|<na>|nan|null|none|nil|missing|inf|infinity|true|false|#\S*|[-?.]", re.I)
_STARTS_AS_NUMBER = re.compile(r"[-+−–(\[<>~'$€£=\s]*[.,]?\d")
_ROW_NUMBER_NAME = re.compile(r"(?:(?:node|vertex|row)[ _.]?)?(?:id|index)|node|vertex|row|unnamed: 0|", re.I)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_SPELLING = "a point for decimals and nothing between thousands"
_PIECE_CHARACTERS = 1 << 18


class _Line(NamedTuple):
    number: int
    text: str

    def error(self, cause: str) -> UnreadableError:
        return UnreadableError(f"line {self.number:,} {cause}")


def parse_number(text: str, *, whole: bool) -> float:
    """`whole` allows counts such as 1M. ValueError unless it is a finite number."""
    try:
        number = float(text.replace("−", "-"))
    except ValueError:
        if not whole:
            raise
        number = float(parse_count(text))
    if not math.isfinite(number):
        raise ValueError(text)
    return number


def read_table(text: str, *, whole: bool, is_list: bool) -> Array:
    """Rows of float64, without titles, header, comments and row numbers. A list has one row or column."""
    if "#" in text:
        text = _COMMENT.sub("", text)
    table = _find_table(text)
    table.refuse_an_empty_column()
    values = table.values(whole)
    if (column := table.row_number_column(values)) is not None:
        values = np.delete(values, column, axis=1)
    table.refuse_other_readings(values, whole)
    if is_list and min(values.shape) > 1:
        raise table.first.error(
            f"has {values.shape[1]} values, and more lines follow. A list is one column or one row, "
            f"with {_SPELLING}."
        )
    return values


@dataclass(frozen=True)
class _Table:
    text: str
    first: _Line
    """The first line of values."""
    separator: str | None
    margin: int
    """Empty columns on the left."""
    header: list[str]
    has_row_names: bool

    def lines(self) -> Iterator[_Line]:
        return _filled_lines(self.text, self.first.number)

    def cells(self, line: _Line) -> list[str]:
        cells = _split(line, self.separator)
        return cells if any(cells[: self.margin]) else cells[self.margin :]

    def values(self, whole: bool) -> Array:
        if (column := self._short_decimals()) is not None:
            return column.reshape(-1, 1)
        if not self.has_row_names:
            with suppress(ValueError):
                lines = islice(_lines(self.text), self.first.number - 1, None)
                values = np.loadtxt(lines, delimiter=self.separator, comments=None, quotechar='"', ndmin=2)
                if np.isfinite(values).all():
                    return values
        return self._values_cell_by_cell(whole)

    def _short_decimals(self) -> Array | None:
        columns = []
        for piece in filter(str.strip, _pieces(self.text, self.first.number)):
            if (column := short_decimals(piece)) is None:
                return None
            columns.append(column)
        return np.concatenate(columns)

    def _values_cell_by_cell(self, whole: bool) -> Array:
        """Several times slower than NumPy's reader, but takes more forms and can say what is wrong."""
        width, values = len(self.cells(self.first)), array("d")
        decimal_commas = width > 1 and self._has_decimal_commas()
        for line in self.lines():
            cells = self.cells(line)
            if self.has_row_names:
                cells[0] = "0"
            for cell in cells:
                try:
                    values.append(
                        parse_number(cell.replace(",", ".") if decimal_commas else cell, whole=whole)
                    )
                except (ValueError, OverflowError):
                    raise line.error(_describe_fault(cell)) from None
            if len(cells) != width:
                raise line.error(
                    f"has {len(cells)} value{'s' * (len(cells) != 1)}, and line {self.first.number:,} has "
                    f"{width}. Give each as many, with {_SPELLING}."
                )
        return np.frombuffer(values).reshape(-1, width)

    def _has_decimal_commas(self) -> bool:
        """Only where they cannot be `1,2;3,4` as typed in an option, or commas between thousands."""
        if self.separator not in (";", "\t") or len(list(islice(self.lines(), 2))) < 2:
            return False
        if any("." in line.text for line in self.lines()):
            return False
        cells = (cell for line in self.lines() if "," in line.text for cell in self.cells(line))
        return any("," in cell and not _THOUSANDS.fullmatch(cell) for cell in cells)

    def refuse_an_empty_column(self) -> None:
        width = len(self.cells(self.first))
        if self.separator and width < len(self.header) <= self.first.text.count(self.separator) + 1:
            raise self.first.error(f"has an empty cell under {self.header[width]!r:.40}. Fill it in.")

    def row_number_column(self, values: Array) -> int | None:
        if self.has_row_names:
            return 0
        rows, width = values.shape
        names = self.header if len(self.header) == width else []
        named = next((i for i, name in enumerate(names) if _ROW_NUMBER_NAME.fullmatch(name)), None)
        if named is None and (width == 1 or len(self.header) != width - 1):
            return None
        column = values[:, named or 0]
        wrong = np.flatnonzero(column != np.arange(rows) + (column[0] == 1))
        if named is None:
            return 0 if not len(wrong) and self._has_unnamed_row_numbers(width) else None
        if width == 1:
            if not len(wrong) and rows > 1:
                raise self.first.error(f"has only a row number, under {names[0]!r}. Add the values.")
            return None
        if len(wrong):
            raise next(islice(self.lines(), wrong[0], None)).error(
                f"has the row number {column[wrong[0]]:g}, which is out of sequence. Sort the rows and "
                "number them from 0 or 1, or remove that column."
            )
        return named

    def _has_unnamed_row_numbers(self, width: int) -> bool:
        """For a first column that counts up, under a header that is one name short, as R writes it."""
        if re.match(r'\s*"1"\s*[^"]+$', self.first.text):
            return True
        if len(self.header) > 1:
            raise self.first.error(
                f"has {width} values under {width - 1} names, and the first may be a row number. Name that "
                "column id if so, or else remove the names."
            )
        return False

    def refuse_other_readings(self, values: Array, whole: bool) -> None:
        cells = self.cells(self.first)
        if len(cells) > 1 and self.separator in (",", None):
            grouped = rf"{self.separator or ' '}(?<=\d.)0\d\d(?!\d)"
            self._refuse(
                grouped, "seems to have a separator between thousands. Write 1000, not 1,000 or 1 000."
            )
        if whole and 0 < self._points() < values.size:
            self._refuse(
                r"\.000(?!\d)", "has a point that may stand between thousands. Write 1000 or 1, not 1.000."
            )
        # pandas names columns 0, 1, …, and writes every float with a point.
        numbered = not self.header and len(values) > 2 and cells == _column_numbers(len(cells))
        if numbered and self._points() == values.size - len(cells):
            raise self.first.error(
                "may be pandas's column numbers, not values. Remove it if so, or else write 0 as 0.0."
            )

    def _points(self) -> int:
        return self.text.count(".", self.text.find(self.first.text))

    def _refuse(self, pattern: str, cause: str) -> None:
        if re.search(pattern, self.text):
            for line in self.lines():
                if re.search(pattern, line.text):
                    raise line.error(cause)


def _find_table(text: str) -> _Table:
    """Pass over the titles and the header."""
    above: list[_Line] = []
    lines = _filled_lines(text, 1)
    for line in lines:
        cells = _split(line, _separator_of(line))
        filled = [cell for cell in cells if cell]
        has_row_names = False
        if filled and _is_name(filled[0]):
            # Row names are sure only under a header with an empty corner.
            has_row_names = bool(above) and _is_labelled_row(line, above[-1])
            if not has_row_names:
                above.append(line)
                continue
        elif not cells[0]:
            following = next(_filled_lines(text, line.number + 1), line)
            start = _split(following, _separator_of(following))[0]
            # A quoted blank above a header, or pandas's `,0,1` above numbered rows.
            if start and (cells[1:] == _column_numbers(len(cells) - 1) if filled else _is_name(start)):
                above.append(line)
                continue
        separator, margin = _separator_of(line), cells.index(filled[0]) if filled else 0
        _refuse_rows_taken_for_titles(above, len(filled))
        header = _split(above[-1], separator)[margin:] if above else []
        return _Table(text, line, separator, margin, header, has_row_names)
    _refuse_rows_taken_for_titles(above, 2)
    raise UnreadableError("it holds no line of numbers.")


def _is_name(cell: str) -> bool:
    return not (_STARTS_AS_NUMBER.match(cell) or _MISSING.fullmatch(cell))


def _is_name_and_numbers(cells: list[str]) -> bool:
    return len(cells) > 1 and all(
        re.fullmatch(r"[-+]?[.,]?\d[\d.,]*(e[-+]?\d+)?", c, re.I) for c in cells[1:]
    )


def _is_labelled_row(line: _Line, previous: _Line) -> bool:
    cells, header = (_split(each, _separator_of(line)) for each in (line, previous))
    return len(header) == len(cells) and bool(cells[0]) and not header[0] and _is_name_and_numbers(cells)


def _column_numbers(count: int) -> list[str]:
    return list(map(str, range(count)))


def _refuse_rows_taken_for_titles(lines: list[_Line], width: int) -> None:
    for line in lines:
        separator = _separator_of(line)
        cells = _split(line, separator)
        # Above a single column, "Table 1" is a title, unless it stands between a header and the values.
        under_header = len(lines) > 1 and line is lines[-1] and lines[-2].number == line.number - 1
        if (separator or width > 1 or under_header) and _is_name_and_numbers(cells) and cells[0]:
            raise line.error(
                f"has {cells[0]!r:.40} and then numbers. Remove the name if they are values, or else put # "
                "before the line."
            )


def _describe_fault(cell: str) -> str:
    if not cell:
        return "has an empty cell. Fill it in."
    if re.fullmatch(r"[-+]?\d+([,.'\u2019\s]\d+)+", cell):
        return f"has {cell!r:.40}, which can be read in two ways. Put one row on a line, with {_SPELLING}."
    return f"has {cell!r:.40}, which is not a number. Correct it, or put # before the line to skip it."


def _separator_of(line: _Line) -> str | None:
    """None for spaces. A comma comes late, since beside another separator it marks decimals."""
    unquoted = re.sub(r'"[^"]*"', "x", line.text)
    if ",\t" in unquoted:
        return ","
    return next((mark for mark in ";\t|," if mark in (unquoted.strip() if mark == "\t" else unquoted)), None)


def _split(line: _Line, separator: str | None) -> list[str]:
    """Without the empty cells at the end."""
    if '"' not in line.text:
        cells = line.text.split(separator) if separator else re.split(r"[ \t]+", line.text.strip())
    else:
        try:
            text = line.text if separator else line.text.strip()
            cells = next(csv.reader([text], delimiter=separator or " ", skipinitialspace=True))
        except csv.Error:
            raise line.error("has a quotation mark that is not closed.") from None
    cells = [cell.strip() for cell in cells]
    while len(cells) > 1 and not cells[-1]:
        cells.pop()
    return cells


def _filled_lines(text: str, first: int) -> Iterator[_Line]:
    numbered = islice(enumerate(_lines(text), 1), first - 1, None)
    return (_Line(number, line) for number, line in numbered if not _BLANK.fullmatch(line))


def _lines(text: str) -> Iterator[str]:
    return chain.from_iterable(piece.split("\n") for piece in _pieces(text))


def _pieces(text: str, first_line: int = 1) -> Iterator[str]:
    """Runs of whole lines. A list of all the lines would take many times the memory of the text."""
    start = 0
    for _ in range(first_line - 1):
        start = text.index("\n", start) + 1
    while (stop := text.find("\n", start + _PIECE_CHARACTERS)) >= 0:
        yield text[start:stop]
        start = stop + 1
    yield text[start:]

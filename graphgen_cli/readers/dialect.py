"""Work out from a file's first lines its separator, its header and where its rows start."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice

from graphgen_cli.readers.files import UnreadableError
from graphgen_cli.readers.headers import end_columns, id_column, without_role
from graphgen_cli.readers.options import WHITESPACE, Reading
from graphgen_cli.readers.records import Record, Splitter

_SEPARATORS = "\t", ",", ";", "|", WHITESPACE
_SAMPLED_ROWS, _MAX_TITLE_ROWS = 200, 20
_NUMERIC = re.compile(r"[-+]?[0-9.][0-9.,eE+-]*")
_OTHER_FORMATS = {
    r"%%MatrixMarket": "a Matrix Market file",
    r"\*(vertices|network)": "a Pajek file",
    r"(creator .*\s+)?(strict )?(di)?graph\b.*\s*[\[{]": "a GML or DOT file",
    r"<html[ >]": "a web page",
    r'[\[{]\s*(["\[{]|$)': "JSON",
    r"// Written by graphgen": "a Cypher script",
}


@dataclass(frozen=True)
class Dialect:
    splitter: Splitter
    width: int
    names: list[str] | None
    first_line: int
    """Rows start here."""
    header: list[str] | None = None
    """As it stands in the file."""
    says_directed: bool | None = None


@dataclass(frozen=True)
class _Trial:
    """The first lines as one separator splits them."""

    splitter: Splitter
    rows: list[Record]
    comments: list[Record]
    header: int | None
    id_count: int

    def has_numbers(self, row: Record) -> bool:
        return all(map(_NUMERIC.fullmatch, row.cells[: self.id_count]))

    @property
    def body(self) -> list[Record]:
        return self.rows if self.header is None else self.rows[self.header :]

    @property
    def width(self) -> int:
        if self.header is not None:
            return len(self.rows[self.header].cells)
        counts = Counter(len(row.cells) for row in self.rows)
        return max(counts, key=lambda width: (counts[width], width > 1), default=2)

    @property
    def score(self) -> tuple[bool, bool, bool, bool]:
        """Whether it finds a header, two columns, numbers for ids, and rows that are equally long."""
        is_even = all(len(row.cells) == self.width for row in self.body)
        has_numbers = 2 * sum(map(self.has_numbers, self.rows)) >= len(self.rows)
        return self.header is not None and self.width > 1, self.width > 1, has_numbers, is_even


def find_dialect(
    text: str, line: int, reading: Reading, is_csv: bool, of_nodes: bool, warn: Callable[[str], None]
) -> Dialect:
    for pattern, kind in _OTHER_FORMATS.items():
        if re.match(pattern, text.lstrip()[:200], re.IGNORECASE) and reading.separator is None:
            raise UnreadableError(f"it looks like {kind}. Convert it to an edge list, CSV or GraphML.")
    separator = reading.separator_character
    if stated := re.match(r'"?sep=([^"\r\n])"?(\r\n|\r|\n)', text):
        separator, text, line = separator or stated[1], text[stated.end() :], line + 1
    trials = [
        _trial(Splitter(each, reading.comment_marks), text, line, of_nodes)
        for each in separator or _SEPARATORS
    ]
    trial = _best(trials, is_csv, of_nodes)
    said = (
        re.match(r"#\s*(un)?directed (node )?(graph|network)", each.comment or "", re.IGNORECASE)
        for each in trial.comments
    )
    says_directed = next((not match[1] for match in said if match), None)
    if (names := reading.column_names) is not None:
        if trial.header == 0:
            first = trial.rows[0].line
            warn(f"line {first} looks like a header, but with --columns it is data. See --skip-lines.")
        return Dialect(trial.splitter, len(names), names, line, None, says_directed)
    if not trial.rows:
        return Dialect(trial.splitter, 1 if of_nodes else 2, None, line, None, says_directed)
    titles, header = _top(trial, reading.skip_lines is not None, warn)
    if titles:
        warn(
            f"line {trial.rows[0].line} was taken for a title"
            + f", with the next {titles - 1}" * (titles > 1)
            + "."
        )
    if header is not None:
        if not of_nodes:
            _note_doubts(header, trial.rows, warn)
        later = (each.line for each in (*trial.rows, *trial.comments) if each.line > header.line)
        first_line = min(later, default=header.line + 1)
        names = [*map(without_role, header.cells)]
        return Dialect(trial.splitter, len(names), names, first_line, header.cells, says_directed)
    named = (
        c.cells
        for c in trial.comments
        if len(c.cells) == trial.width and end_columns(c.cells) and not of_nodes
    )
    # Above ids that are text, what looks like a comment may be a row.
    first_line = trial.rows[titles].line if titles or trial.has_numbers(trial.rows[0]) else line
    return Dialect(trial.splitter, trial.width, next(named, None), first_line, None, says_directed)


def _trial(splitter: Splitter, text: str, line: int, of_nodes: bool) -> _Trial:
    rows: list[Record] = []
    comments: list[Record] = []
    try:
        for record in splitter.records(text, line):
            (rows if record.comment is None else comments).append(record)
            if len(rows) >= _SAMPLED_ROWS:
                break
    except UnreadableError:
        pass  # With the right separator, reading the rows reports it.
    find = id_column if of_nodes else end_columns
    found = (place for place, row in enumerate(islice(rows, _MAX_TITLE_ROWS)) if find(row.cells) is not None)
    return _Trial(splitter, rows, comments, next(found, None), 1 if of_nodes else 2)


def _best(trials: Sequence[_Trial], is_csv: bool, of_nodes: bool) -> _Trial:
    if of_nodes and len(trials) > 1:
        trials = [trial for trial in trials if trial.splitter.separator != WHITESPACE or trial.score[0]]
    trials = [trial for trial in trials if trial.rows] or trials[-1:]
    best = max(trial.score for trial in trials)
    tied = [trial for trial in trials if trial.score == best]
    first = tied[0]
    if len(tied) == 1 or first.splitter.separator == "\t" or not best[1] or not best[3]:
        return first
    marks = tuple(trial.splitter.separator for trial in tied)
    # `a, b` splits at its space too.
    if marks[-1] == WHITESPACE and (is_csv or any(c.endswith(marks) for c in tied[-1].body[0].cells)):
        tied = tied[:-1]
    widest = [trial for trial in tied if trial.width == max(each.width for each in tied)]
    if len(tied) == 1 or (len(widest) == 1 and (is_csv or best[0])):
        return widest[0]
    options = " or ".join(repr(trial.splitter.separator) for trial in tied)
    raise UnreadableError(
        f"line {first.body[0].line} could be split at {options}. Choose one with --separator."
    )


def _top(trial: _Trial, is_placed: bool, warn: Callable[[str], None]) -> tuple[int, Record | None]:
    """How many rows are titles, and the header. `is_placed` if the user has skipped the titles."""
    rows, width = trial.rows, trial.width

    def could_be_data(row: Record) -> bool:
        return len(row.cells) == width and all(row.cells[:2])

    if trial.header is not None and not (is_placed and trial.header):
        below = rows[trial.header + 1 :]
        has_numbers = bool(below) and all(map(trial.has_numbers, below))
        for row in rows[: trial.header]:
            if could_be_data(row) and (trial.has_numbers(row) or not has_numbers):
                raise _unclear(row, f"a title above the header in line {rows[trial.header].line}")
        return trial.header, rows[trial.header]
    start = next((place for place, row in enumerate(rows) if trial.has_numbers(row)), 0)
    is_numbered = start <= _MAX_TITLE_ROWS and all(map(trial.has_numbers, rows[start:]))
    if (
        is_numbered
        and start
        and not any(_NUMERIC.fullmatch(c) for row in rows[:start] for c in row.cells[:1])
    ):
        last = rows[start - 1]
        if not could_be_data(last):
            return start, None
        if not any(map(_NUMERIC.fullmatch, last.cells[:2])):
            if len(rows) - start < 2 and not is_placed:
                raise _unclear(last, "a header")
            warn(f"line {last.line} was taken for a header, with the ids first.")
            return start - 1, last
    if len(rows) > 1 and could_be_data(rows[0]) and _names_numbers(rows, trial.id_count):
        warn(f"line {rows[0].line} was taken for a header, with the ids first.")
        return 0, rows[0]
    return 0, None


def _note_doubts(header: Record, rows: Sequence[Record], warn: Callable[[str], None]) -> None:
    """Names such as `u` and `start` are also those of nodes, and `from` and `to` those of dates."""
    if (ends := end_columns(header.cells)) is None:
        return
    source, target = (header.cells[end] for end in ends)
    below = (row.cells for row in rows if row.line > header.line and row.cells != header.cells)
    if len(header.cells) == 2 and any(source in cells or target in cells for cells in below):
        warn(f"line {header.line} was taken for a header. If it is an edge, add --columns source,target.")
    elif min(ends) > 1 and source.lower() in ("from", "start"):
        warn(
            f"line {header.line}: the columns {source!r} and {target!r} were taken for the ids. "
            f"For others, give --columns with --skip-lines {header.line}."
        )


def _names_numbers(rows: Sequence[Record], ids: int) -> bool:
    """Whether the first row has only words, and one of them stands above a column of numbers."""
    if any(_NUMERIC.fullmatch(cell) or cell in ("", "NA", "null") for cell in rows[0].cells):
        return False
    below = list(zip(*(row.cells for row in rows[1:]), strict=False))[ids:]
    return any(all(map(_NUMERIC.fullmatch, column)) for column in below)


def _unclear(row: Record, what: str) -> UnreadableError:
    return UnreadableError(
        f"line {row.line} could be data or {what}. If it is data, name the columns with --columns "
        f"source,target; if not, add --skip-lines {row.line}."
    )

"""Edge lists and CSV files."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from graphgen_cli.columns import Array, Column, ColumnType, Texts, concatenate
from graphgen_cli.held import Typed
from graphgen_cli.readers import networkx_lists
from graphgen_cli.readers.cells import Cells, integers_of
from graphgen_cli.readers.dialect import Dialect, find_dialect
from graphgen_cli.readers.files import UnreadableError
from graphgen_cli.readers.groups import Contents, Group, Keys, has_values, skipped
from graphgen_cli.readers.headers import end_columns, id_column, split_type, tag_column
from graphgen_cli.readers.options import WHITESPACE, Reading
from graphgen_cli.readers.tables import edge_contents, node_groups
from graphgen_cli.readers.text_tables import Blocks, Piece, TextTable, from_line, peek
from graphgen_cli.readers.typed import as_type, guessed
from graphgen_cli.text_rows import Integers, join_texts

MAX_ID_BYTES = 1000


@dataclass(frozen=True)
class SeparatedFile:
    reading: Reading
    is_csv: bool
    workers: int
    warn: Callable[[str], None]
    advance: Callable[[int], None]

    def edges(self, blocks: Blocks) -> Contents:
        line, text, blocks = peek(from_line(blocks, 1 + (self.reading.skip_lines or 0)))
        if networkx_lists.has_dictionaries(text):
            blocks, reading = networkx_lists.as_columns(blocks, self.reading)
            return replace(self, reading=reading).edges(blocks)
        dialect = find_dialect(text, line, self.reading, self.is_csv, False, self.warn)
        ends = end_columns(dialect.names or ()) or (0, 1)
        if dialect.width < 2:
            raise UnreadableError(
                f"line {dialect.first_line} has one value, and an edge needs two. "
                "Name what is between them with --separator, or the columns with --columns source,target."
            )
        # APOC puts nodes and relationships in one table.
        if {"_id", "_start", "_end"} <= set(dialect.names or ()):
            return self._both(self._table(dialect, (), blocks))
        table = self._table(dialect, ends, blocks)
        keys = [ids_of(table.pieces[end]) for end in ends]
        self._check_reading(table, keys)
        columns = self.columns(table, of_nodes=False)
        contents = edge_contents(keys[0], keys[1], columns, self.reading)
        return (
            contents if contents.directed is not None else replace(contents, directed=dialect.says_directed)
        )

    def nodes(self, blocks: Blocks) -> list[Group]:
        line, text, blocks = peek(blocks)
        dialect = find_dialect(
            text, line, replace(self.reading, columns=None, skip_lines=None), True, True, self.warn
        )
        place = id_column(dialect.names or ()) or 0
        table = self._table(dialect, (place,), blocks)
        ids = ids_of(table.pieces[place])
        self._check_reading(table, [ids])
        return node_groups(ids, self.columns(table, of_nodes=True), self.reading)

    def columns(self, table: TextTable, of_nodes: bool) -> Typed:
        dialect, columns = table.dialect, dict[str, tuple[ColumnType, Column]]()
        tags = tag_column(dialect.names or (), of_nodes)
        last_filled = max(
            (p for p, pieces in enumerate(table.pieces) if any(map(_is_filled, pieces))), default=0
        )
        for place, pieces in enumerate(table.pieces):
            if place in table.id_columns:
                continue
            blocks = [piece for piece in pieces if isinstance(piece, Cells)]
            given, stated = split_type(dialect.names[place] if dialect.names else "")
            is_weight = not of_nodes and dialect.names is None and place == 2 == last_filled
            name = given or ("weight" if is_weight else f"column_{place + 1}")
            if self.reading.skips(name):
                columns[name] = skipped(sum(len(cells.texts) for cells in blocks))
                continue
            if name in columns:
                raise UnreadableError(f"it has two columns named {name!r}. Rename one, or give --columns.")
            kind = self.reading.type_of(name) or stated or (ColumnType.TEXT if place == tags else None)
            if dialect.splitter.separator == WHITESPACE:
                blocks = [*map(_without_nulls, blocks)]
                # Here only text is quoted, and an empty list.
                kind = kind or (
                    ColumnType.TEXT if any(b.quoted is not None and b.quoted.any() for b in blocks) else None
                )
            typed = (
                (kind, as_type(blocks, kind, name))
                if kind
                else guessed(blocks, name, dialect.splitter.separator, self.warn)
            )
            if (
                is_weight
                and typed[0] is ColumnType.TEXT
                and not self.is_csv
                and not self.reading.type_of(name)
            ):
                self.warn("has text in its third column, which was named 'weight'. See --columns.")
            if given or has_values(typed[1]):
                columns[name] = typed
        return columns

    def _table(self, dialect: Dialect, id_columns: tuple[int, ...], blocks: Blocks) -> TextTable:
        table = TextTable(dialect, id_columns, may_be_short=self.reading.columns is not None)
        table.read(blocks, self.workers, self.advance)
        return table

    def _check_reading(self, table: TextTable, keys: Sequence[Keys]) -> None:
        """Where a row can start with any text, less of the layout is certain."""
        has_numbers = all(isinstance(column, np.ndarray) for column in keys)
        starts_with_number = has_numbers and 0 in table.id_columns
        if (comment := table.doubtful_comment) and self.reading.comment is None and not starts_with_number:
            mark = (comment.comment or "#")[0]
            raise UnreadableError(
                f"line {comment.line} could be a comment, or a row that starts with {mark!r}. "
                f"Choose with --comment '{mark}' or --comment none."
            )
        if has_numbers:
            return
        if line := _odd_line(table.pieces[table.id_columns[0]]):
            self.warn(
                f"line {line} alone has a word for an id. If it is a total or a row of units, remove it."
            )
        if table.repeated_header:
            self.warn(f"line {table.repeated_header} repeats the header, so it was skipped.")
        if table.dialect.names is None and self.is_csv and self.reading.skip_lines is None:
            self.warn(
                f"has no header, so line {table.dialect.first_line} is data. "
                "If it is a header, see --columns."
            )

    def _both(self, table: TextTable) -> Contents:
        names = table.dialect.names or []
        own_id, *ends = map(names.index, ("_id", "_start", "_end"))
        is_node = [
            np.asarray(cells.texts.lengths > 0) for cells in table.pieces[own_id] if isinstance(cells, Cells)
        ]
        start = min(ends)

        def part(of_nodes: bool) -> TextTable:
            """Each kind of row has its own columns, and a name may be among both."""
            places = [place for place in range(len(names)) if (place < start) == of_nodes]
            own = TextTable(
                replace(table.dialect, width=len(places), names=[names[place] for place in places]),
                tuple(places.index(place) for place in ((own_id,) if of_nodes else ends)),
            )
            own.pieces = [
                [
                    _rows(cells, flags == of_nodes)
                    for cells, flags in zip(table.pieces[place], is_node, strict=True)
                ]
                for place in places
            ]
            return own

        if own_id > start:
            raise UnreadableError("it has _id after _start. APOC's export has the nodes' columns first.")
        nodes, edges = part(True), part(False)
        ids, sources, targets = (ids_of(t.pieces[place]) for t in (nodes, edges) for place in t.id_columns)
        contents = edge_contents(sources, targets, self.columns(edges, of_nodes=False), self.reading)
        groups = node_groups(ids, self.columns(nodes, of_nodes=True), self.reading)
        return Contents(groups, contents.edges, directed=True)


def ids_of(pieces: list[Piece], as_text: bool = False) -> Array | Texts:
    """Integers if every id is a plain one. It empties the list, to free its memory."""
    for place, piece in enumerate(pieces):
        if isinstance(piece, Cells):
            _check_lengths(piece)
            numbers = None if as_text else integers_of(piece.texts)
            pieces[place] = piece if numbers is None else numbers
    if not as_text and not any(isinstance(piece, Cells) for piece in pieces):
        joined = np.concatenate([np.empty(0, np.int32), *(p for p in pieces if isinstance(p, np.ndarray))])
        pieces.clear()
        return joined
    texts = concatenate(
        [Texts.of([]), *(p.texts if isinstance(p, Cells) else spelled_out(p) for p in pieces)]
    )
    assert isinstance(texts, Texts)
    return texts


def spelled_out(numbers: Array) -> Texts:
    return join_texts([Integers(numbers.astype(np.int64))], len(numbers)) if len(numbers) else Texts.of([])


def _check_lengths(ids: Cells) -> None:
    lengths = ids.texts.lengths
    if len(wrong := np.flatnonzero((lengths == 0) | (lengths > MAX_ID_BYTES))):
        fault = (
            f"an id longer than the limit of {MAX_ID_BYTES:,} bytes" if lengths[wrong[0]] else "an empty id"
        )
        raise UnreadableError(
            f"line {ids.lines[wrong[0]]} has {fault}. Fix it, or name the columns with --columns."
        )


def _odd_line(ids: list[Piece]) -> int | None:
    """The line of the one id that is a word, if there are several others."""
    odd: list[int] = []
    for cells in (piece for piece in ids if isinstance(piece, Cells)):
        firsts = cells.texts.data[cells.texts.offsets[:-1]]
        odd += [cells.lines[row] for row in np.flatnonzero((firsts < ord("0")) | (firsts > ord("9")))[:2]]
    count = sum(len(piece.texts if isinstance(piece, Cells) else piece) for piece in ids)
    return odd[0] if len(odd) == 1 and count > 3 else None


def _is_filled(piece: Piece) -> bool:
    return not isinstance(piece, Cells) or len(piece.texts.data) > 0


def _rows(cells: Piece, chosen: Array) -> Cells:
    """APOC quotes every cell, so an empty one is missing."""
    assert isinstance(cells, Cells)
    rows = np.flatnonzero(chosen)
    return Cells(cells.texts[rows], np.asarray(cells.lines)[rows].tolist())


def _without_nulls(cells: Cells) -> Cells:
    """A file that is split at spaces cannot have an empty cell."""
    if b"null" not in cells.texts.data.tobytes():
        return cells
    quoted = np.zeros(len(cells.texts), np.bool_) if cells.quoted is None else cells.quoted
    texts = (
        "" if text == "null" and not kept else text
        for text, kept in zip(cells.texts.tolist(), quoted, strict=True)
    )
    return replace(cells, texts=Texts.of(texts))

"""Help that fits the terminal."""

import shutil
from collections.abc import Iterable

import click

_NARROWEST, _WIDEST, _FITS_TWO_COLUMNS = 30, 100, 70


class Formatter(click.HelpFormatter):
    """Click's own is never narrower than 50 columns, and keeps two even where the second has no room."""

    def __init__(self, width: int | None = None, max_width: int | None = None) -> None:
        super().__init__(width=width or min(max(shutil.get_terminal_size().columns, _NARROWEST), _WIDEST) - 2)

    def write_dl(self, rows: Iterable[tuple[str, str]], col_max: int = 30, col_spacing: int = 2) -> None:
        if self.width >= _FITS_TWO_COLUMNS:
            super().write_dl(list(rows), col_max, col_spacing)
            return
        for term, meaning in rows:
            self.write_text(term)
            with self.indentation():
                self.write_text(meaning)

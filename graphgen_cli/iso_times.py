"""Times that graphgen only passes on, and so holds as ISO 8601 text."""

import re
from collections.abc import Iterable
from datetime import datetime
from typing import Any

from graphgen_cli.columns import Column, ColumnType, column_of
from graphgen_cli.graph import Table

_CLOCK = re.compile(r"(?<![-+:\d])(\d\d:\d\d)(?::(\d\d))?(?:\.(\d+))?")
_NANOSECONDS = re.compile(r"\.\d{6}0*[1-9]")


def in_full(text: str) -> str:
    """As the Neo4j driver spells a time: with seconds, nine decimals, and an offset for Z."""
    spelled = _CLOCK.sub(lambda clock: f"{clock[1]}:{clock[2] or '00'}.{clock[3] or '':0<9}", text, count=1)
    return re.sub(r"(?<=\.\d{9})(Z|-00:00)", "+00:00", spelled)


def fits_datetime(name: str, tables: Iterable[Table]) -> bool:
    """Whether this property is a local datetime that Python, NumPy and Arrow can hold with nothing lost."""
    own = [table for table in tables if name in table.columns]
    if any(table.columns[name] is not ColumnType.LOCAL_DATETIME for table in own):
        return False
    texts: Iterable[Any] = (
        text for table in own for text in table.specimens[name].tolist() if text is not None
    )
    try:
        return all(datetime.fromisoformat(text) and not _NANOSECONDS.search(text) for text in texts)
    except ValueError:
        return False


def as_datetimes(column: Column) -> Column:
    """For a property that `fits_datetime`."""
    texts: list[Any] = column.tolist()
    return column_of([text and datetime.fromisoformat(text) for text in texts], ColumnType.DATETIME)

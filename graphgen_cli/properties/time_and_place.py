"""Generators of dates, times and points."""

from collections.abc import Sequence
from datetime import date, datetime

import numpy as np

from graphgen_cli.columns import Array, Column, ColumnType, Gapped, Positions, values_of
from graphgen_cli.properties.declaration import DIGITS, day, generator, instant, number, require_order
from graphgen_cli.properties.draws import Draws, evenly, indices
from graphgen_cli.properties.numbers import uniform
from graphgen_cli.randomness.streams import Stream

DAY_SECONDS = 86_400
LAST_DAY = int(np.datetime64("9999-12-31").astype(np.int64))


@generator("date", day("start", date(2000, 1, 1)), day("end", date(2024, 12, 31)))
def dates(start: date, end: date) -> Draws:
    require_order("date", start, end)
    first = np.datetime64(start)
    return evenly(
        ColumnType.DATE, (end - start).days + 1, lambda index: first + index, bounds=_days(start, end)
    )


@generator(
    "datetime", instant("start", datetime(2000, 1, 1)), instant("end", datetime(2024, 12, 31, 23, 59, 59))
)
def datetimes(start: datetime, end: datetime) -> Draws:
    require_order("datetime", start, end)
    first, seconds = np.datetime64(start, "us"), int((end - start).total_seconds()) + 1
    return evenly(ColumnType.DATETIME, seconds, lambda index: first + index * 10**6, bounds=_days(start, end))


@generator(
    "point",
    number("west", -180, -180, 180),
    number("south", -90, -90, 90),
    number("east", 180, -180, 180),
    number("north", 90, -90, 90),
    DIGITS,
)
def point(west: float, south: float, east: float, north: float, digits: int | None) -> Draws:
    require_order("point", west, east)
    require_order("point", south, north)
    axes = uniform.build(west, east, digits), uniform.build(south, north, digits)
    # Each axis is thinned to 2³¹ places, so that one number can name a point.
    steps = [-(-axis.capacity // (1 << 31)) for axis in axes]
    columns, rows = (axis.capacity // step for axis, step in zip(axes, steps, strict=True))

    def at(index: Positions) -> Array:
        places = zip(axes, np.divmod(index, rows), steps, strict=True)
        return np.column_stack([np.asarray(axis.at(place * step)) for axis, place, step in places if axis.at])

    return evenly(ColumnType.POINT, columns * rows, at, width=2)


def later(earlier: Sequence[Column], kind: ColumnType, days: int, stream: Stream, keys: Positions) -> Column:
    """Up to so many days after the latest of the columns. It is missing where any of them is."""
    is_date = kind is ColumnType.DATE
    latest = np.maximum.reduce([np.asarray(values_of(c), "M8[D]" if is_date else "M8[us]") for c in earlier])
    delays = indices(stream, keys, days * (1 if is_date else DAY_SECONDS) + 1)
    values: Array = latest + (delays if is_date else delays * 10**6)
    masks = [column.present for column in earlier if isinstance(column, Gapped)]
    return Gapped(values, np.logical_and.reduce(masks)) if masks else values


def _days(start: date, end: date) -> tuple[int, int]:
    epoch = date(1970, 1, 1).toordinal()
    return start.toordinal() - epoch, end.toordinal() - epoch

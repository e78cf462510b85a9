"""Property values on their way to the driver and back."""

import re
from datetime import datetime
from fractions import Fraction
from typing import Any

import numpy as np
from neo4j import spatial, time

from graphgen_cli.columns import LIST_TYPES, PYTHON_TYPES, Column, ColumnType, Gapped, values_of
from graphgen_cli.iso_times import in_full

_AMOUNT = re.compile(r"(-?[\d.]+)([A-Z])")
_DAY_UNITS, _SECONDS = {"Y": "years", "M": "months", "W": "weeks", "D": "days"}, {"H": 3600, "M": 60, "S": 1}
_POINTS = {
    4326: ColumnType.POINT,
    4979: ColumnType.POINT_3D,
    7203: ColumnType.CARTESIAN_POINT,
    9157: ColumnType.CARTESIAN_POINT_3D,
}


def as_parameter(column: Column, kind: ColumnType) -> list[Any]:
    """For `cypher.native_value`. The driver packs text many times faster than its own dates."""
    values = values_of(column)
    if kind in (ColumnType.DATE, ColumnType.DATETIME) and isinstance(values, np.ndarray):
        texts = np.datetime_as_string(values, timezone="UTC")
        column = Gapped(texts, column.present) if isinstance(column, Gapped) else texts
    result: list[Any] = column.tolist()
    return result


def from_driver(value: Any) -> tuple[ColumnType | None, Any]:
    """The value's type, if graphgen has it, and the value as a column of that type lists it."""
    if (kind := PYTHON_TYPES.get(type(value))) is not None:
        return kind, value
    if isinstance(value, list):
        # A stored list has items of one type.
        item = PYTHON_TYPES.get(type(value[0])) if value else ColumnType.TEXT
        return None if item is None else LIST_TYPES[item], value
    if isinstance(value, spatial.Point):
        return _POINTS.get(value.srid or 0), list(value)
    if isinstance(value, time.Date):
        return ColumnType.DATE, value.to_native()
    if isinstance(value, time.DateTime):
        return _from_datetime(value)
    if isinstance(value, time.Time):
        return ColumnType.LOCAL_TIME if value.tzinfo is None else ColumnType.TIME, value.iso_format()
    if isinstance(value, time.Duration):
        return ColumnType.DURATION, value.iso_format()
    return None, value


def as_the_driver_spells(text: str, kind: ColumnType) -> str:
    """A file may have one time or duration in many spellings."""
    if kind is not ColumnType.DURATION:
        return in_full(text)
    # The driver's own parser takes weeks only alone, and a fraction only of seconds.
    days, _, clock = text.partition("T")
    units = {_DAY_UNITS[unit]: int(count) for count, unit in _AMOUNT.findall(days)}
    seconds = sum(Fraction(count) * _SECONDS[unit] for count, unit in _AMOUNT.findall(clock))
    return time.Duration(**units, nanoseconds=int(seconds * 10**9)).iso_format()


def as_zoned(instant: datetime) -> str:
    """A value of a DATETIME column, as one of a ZONED_DATETIME column."""
    return f"{instant.isoformat(timespec='microseconds')}000+00:00"


def _from_datetime(value: time.DateTime) -> tuple[ColumnType, Any]:
    if value.tzinfo is None:
        return ColumnType.LOCAL_DATETIME, value.iso_format()
    zone = getattr(value.tzinfo, "zone", None)
    if zone == "UTC" and not value.nanosecond % 1000:
        return ColumnType.DATETIME, value.to_native().replace(tzinfo=None)
    return ColumnType.ZONED_DATETIME, value.iso_format() + ("" if zone in (None, "UTC") else f"[{zone}]")

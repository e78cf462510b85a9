"""Pieces of Cypher text."""

from collections.abc import Iterable

from graphgen_cli.columns import POINT_AXES, ColumnType

TEMPORAL_NAMES = {
    ColumnType.DATE: "date",
    ColumnType.DATETIME: "datetime",
    ColumnType.ZONED_DATETIME: "datetime",
    ColumnType.LOCAL_DATETIME: "localdatetime",
    ColumnType.TIME: "time",
    ColumnType.LOCAL_TIME: "localtime",
    ColumnType.DURATION: "duration",
}
"""Of the function that makes each, and of its type in the import tool's headers."""


def quoted(name: str) -> str:
    """A label, type or key as typed. `names.check_name` has refused what backticks cannot protect."""
    return "`" + name.replace("`", "``") + "`"


def label_list(labels: Iterable[str]) -> str:
    return "".join(f":{quoted(label)}" for label in labels)


def native_value(plain: str, kind: ColumnType) -> str:
    """From an expression for ISO text or a list of coordinates, one for the value itself. Null stays null."""
    if kind in POINT_AXES:
        return (
            "point({" + ", ".join(f"{axis}: {plain}[{i}]" for i, axis in enumerate(POINT_AXES[kind])) + "})"
        )
    return f"{TEMPORAL_NAMES[kind]}({plain})" if kind in TEMPORAL_NAMES else plain

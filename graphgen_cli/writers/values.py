"""How property values read in the text formats."""

from collections.abc import Iterator, Mapping, Sequence

from graphgen_cli.columns import Array, ColumnType
from graphgen_cli.writers.floats import FloatLists, Floats
from graphgen_cli.writers.text import Field, Integers

LIST_SEPARATOR = b";"


def value_fields(column: Array, kind: ColumnType) -> Sequence[Field | bytes]:
    if kind is ColumnType.INTEGER:
        return [Integers(column)]
    if kind is ColumnType.FLOAT:
        return [Floats(column)]
    return [FloatLists(column, LIST_SEPARATOR)] if column.size else []


def separated(
    separator: bytes, properties: Mapping[str, Array], columns: Mapping[str, ColumnType]
) -> Iterator[Field | bytes]:
    """Every property, each after a separator."""
    for name, kind in columns.items():
        yield separator
        yield from value_fields(properties[name], kind)

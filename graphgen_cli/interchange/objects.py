"""A networkx graph, whose attributes are Python objects, as groups of typed rows."""

from collections.abc import Callable, Mapping, Sequence
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any

import numpy as np

from graphgen_cli.columns import (
    ITEM_TYPES,
    LIST_TYPES,
    POINT_AXES,
    PYTHON_TYPES,
    Column,
    ColumnType,
    column_of,
)
from graphgen_cli.graph import DEFAULT_LABEL, DEFAULT_TYPE
from graphgen_cli.interchange.ids import id_column
from graphgen_cli.iso_times import in_full
from graphgen_cli.names import describe_type
from graphgen_cli.readers.files import UnreadableError
from graphgen_cli.readers.groups import Contents, Gatherer, Group
from graphgen_cli.readers.tables import split_labels

_POINTS = {frozenset(axes): kind for kind, axes in POINT_AXES.items()}
_MISSING = "NAType", "NaTType"
_WIDER = {ColumnType.INTEGER: ColumnType.FLOAT, ColumnType.INTEGER_LIST: ColumnType.FLOAT_LIST}


def networkx_contents(graph: Any, warn: Callable[[str], None]) -> Contents:
    if not all(hasattr(graph, name) for name in ("nodes", "edges", "is_directed", "graph")):
        raise UnreadableError(f"it is a {describe_type(graph)}. Use from_pairs() or from_tables() for that.")
    ids = id_column(list(graph), warn)
    places = {node: place for place, node in enumerate(graph)}
    nodes, edges = Gatherer(_joint_type), Gatherer(_joint_type)
    for node, attributes in graph.nodes(data=True):
        labels, own = _labels(attributes)
        nodes.add(labels, [places[node]], 0, _typed_all(own, node))
    for source, target, attributes in graph.edges(data=True):
        own = dict(attributes)
        kind = own.pop("type") if isinstance(own.get("type"), str) else DEFAULT_TYPE
        typed = _typed_all(own, (source, target))
        edges.add((kind,), [places[source], places[target]], 0, typed)

    def groups(gatherer: Gatherer) -> list[Group]:
        return [
            Group(each.tags, tuple(ids[np.asarray(keys)] for keys in each.keys), each.columns(_column))
            for each in gatherer
        ]

    return Contents(groups(nodes), groups(edges), graph.is_directed())


def _labels(attributes: Mapping[Any, Any]) -> tuple[tuple[str, ...], dict[Any, Any]]:
    """The labels, and the other attributes."""
    rest, given = dict(attributes), attributes.get("labels")
    if isinstance(given, str):
        return split_labels(rest.pop("labels")), rest
    if isinstance(given, list | tuple | set | frozenset) and all(isinstance(label, str) for label in given):
        del rest["labels"]
        # A set's order differs between runs.
        return tuple(sorted(given) if isinstance(given, set | frozenset) else dict.fromkeys(given)), rest
    return (DEFAULT_LABEL,), rest


def _typed_all(attributes: Mapping[Any, Any], owner: object) -> dict[str, tuple[ColumnType, Any]]:
    typed = {}
    for name, value in attributes.items():
        # pandas's and NumPy's marks of a missing value too.
        if (
            value is None
            or type(value).__name__ in _MISSING
            or (isinstance(value, np.datetime64) and np.isnat(value))
        ):
            continue
        try:
            typed[name] = _typed(value)
        except (TypeError, KeyError, ValueError, OverflowError):
            raise UnreadableError(
                f"the attribute {name!r:.60} of {owner!r:.60} is {value!r:.60}, and no property type holds "
                "that. Convert it or remove it."
            ) from None
    return typed


def _typed(value: Any) -> tuple[ColumnType, Any]:
    """The type, and the value as a column of that type lists it."""
    if isinstance(value, np.datetime64) and value.dtype != "datetime64[D]":
        if (instant := value.astype("datetime64[us]")) != value:
            raise ValueError
        value = instant
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if (kind := PYTHON_TYPES.get(type(value))) is not None:
        if kind is ColumnType.INTEGER and not -(1 << 63) <= value < 1 << 63:
            raise OverflowError
        return kind, value
    if isinstance(value, datetime):
        if value.tzinfo is None:
            return ColumnType.LOCAL_DATETIME, in_full(value.isoformat())
        if getattr(value, "nanosecond", 0):
            raise ValueError
        return ColumnType.DATETIME, value.astimezone(UTC).replace(tzinfo=None)
    if isinstance(value, date):
        return ColumnType.DATE, value
    if isinstance(value, Decimal):
        return ColumnType.TEXT, str(value)
    if isinstance(value, Mapping):
        kind = _POINTS[frozenset(value)]
        return kind, [float(value[axis]) for axis in POINT_AXES[kind]]
    if isinstance(value, list | tuple):
        return _typed_list([*map(_typed, value)])
    raise TypeError


def _typed_list(items: Sequence[tuple[ColumnType, Any]]) -> tuple[ColumnType, list[Any]]:
    kinds, values = {kind for kind, _ in items} or {ColumnType.TEXT}, [value for _, value in items]
    if kinds == {ColumnType.INTEGER, ColumnType.FLOAT} and _fit_floats(values):
        return ColumnType.FLOAT_LIST, values
    (kind,) = kinds
    return LIST_TYPES[kind], values


def _joint_type(kind: ColumnType, values: list[Any], other: ColumnType, value: Any) -> ColumnType | None:
    """Python programs write the weight 1 beside 0.5, and an empty list has no type of its own."""
    if kind in ITEM_TYPES and other in ITEM_TYPES and not (value and any(values)):
        return other if value else kind
    if _WIDER.get(other) is kind and _fit_floats([value]):
        return kind
    return other if _WIDER.get(kind) is other and _fit_floats(values) else None


def _fit_floats(values: Sequence[Any]) -> bool:
    return all(
        _fit_floats(v) if isinstance(v, list) else isinstance(v, float) or float(v) == v for v in values
    )


def _column(name: str, kind: ColumnType, values: list[Any], lines: Sequence[int]) -> Column:
    return column_of(values, kind)

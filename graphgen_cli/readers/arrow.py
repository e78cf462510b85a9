"""Arrow tables as typed columns, and those as nodes and edges."""

from typing import Any

import numpy as np

from graphgen_cli.arrow_columns import pa
from graphgen_cli.columns import (
    LIST_TYPES,
    POINT_AXES,
    Column,
    ColumnType,
    Gapped,
    Lists,
    Texts,
    Values,
)
from graphgen_cli.held import Typed
from graphgen_cli.readers.cells import Cells
from graphgen_cli.readers.files import UnreadableError
from graphgen_cli.readers.groups import Contents, Group, Keys, check_memory, check_property_count, skipped
from graphgen_cli.readers.headers import end_columns, id_column
from graphgen_cli.readers.numbering import are_whole, check_id_lengths
from graphgen_cli.readers.options import Reading
from graphgen_cli.readers.tables import edge_contents, node_groups
from graphgen_cli.readers.typed import as_type

_POINTS = {axes: kind for kind, axes in POINT_AXES.items()}
_DAYS = range(-719_162, 2_932_897)


def typed_columns(table: Any, reading: Reading) -> dict[str, tuple[ColumnType, Column]]:
    check_column_names(table.column_names)
    return {name: _column(name, table[name], reading) for name in table.column_names}


def check_column_names(names: list[str]) -> None:
    check_property_count(len(names))
    if len(set(names)) < len(names):
        raise UnreadableError("it has two columns of one name. Rename one.")


def arrow_edges(columns: Typed, reading: Reading) -> Contents:
    names = reading.column_names or list(columns)
    if (ends := end_columns(names)) is None or len(names) != len(columns):
        raise UnreadableError(
            f"its columns are {', '.join(columns):.200}. "
            f"Give {len(columns)} names, source and target among them, with --columns."
        )
    named = dict(zip(names, columns.values(), strict=True))
    sources, targets = [as_keys(list(columns)[end], *named.pop(names[end])) for end in ends]
    return edge_contents(sources, targets, named, reading)


def arrow_nodes(columns: Typed, reading: Reading) -> list[Group]:
    if (place := id_column(list(columns))) is None:
        raise UnreadableError("its nodes have no column `id`. Rename the one that has the ids.")
    rest, name = dict(columns), list(columns)[place]
    return node_groups(as_keys(name, *rest.pop(name)), rest, reading)


def as_keys(name: str, kind: ColumnType, column: Column) -> Keys:
    if not len(column):
        return np.empty(0, np.int64)
    if kind in (ColumnType.INTEGER, ColumnType.TEXT) and isinstance(column, np.ndarray | Texts):
        if isinstance(column, Texts):
            check_id_lengths(column)
        return column
    # pandas makes floats of integers that ever had a gap.
    if kind is ColumnType.FLOAT and isinstance(column, np.ndarray) and are_whole(column):
        return column.astype(np.int64)
    fault = "missing in some rows" if isinstance(column, Gapped) else f"of the type {kind.value}"
    raise UnreadableError(f"its ids in {name!r} must be integers or text, and are {fault}. Fix that column.")


def _column(name: str, chunks: Any, reading: Reading) -> tuple[ColumnType, Column]:
    if reading.skips(name):
        return skipped(len(chunks))
    # A copy even of one chunk, which may share its memory with a pandas frame.
    wanted, array = reading.type_of(name), pa.concat_arrays(chunks.chunks or [pa.nulls(0, chunks.type)])
    try:
        kind, values = _values(array)
    except (TypeError, pa.ArrowInvalid):
        raise UnreadableError(
            f"its column {name!r} is {array.type}, and would lose something as any type that graphgen has. "
            f"Convert it, or add --column-type {name}=skip."
        ) from None
    present = array.is_valid().to_numpy(zero_copy_only=False)
    if wanted not in (None, kind) and wanted is not None:
        texts = _as_text(name, array)
        return wanted, as_type([Cells(texts, range(1, len(texts) + 1), present)], wanted, name)
    return kind, values if present.all() else Gapped(values, present)


def _as_text(name: str, array: Any) -> Texts:
    try:
        return _texts(array.cast(pa.large_string()))
    except pa.ArrowNotImplementedError:
        raise UnreadableError(
            f"its column {name!r} is {array.type}, which --column-type can only skip. Remove that option."
        ) from None


def _values(array: Any) -> tuple[ColumnType, Values]:
    """A cast fails where it would lose something."""
    own, types = array.type, pa.types
    if types.is_dictionary(own):
        return _values(_decoded(array))
    if types.is_boolean(own):
        return ColumnType.BOOLEAN, array.fill_null(False).to_numpy(zero_copy_only=False)
    if types.is_integer(own):
        return ColumnType.INTEGER, array.cast(pa.int64()).fill_null(0).to_numpy()
    if types.is_floating(own):
        return ColumnType.FLOAT, array.cast(pa.float64()).fill_null(0).to_numpy()
    if is_text(own) or types.is_null(own) or types.is_decimal(own):
        return ColumnType.TEXT, _texts(array.cast(pa.large_string()))
    if types.is_date(own):
        days = array.cast(pa.date32()).cast(pa.int32()).fill_null(0).to_numpy().astype(np.int64)
        return ColumnType.DATE, _within_years(days, 1).view("datetime64[D]")
    if types.is_timestamp(own):
        ticks = array.cast(pa.timestamp("us", own.tz)).cast(pa.int64()).fill_null(0).to_numpy()
        instants = _within_years(ticks, 86_400_000_000).view("datetime64[us]")
        if own.tz is not None:
            return ColumnType.DATETIME, instants
        return ColumnType.LOCAL_DATETIME, Texts.of(
            f"{text}000" for text in np.datetime_as_string(instants, "us").tolist()
        )
    if types.is_struct(own) and (axes := tuple(field.name for field in own)) in _POINTS:
        return _POINTS[axes], np.column_stack(
            [a.cast(pa.float64()).fill_null(0).to_numpy() for a in array.flatten()]
        )
    if types.is_list(own) or types.is_large_list(own) or types.is_fixed_size_list(own):
        return _lists(array)
    raise TypeError


def is_text(kind: Any) -> bool:
    return bool(pa.types.is_string(kind) or pa.types.is_large_string(kind) or pa.types.is_string_view(kind))


def _decoded(array: Any) -> Any:
    vocabulary = array.dictionary
    if is_text(vocabulary.type):
        vocabulary = vocabulary.cast(pa.large_string())
        check_memory(int(_texts(vocabulary).lengths[array.indices.drop_null().to_numpy()].sum()))
    return vocabulary.take(array.indices)


def _lists(array: Any) -> tuple[ColumnType, Lists]:
    import pyarrow.compute

    flat = array.flatten()
    kind, items = _values(flat)
    if flat.null_count or kind not in LIST_TYPES or not isinstance(items, np.ndarray | Texts):
        raise TypeError
    lengths = pyarrow.compute.list_value_length(array).fill_null(0).to_numpy()
    return LIST_TYPES[kind], Lists(items, np.concatenate([[0], lengths.cumsum(dtype=np.int64)]))


def _texts(array: Any) -> Texts:
    if not len(array):
        return Texts.of([])
    array = array.fill_null("")
    _, offsets, data = array.buffers()
    own = np.frombuffer(offsets, np.int64)[array.offset : array.offset + len(array) + 1]
    return Texts(np.frombuffer(data or b"", np.uint8)[own[0] : own[-1]], own - own[0])


def _within_years(ticks: Any, per_day: int) -> Any:
    if len(ticks) and not (int(ticks.min()) // per_day in _DAYS and int(ticks.max()) // per_day in _DAYS):
        raise TypeError
    return ticks

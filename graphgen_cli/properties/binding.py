"""Tie generators to the rows that they will fill: check that they can, and resolve `after`."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from graphgen_cli.columns import Column, ColumnType, Gapped, Positions, Texts, column_of
from graphgen_cli.errors import RunError
from graphgen_cli.graph import Graph
from graphgen_cli.names import suggestion
from graphgen_cli.properties.draws import Draws
from graphgen_cli.properties.generators import After, Generator
from graphgen_cli.properties.syntax import GeneratorError
from graphgen_cli.properties.time_and_place import LAST_DAY, later
from graphgen_cli.randomness.streams import Stream, fractions

ENDS = ("source", "target")
# Drawing a value draws those that it follows, so a deep web of them would take for ever.
_MAX_FOLLOWED = 64


class PropertyError(GeneratorError):
    def __init__(self, name: str, message: str) -> None:
        super().__init__(message)
        self.name = name


@dataclass(frozen=True)
class Rows:
    keys: Positions
    """A different number for each row, the same in every run."""
    numbers: Positions
    """The rows' places in their table, if some property counts rows."""
    ends: tuple[Positions, ...] = ()
    """For edges, the ids of the sources and of the targets."""


@dataclass(frozen=True)
class RowCount:
    needed: int
    """Unique values that cannot serve this many rows are refused."""
    is_bound: bool = True

    @staticmethod
    def of_edges(graph: Graph) -> "RowCount":
        count = graph.expected_edge_count
        if graph.draws is not None or all(table.exact for table in graph.edge_tables):
            return RowCount(graph.draws or count)
        # Independent edges pass this less than once in 10²⁰ runs.
        return RowCount(count + 10 * math.isqrt(count) + 40, is_bound=False)


@dataclass(frozen=True)
class Property:
    kind: ColumnType
    draw: Callable[[Rows], Column]
    counts_rows: bool
    unique: bool = False
    width: int = 1
    specimens: Texts | None = None
    last_day: int | None = None
    followed: int = 0

    def values(self, rows: Rows) -> Column:
        return self.draw(rows) if len(rows.keys) else column_of([], self.kind)


@dataclass(frozen=True)
class NodeProperties:
    properties: Mapping[str, Property]
    first_id: int = 0

    def rows(self, ids: Positions) -> Rows:
        numbers = ids - self.first_id
        return Rows(numbers, numbers)


def bind(
    generators: Mapping[str, Generator],
    stream: Stream,
    count: RowCount,
    ends: tuple[NodeProperties, NodeProperties] | None = None,
) -> dict[str, Property]:
    """Each property has a stream of its own name, so no other can change it."""
    bound: dict[str, Property] = {}

    def resolve(name: str, waiting: tuple[str, ...] = ()) -> Property:
        if len(waiting) > _MAX_FOLLOWED:
            raise PropertyError(waiting[0], f"after can follow {_MAX_FOLLOWED} properties in all. Drop some.")
        if name in waiting:
            raise PropertyError(
                name, f"after goes round in a circle: {' → '.join([*waiting[:9], name])}. Break it."
            )
        if name not in bound:
            generator, own = generators[name], stream.child(name)
            if isinstance(generator.draws, After):
                earlier = [
                    find(name, reference, (*waiting, name)) for reference in generator.draws.references
                ]
                made = _following(name, generator, generator.draws, earlier, own)
            else:
                made = _drawn(name, generator, generator.draws, own, count)
            bound[name] = _with_gaps(made, generator.missing, own.child("missing"))
        return bound[name]

    def find(name: str, reference: str, waiting: tuple[str, ...]) -> Property:
        if reference in generators:
            return resolve(reference, waiting)
        at_ends = {
            f"{ENDS[side]}.{key}": (side, end, value)
            for side, end in enumerate(ends or ())
            for key, value in end.properties.items()
        }
        if reference not in at_ends:
            known = [key for key in [*generators, *at_ends] if key != name]
            hint = suggestion(reference, known) or " Name a date or datetime that a generator makes."
            if reference.isdigit():
                hint = f" For a delay, write days={reference:.20}."
            raise PropertyError(name, f"after finds no property {reference!r:.60}.{hint}")
        side, end, value = at_ends[reference]
        return replace(value, draw=lambda rows: value.draw(end.rows(rows.ends[side])), counts_rows=False)

    return {name: resolve(name) for name in generators}


def _drawn(name: str, generator: Generator, draws: Draws, stream: Stream, count: RowCount) -> Property:
    draw, counts_rows = draws.draw, generator.unique or draws.counts_rows
    if generator.unique and draws.distinct is None:
        raise _cannot_be_unique(name, generator)
    if counts_rows and count.needed > draws.capacity:
        raise PropertyError(
            name,
            f"{generator.spelling:.80} has {draws.capacity:,} different values, too few for "
            f"{count.needed:,} rows. "
            + ("Widen it, or remove unique=true." if generator.unique else "Lower its start or its step."),
        )
    # Edges that depend on each other may be far more than expected.
    most_rows = count.needed if count.is_bound else min(draws.capacity, 64 * count.needed)
    if generator.unique and draws.distinct is not None:
        draw = draws.distinct(most_rows)

    def column(rows: Rows) -> Column:
        if counts_rows and rows.numbers[-1] >= most_rows:
            raise RunError(
                f"this seed gives more rows than {name!r} has distinct values for. Use another seed."
            )
        return draw(stream, rows.numbers if counts_rows else rows.keys)

    is_temporal = draws.kind in (ColumnType.DATE, ColumnType.DATETIME)
    last_day = draws.bounds[1] if is_temporal and draws.bounds else None
    return Property(draws.kind, column, counts_rows, generator.unique, draws.width, draws.specimens, last_day)


def _following(
    name: str, generator: Generator, after: After, earlier: list[Property], stream: Stream
) -> Property:
    if generator.unique:
        raise _cannot_be_unique(name, generator)
    for reference, other in zip(after.references, earlier, strict=True):
        if other.last_day is None:
            raise PropertyError(
                name, f"after needs a date or a datetime, and {reference} is {other.kind.value}."
            )
    last_day = max(other.last_day or 0 for other in earlier) + after.days
    if last_day > LAST_DAY:
        raise PropertyError(name, "after would pass the year 9999. Lower days.")
    if (followed := sum(1 + other.followed for other in earlier)) > _MAX_FOLLOWED:
        raise PropertyError(
            name, f"after can follow {_MAX_FOLLOWED} properties in all, got {followed}. Drop some."
        )
    kind = ColumnType.DATE if all(other.kind is ColumnType.DATE for other in earlier) else ColumnType.DATETIME

    def column(rows: Rows) -> Column:
        return later([other.draw(rows) for other in earlier], kind, after.days, stream, rows.keys)

    return Property(kind, column, any(o.counts_rows for o in earlier), last_day=last_day, followed=followed)


def _with_gaps(whole: Property, chance: float, stream: Stream) -> Property:
    def column(rows: Rows) -> Column:
        values, present = whole.draw(rows), fractions(stream.words_at(rows.keys)) >= chance
        if isinstance(values, Gapped):
            return Gapped(values.values, np.logical_and(present, values.present))
        return Gapped(values, present)

    return replace(whole, draw=column) if chance else whole


def _cannot_be_unique(name: str, generator: Generator) -> PropertyError:
    return PropertyError(
        name,
        f"{generator.spelling:.80} repeats its likelier values, so it cannot be unique. "
        "Remove unique=true, or use integer, uniform, sequence or a choice with no weights.",
    )

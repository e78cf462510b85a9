"""`fixed`, `boolean` and `choice`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from graphgen_cli.columns import ColumnType, Picks, Positions, Texts, Values, column_of, values_of
from graphgen_cli.properties.declaration import generator, number
from graphgen_cli.properties.draws import Draws, evenly
from graphgen_cli.properties.syntax import GeneratorError
from graphgen_cli.randomness.weighted import Weighted

WEIGHT = number("a weight", low=0)


@generator("boolean", number("p", 0.5, 0, 1))
def boolean(chance: float) -> Draws:
    return among(ColumnType.BOOLEAN, [False, True], [1 - chance, chance])


def among(kind: ColumnType, values: Sequence[Any], weights: Sequence[float] | None = None) -> Draws:
    """A value that is listed twice is twice as likely."""
    totals: dict[Any, float] = {}
    for value, weight in zip(values, weights or [1.0] * len(values), strict=True):
        if weight:
            totals[value] = totals.get(value, 0) + weight
    if not totals:
        raise GeneratorError("choice needs a value whose weight is above 0. Raise one.")
    column = values_of(column_of(list(totals), kind))

    def at(index: Positions) -> Values:
        return Picks(column, index) if isinstance(column, Texts) else column[index]

    draws = evenly(kind, len(totals), at)
    if isinstance(column, Texts):
        draws = replace(draws, specimens=column, width=1 + int(column.lengths.max()) // 8)
    elif isinstance(column, np.ndarray) and kind not in (ColumnType.FLOAT, ColumnType.BOOLEAN):
        ordinals = (column if kind is ColumnType.INTEGER else column.astype("datetime64[D]")).view(np.int64)
        draws = replace(draws, bounds=(int(ordinals.min()), int(ordinals.max())))
    if len(set(totals.values())) == 1:
        return draws
    table = Weighted(np.array(list(totals.values())))
    # Repeats in a plain list are no weights that anyone asked for, so unique values pass over them.
    distinct = None if weights else draws.distinct
    return replace(draws, draw=lambda stream, keys: at(table.draw(stream.words_at(keys))), distinct=distinct)

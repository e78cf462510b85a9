"""The kinds of parameter that a model can declare. Each reads text or a Python value, and checks it."""

import math
import operator
import os
from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from graphgen_cli.columns import Array
from graphgen_cli.names import option_name
from graphgen_cli.quantities import parse_count

MAX_NODES = 1 << 36
MAX_EDGES = 1 << 44
# Products and sums of a few such numbers stay finite.
MAX_NUMBER = 1e100


class BadValueError(ValueError):
    """Says more than a parameter's rule does. The message follows "needs --sizes"."""


class Parameter(ABC):
    metavar = ""
    """What stands for the value in help; empty for a switch."""

    def __init__(self, name: str, meaning: str, *, required: bool = True, default: Any = None) -> None:
        self.name, self.meaning, self.default = name, meaning, default
        self.required = required and default is None

    @property
    def option(self) -> str:
        return option_name(self.name)

    @property
    def usage(self) -> str:
        return f"{self.option} {self.metavar}".strip()

    @property
    def description(self) -> str:
        text = f"{self.meaning[0].upper()}{self.meaning[1:]}."
        if self.metavar and self.default is not None:
            return f"{text} Default: {self.default}."
        return f"{text} Required." if self.required else text

    @property
    @abstractmethod
    def rule(self) -> str:
        """The values allowed, to follow "needs -x to be"."""

    @abstractmethod
    def read(self, value: Any) -> Any:
        """The checked value. ValueError or TypeError if it breaks the rule."""

    def for_recipe(self, value: Any) -> Any:
        """A checked value in a form that JSON holds and `read` takes."""
        return value


class Count(Parameter):
    metavar = "N"

    def __init__(
        self, name: str, meaning: str, *, minimum: int = 0, maximum: int = MAX_NODES, **presence: Any
    ) -> None:
        super().__init__(name, meaning, **presence)
        self.minimum, self.maximum = minimum, maximum

    @property
    def rule(self) -> str:
        return f"a whole number from {self.minimum:,} to {self.maximum:,}"

    def read(self, value: Any) -> int:
        count = parse_count(str(value)) if isinstance(value, str | float) else operator.index(value)
        if not self.minimum <= count <= self.maximum:
            raise ValueError(value)
        return count


class Number(Parameter):
    """Finite, unless the maximum is infinite."""

    metavar = "X"

    def __init__(
        self, name: str, meaning: str, *, minimum: float = 0, maximum: float = MAX_NUMBER, **presence: Any
    ) -> None:
        super().__init__(name, meaning, **presence)
        self.minimum, self.maximum = minimum, maximum

    @property
    def rule(self) -> str:
        return f"a number from {self.minimum:g} to {self.maximum:g}"

    def read(self, value: Any) -> float:
        number = float(value)
        if not self.minimum <= number <= self.maximum:
            raise ValueError(value)
        return number + 0.0  # -0.0 and 0.0 are one recipe.

    def for_recipe(self, value: Any) -> Any:
        return "inf" if value == math.inf else value


class Probability(Number):
    metavar = "P"
    rule = "a probability from 0 to 1"

    def __init__(self, name: str, meaning: str, **presence: Any) -> None:
        super().__init__(name, meaning, maximum=1, **presence)


class Choice(Parameter):
    def __init__(self, name: str, meaning: str, *choices: str, **presence: Any) -> None:
        super().__init__(name, meaning, **presence)
        self.choices, self.metavar = choices, "|".join(choices)

    @property
    def rule(self) -> str:
        return f"one of {', '.join(self.choices)}"

    def read(self, value: Any) -> str:
        choice = str(value).lower().replace("_", "-")
        if choice not in self.choices:
            raise ValueError(value)
        return choice


class Numbers(Parameter):
    """A list, as a float64 array, with `length` values if that is given and at least one otherwise."""

    metavar = "LIST"
    whole, dimensions, noun = False, 1, "a list of numbers"

    def __init__(
        self,
        name: str,
        meaning: str,
        *,
        minimum: float = 0,
        maximum: float = MAX_NUMBER,
        length: int | None = None,
        **presence: Any,
    ) -> None:
        super().__init__(name, meaning, **presence)
        self.minimum, self.maximum, self.length = (
            minimum,
            min(maximum, MAX_NODES) if self.whole else maximum,
            length,
        )

    @property
    def rule(self) -> str:
        noun = self.noun.replace("of", f"of {self.length}") if self.length else self.noun
        style = ",.0f" if self.whole else "g"
        return f"{noun} from {self.minimum:{style}} to {self.maximum:{style}}"

    def read(self, value: Any) -> Array:
        if isinstance(value, str | os.PathLike):
            values = self._parse(value if isinstance(value, str) else f"@{os.fsdecode(value)}")
        else:
            values = np.array(value, np.float64, order="C", ndmin=1)
        if values.ndim != self.dimensions or not values.size:
            raise ValueError(value)
        if self.length not in (None, len(values)):
            raise BadValueError(f"to be {self.rule}, got a list of {len(values):,}.")
        wrong = ~((values >= self.minimum) & (values <= self.maximum))
        if self.whole:
            wrong |= values != np.floor(values)
        if wrong.any():
            index = np.unravel_index(wrong.argmax(), values.shape)
            place = "as value {:,}" if self.dimensions == 1 else "in row {:,}, column {:,}"
            place = place.format(*(int(i) + 1 for i in index))
            raise BadValueError(f"to be {self.rule}, got {values[index]:.15g} {place}.")
        values += 0.0
        return values.astype(np.int64) if self.whole else values

    def _parse(self, text: str) -> Array:
        from graphgen_cli.readers.files import UnreadableError
        from graphgen_cli.readers.numbers import read_list, read_matrix

        try:
            values = read_list(text, whole=self.whole) if self.dimensions == 1 else read_matrix(text)
        except UnreadableError as error:
            raise BadValueError(f"to be {self.noun}, and cannot read {text!r:.200}: {error}") from None
        except ValueError:
            if os.path.isfile(text):  # noqa: PTH113  (Path's raises for a long name.)
                raise BadValueError(f"to be {self.noun}, got a file's name. Write @{text}.") from None
            form = "3,3,2" if self.dimensions == 1 else "'1,2;3,4'"
            raise BadValueError(
                f"to be {self.rule}, got {text!r:.60}. Write it as {form} or @FILE."
            ) from None
        return np.ascontiguousarray(values)

    def for_recipe(self, value: Any) -> Any:
        return value.tolist()


class Counts(Numbers):
    """A list, as an int64 array."""

    whole, noun = True, "a list of whole numbers"


class Matrix(Numbers):
    """A two-dimensional float64 array."""

    metavar = "MATRIX"
    dimensions, noun = 2, "a matrix of numbers"


class Switch(Parameter):
    rule = "true or false"

    def __init__(self, name: str, meaning: str) -> None:
        super().__init__(name, meaning, default=False)

    def read(self, value: Any) -> bool:
        if not isinstance(value, bool):
            raise TypeError(value)
        return value


def nodes(*, minimum: int = 0, maximum: int = MAX_NODES) -> Count:
    return Count("n", "the number of nodes", minimum=minimum, maximum=maximum)

"""A generator declares its arguments once; their reading, checking and spelling derive from that."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Any

from graphgen_cli.properties.draws import Draws
from graphgen_cli.properties.hints import hint_for
from graphgen_cli.properties.literals import INT64, is_date, read_date, read_datetime, spelled
from graphgen_cli.properties.syntax import Call, GeneratorError, Word
from graphgen_cli.quantities import parse_count

_REQUIRED: Any = object()
MAX_NUMBER = 1e100


@dataclass(frozen=True)
class Argument:
    name: str
    rule: str
    read: Callable[[str], Any]
    """ValueError if the text breaks the rule."""
    default: Any = _REQUIRED

    def value(self, word: Word, generator: str) -> Any:
        try:
            return self.read("@" * word.is_file + word.text)
        except ValueError:
            raise GeneratorError(
                f"{generator} needs {self.name} to be {self.rule}, got {word.text!r:.60}."
            ) from None


def number(
    name: str, default: Any = _REQUIRED, low: float = -MAX_NUMBER, high: float = MAX_NUMBER
) -> Argument:
    def read(text: str) -> float:
        if not (math.isfinite(value := float(text)) and low <= value <= high):
            raise ValueError(text)
        return value + 0.0

    return Argument(name, f"a number from {low:g} to {high:g}", read, default)


def whole(
    name: str, default: Any = _REQUIRED, low: int = INT64.start, high: int = INT64.stop - 1
) -> Argument:
    def read(text: str) -> int:
        if not low <= (value := parse_count(text)) <= high:
            raise ValueError(text)
        return value

    rule = "a 64-bit integer" if low == INT64.start else f"a whole number from {low:,} to {high:,}"
    return Argument(name, rule, read, default)


def text(name: str, default: Any = _REQUIRED) -> Argument:
    return Argument(name, "text", str, default)


def day(name: str, default: date) -> Argument:
    return Argument(name, "a date such as 2024-12-31", read_date, default)


def instant(name: str, default: datetime) -> Argument:
    """A date alone takes the default's time of day."""

    def read(text: str) -> datetime:
        value = datetime.combine(read_date(text), default.time()) if is_date(text) else read_datetime(text)
        if value.time() != time(value.hour, value.minute, value.second):
            raise ValueError(text)
        return value

    return Argument(name, "a date, or a time in whole seconds such as 2024-12-31T23:59:59", read, default)


def switch(name: str) -> Argument:
    def read(text: str) -> bool:
        return bool(["false", "true"].index(text.lower()))

    return Argument(name, "true or false", read, False)


DIGITS = whole("digits", None, 0, 15)


@dataclass(frozen=True)
class Declaration:
    name: str
    arguments: Sequence[Argument]
    build: Callable[..., Draws]


def generator(name: str, *arguments: Argument) -> Callable[[Callable[..., Draws]], Declaration]:
    """Declare a function that takes these arguments, in this order."""
    return lambda build: Declaration(name, arguments, build)


def read_arguments(
    call: Call, arguments: Sequence[Argument], also: Sequence[str] = ("missing", "unique")
) -> dict[str, Any]:
    """`also` names the arguments that the caller has taken out already."""
    by_name = {argument.name: argument for argument in arguments}
    usage = f"It takes {', '.join([*by_name, *also])}."
    if len(call.positional) > len(arguments):
        raise GeneratorError(f"{call.name} has too many values. {usage}")
    words = dict(zip(by_name, call.positional, strict=False))
    for key, word in call.named:
        if key.text not in by_name:
            hint = hint_for(key.text, [*by_name, *also])
            raise GeneratorError(f"{call.name} has no argument {key.text!r:.60}.{hint} {usage}")
        if key.text in words:
            raise GeneratorError(f"{call.name} has {key.text} twice. Remove one.")
        words[key.text] = word
    for argument in arguments:
        if argument.default is _REQUIRED and argument.name not in words:
            raise GeneratorError(f"{call.name} needs {argument.name}, {argument.rule}. {usage}")
    return {a.name: a.value(words[a.name], call.name) if a.name in words else a.default for a in arguments}


def spell_arguments(arguments: Sequence[Argument], values: dict[str, Any]) -> list[str]:
    """Defaults stay out, so that a generator can gain an argument without changing old recipes."""
    return [f"{a.name}={spelled(values[a.name])}" for a in arguments if values[a.name] != a.default]


def require_order(name: str, low: Any, high: Any) -> None:
    if low > high:
        raise GeneratorError(f"{name} needs the lower end first, got {low} and then {high}. Swap them.")

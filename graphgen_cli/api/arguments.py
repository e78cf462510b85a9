"""Check a public function's arguments against its annotations, so that "false" never counts as true."""

import numbers
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import wraps
from types import NoneType, UnionType
from typing import Any, ParamSpec, TypeVar, get_args, get_origin

import numpy as np

from graphgen_cli.api.graph import Graph, core_of
from graphgen_cli.errors import InputError

P = ParamSpec("P")
T = TypeVar("T")

_NAMES = {
    bool: "True or False",
    int: "a whole number",
    float: "a number",
    str: "text",
    os.PathLike: "a path",
    Sequence: "a list",
    Mapping: "a dict",
    Iterable: "an iterable",
}


def checked(function: Callable[P, T]) -> Callable[P, T]:
    """NumPy's scalars and whole floats arrive as Python's own. The annotations must not be postponed."""
    code, annotations = function.__code__, function.__annotations__

    def one(name: str, value: Any) -> Any:
        if (annotation := annotations.get(name, Any)) is Any:
            return value
        if annotation is Graph:
            core_of(value)
        members = get_args(annotation) if isinstance(annotation, UnionType) else (annotation,)
        kinds = [get_origin(member) or member for member in members]
        for kind in kinds:
            if _fits(value, kind):
                return kind(value) if kind in (bool, int, float) else value
        wanted = " or ".join(_NAMES.get(kind, f"a {kind.__name__}") for kind in kinds if kind is not NoneType)
        raise InputError(f"{function.__name__}() needs {name} to be {wanted}, got {value!r:.60}.")

    @wraps(function)
    def call(*args: P.args, **keywords: P.kwargs) -> T:
        own = [*map(one, code.co_varnames[: code.co_argcount], args), *args[code.co_argcount :]]
        any_function: Callable[..., T] = function
        return any_function(*own, **{name: one(name, value) for name, value in keywords.items()})

    return call


def _fits(value: Any, kind: type) -> bool:
    if isinstance(value, bool | np.bool_):
        return kind is bool
    if kind is int:
        return isinstance(value, numbers.Integral) or (isinstance(value, float) and value.is_integer())
    if kind is float:
        return isinstance(value, numbers.Real)
    return isinstance(value, Sequence | set | np.ndarray if kind is Sequence else kind)

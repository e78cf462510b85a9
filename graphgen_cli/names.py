"""The rules for labels, relationship types and other names that users choose."""

from collections.abc import Iterable
from typing import Any

from graphgen_cli.errors import InputError

MAX_NAME_LENGTH = 200


def check_name(name: str, option: str) -> str:
    """Accept any name that Cypher, XML and CSV can all carry as typed."""
    if not isinstance(name, str):
        raise InputError(f"{option} needs a name as text, got {name!r:.60}.")
    if not name.strip():
        raise InputError(f"{option} needs a name that is not blank.")
    if len(name) > MAX_NAME_LENGTH:
        raise InputError(
            f"{option} takes at most {MAX_NAME_LENGTH} characters, got {len(name):,}. Shorten it."
        )
    # Cypher decodes \u0060 to a backtick even inside backticks, so a backslash could end the name.
    forbidden = next((char for char in name if char == "\\" or _is_unwritable(char)), None)
    if forbidden is not None:
        raise InputError(
            f"{option} cannot hold backslashes, control characters or invalid Unicode, got {name!r}. "
            f"Remove the {forbidden!r}."
        )
    return name


def several(given: Any) -> tuple[Any, ...]:
    """Takes one name for a list of that name, not of its letters."""
    return tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)


def describe_type(value: object) -> str:
    """Such as "list" or "networkx.Graph"."""
    return f"{type(value).__module__.partition('.')[0]}.{type(value).__name__}".removeprefix("builtins.")


def option_name(name: str) -> str:
    return f"-{name}" if len(name) == 1 else "--" + name.replace("_", "-")


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the known word nearest to a mistyped one; empty if none is near."""
    from difflib import get_close_matches

    return "".join(f" Did you mean {match}?" for match in get_close_matches(word, list(known), n=1))


def _is_unwritable(char: str) -> bool:
    return char < " " or "\x7f" <= char <= "\x9f" or "\ud800" <= char <= "\udfff" or char in "\ufffe\uffff"

"""YAML as a tree of text that knows its lines.

No scalar is converted here, so `NO`, `on` and `007` reach the key that reads them as they were written.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import yaml

from graphgen_cli.errors import InputError
from graphgen_cli.names import suggestion
from graphgen_cli.properties.hints import hint_for
from graphgen_cli.properties.syntax import one_line

MAX_BYTES = 256 << 10
MAX_DEPTH = 16
MAX_ALIASES = 1000
MAX_VALUES = 100_000
"""With every alias counted as what it stands for."""


@dataclass(frozen=True)
class Entry:
    value: str | list[Entry] | dict[str, Entry] | None
    origin: str
    line: int = 0
    key: str = ""

    @staticmethod
    def from_json(value: Any, origin: str) -> Entry:
        if isinstance(value, Mapping):
            return Entry({key: Entry.from_json(item, origin) for key, item in value.items()}, origin)
        if isinstance(value, list):
            return Entry([Entry.from_json(item, origin) for item in value], origin)
        return Entry(str(value).lower() if isinstance(value, bool) else str(value), origin)

    def error(self, message: str) -> InputError:
        place = f"{self.origin}:{self.line}" if self.line else self.origin
        return InputError(one_line(": ".join(filter(None, [place, self.key, message]))))

    def text(self, example: str) -> str:
        if not isinstance(self.value, str):
            raise self._expected(f"a value such as {example}")
        return self.value

    def items(self) -> list[Entry]:
        """Nothing stands for an empty list."""
        if not isinstance(self.value, list | None):
            raise self._expected("a list, with a dash before each item")
        return [replace(item, key=f"{self.key}[{place}]") for place, item in enumerate(self.value or [], 1)]

    def mapping(self) -> dict[str, Entry]:
        """Nothing stands for an empty mapping."""
        if not isinstance(self.value, dict | None):
            raise self._expected("keys with values, each as `key: value`")
        prefix = f"{self.key}." if self.key else ""
        return {name: replace(item, key=f"{prefix}{name:.60}") for name, item in (self.value or {}).items()}

    def fields(self, required: Collection[str], optional: Collection[str]) -> dict[str, Entry]:
        found, known = self.mapping(), [*required, *optional]
        for name, entry in found.items():
            if name not in known:
                hint = hint_for(name.lower(), known) or " Check its indentation."
                raise entry.error(f"unknown key.{hint} The keys here are {', '.join(known)}.")
        for name in required:
            if name not in found:
                raise self.error(f"the key {name!r} is missing. Add it.")
        return found

    def _expected(self, what: str) -> InputError:
        kinds = {list: "a list", dict: "keys with values", type(None): "nothing"}
        return self.error(f"expected {what}, got {kinds.get(type(self.value)) or repr(self.value)[:60]}.")


def parse_document(text: str, origin: str) -> Entry:
    return _Parser(_events(text, origin), origin).document()


def _events(text: str, origin: str) -> Iterator[Any]:
    line = 1
    try:
        for event in yaml.parse(text, yaml.BaseLoader):
            line = event.end_mark.line + 1 if event.end_mark else line
            yield event
        return
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        line = mark.line + 1 if mark else line
        message = f"this is not valid YAML: {error.problem}. {_advice(text, line)}"
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        message = "YAML cannot hold a control character here. Remove it."
    except (ValueError, OverflowError):
        # PyYAML does not check the number in an escape or a directive.
        message = "this is not valid YAML: a \\U escape or a %YAML version is out of range. Correct it."
    raise Entry(None, origin, line).error(message)


def _advice(text: str, line: int) -> str:
    """A fault often shows only on the line after it."""
    lines = text.split("\n")[max(line - 2, 0) : line]
    if "\t" in "".join(lines[-1:]):
        return "Use spaces, not tabs."
    if "\xa0" in "".join(lines):
        return "Replace the no-break space on this line or the one above with a plain space."
    return "Check the indentation, and quote text that holds ': '."


class _Parser:
    """Builds the tree from PyYAML's events, and stops at the first one that passes a limit."""

    def __init__(self, events: Iterator[Any], origin: str) -> None:
        self._events, self._origin = events, origin
        self._anchors: dict[str, tuple[Entry, int]] = {}
        self._values = self._aliases = 0

    def document(self) -> Entry:
        next(self._events)
        if isinstance(next(self._events), yaml.StreamEndEvent):
            return Entry(None, self._origin, 1)
        root = self._entry(next(self._events), "", 1)
        next(self._events)
        if not isinstance(event := next(self._events), yaml.StreamEndEvent):
            raise self._at(event, "").error("a second YAML document starts here. Remove the --- line.")
        return root

    def _at(self, event: Any, key: str) -> Entry:
        return Entry(None, self._origin, event.start_mark.line + 1, key)

    def _entry(self, event: Any, key: str, depth: int) -> Entry:
        here, values_before = self._at(event, key), self._values
        if isinstance(event, yaml.AliasEvent):
            return self._alias(str(event.anchor), here)
        self._count(1, here)
        if depth > MAX_DEPTH:
            raise here.error(f"the limit is {MAX_DEPTH} levels of nesting. Check the brackets.")
        if event.tag not in (None, "!"):
            raise here.error("a schema takes no tags. Remove it, or put text that starts with ! in quotes.")
        if isinstance(event, yaml.ScalarEvent):
            entry = replace(here, value=event.value if event.value or event.style else None)
        elif isinstance(event, yaml.SequenceStartEvent):
            items = enumerate(self._until(yaml.SequenceEndEvent), 1)
            entry = replace(here, value=[self._entry(item, f"{key}[{n}]", depth + 1) for n, item in items])
        else:
            entry = replace(here, value=self._pairs(key, depth + 1))
        if event.anchor is not None:
            self._anchors[event.anchor] = entry, self._values - values_before
        return entry

    def _pairs(self, parent: str, depth: int) -> dict[str, Entry]:
        pairs: dict[str, Entry] = {}
        own: dict[str, int] = {}
        for event in self._until(yaml.MappingEndEvent):
            key = self._entry(event, parent, depth)
            name = key.text("a key's name")
            key = replace(key, key=f"{parent}.{name:.60}" if parent else name[:60])
            if name in own:
                raise key.error(f"this key is on line {own[name]} already. Remove one.")
            own[name] = key.line
            value = replace(self._entry(next(self._events), key.key, depth), line=key.line, key=key.key)
            if name == "<<" and not getattr(event, "style", None):
                for merged in value.items() if isinstance(value.value, list) else [value]:
                    pairs |= {k: item for k, item in merged.mapping().items() if k not in pairs}
            else:
                pairs[name] = value
        return pairs

    def _alias(self, anchor: str, here: Entry) -> Entry:
        self._aliases += 1
        if self._aliases > MAX_ALIASES:
            raise here.error(f"the limit is {MAX_ALIASES:,} aliases. Use fewer.")
        if anchor not in self._anchors:
            raise here.error(f"no anchor &{anchor:.60} ends above this.{suggestion(anchor, self._anchors)}")
        entry, size = self._anchors[anchor]
        self._count(size, here)
        return entry

    def _count(self, values: int, here: Entry) -> None:
        self._values += values
        if self._values > MAX_VALUES:
            raise here.error(f"the limit is {MAX_VALUES:,} values, with aliases written out. Use fewer.")

    def _until(self, end: type) -> Iterator[Any]:
        while not isinstance(event := next(self._events), end):
            yield event

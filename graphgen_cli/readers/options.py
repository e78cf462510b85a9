"""What the user can say about how to read a source."""

import codecs
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from graphgen_cli.columns import ColumnType
from graphgen_cli.errors import InputError
from graphgen_cli.names import option_name, several, suggestion

FORMATS = ("edgelist", "csv", "graphml", "parquet")
SKIP = "skip"
WHITESPACE = " "
_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "space": WHITESPACE, "comma": ",", "semicolon": ";"}
_TYPES = {kind.value.replace(" ", "-"): kind for kind in ColumnType}


@dataclass(frozen=True)
class Reading:
    """Each is as typed, so that a recipe can keep it."""

    format: str | None = None
    directed: bool | None = None
    separator: str | None = None
    encoding: str | None = None
    comment: str | None = None
    skip_lines: int | None = None
    columns: str | None = None
    column_types: Mapping[str, str] = field(default_factory=dict)
    node_file: str | None = None
    id_property: str | None = None
    element_id: str | None = None
    only_labels: tuple[str, ...] = ()
    only_types: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.format not in (None, *FORMATS):
            raise InputError(f"--from-format must be one of {', '.join(FORMATS)}, got {self.format!r:.60}.")
        if (separator := self.separator_character) is not None and (
            len(separator) != 1 or not separator.isascii() or separator in '"\r\n\0'
        ):
            raise InputError(
                f"--separator must be one character, `tab` or `space`, got {self.separator!r:.60}."
            )
        if self.skip_lines is not None and self.skip_lines < 0:
            raise InputError(f"--skip-lines must be 0 or more, got {self.skip_lines}.")
        try:
            "".encode(self.encoding or "utf-8")
            codecs.getincrementaldecoder(self.encoding or "utf-8")
        except (LookupError, ValueError):
            raise InputError(
                f"there is no encoding {self.encoding!r:.60}. Try utf-8, utf-16 or cp1252."
            ) from None
        for name, kind in self.column_types.items():
            if kind not in (*_TYPES, SKIP):
                raise InputError(
                    f"--column-type {name}: there is no type {kind!r:.60}.{suggestion(kind, _TYPES)} "
                    f"The types are {', '.join(_TYPES)} and {SKIP}."
                )

    @property
    def separator_character(self) -> str | None:
        return None if self.separator is None else _SEPARATOR_NAMES.get(self.separator, self.separator)

    @property
    def comment_marks(self) -> tuple[str, ...]:
        return (
            ("#", "%", "//")
            if self.comment is None
            else ()
            if self.comment in ("", "none")
            else (self.comment,)
        )

    @property
    def column_names(self) -> list[str] | None:
        return None if self.columns is None else [name.strip() for name in self.columns.split(",")]

    def type_of(self, column: str) -> ColumnType | None:
        return _TYPES.get(self.column_types.get(column, ""))

    def skips(self, column: str) -> bool:
        return self.column_types.get(column) == SKIP

    def refuse(self, source: str, *names: str) -> None:
        """An option that the source does not use is an error."""
        for name in names:
            if getattr(self, name) is not None:
                option = "--from-format" if name == "format" else option_name(name)
                raise InputError(f"{option} does not apply to {source}. Remove it.")


TEXT_OPTIONS = "separator", "comment", "skip_lines", "columns"


def stated_types(given: Mapping[str, str] | Iterable[str]) -> dict[str, str]:
    if isinstance(given, Mapping):
        return dict(given)
    pairs = [entry.rpartition("=") for entry in several(given)]
    for _, equals, rest in pairs:
        if not equals:
            raise InputError(f"--column-type needs NAME=TYPE, such as zip=text, got {rest!r:.60}.")
    return {name: kind.strip().lower().replace(" ", "-") for name, _, kind in pairs}

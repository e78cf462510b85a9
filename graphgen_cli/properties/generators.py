"""From a generator's text to what it draws, and to the one spelling that recipes keep."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from hashlib import sha256
from pathlib import Path
from typing import Any

from graphgen_cli.errors import RunError
from graphgen_cli.names import suggestion
from graphgen_cli.properties import choices, numbers, texts, time_and_place
from graphgen_cli.properties.declaration import (
    Declaration,
    number,
    read_arguments,
    spell_arguments,
    switch,
    text,
    whole,
)
from graphgen_cli.properties.draws import Draws
from graphgen_cli.properties.hints import hint_for
from graphgen_cli.properties.literals import spelled, typed_texts, typed_values
from graphgen_cli.properties.syntax import MAX_CHARACTERS, Call, GeneratorError, Word, parse_call
from graphgen_cli.readers.files import UnreadableError
from graphgen_cli.recipes import MAX_STORED_VALUES

_DECLARED = {
    member.name: member
    for module in (numbers, choices, time_and_place, texts)
    for member in vars(module).values()
    if isinstance(member, Declaration)
}
NAMES = sorted([*_DECLARED, "after", "choice", "fixed"])
_COMMON = number("missing", 0, 0, 1), switch("unique")
_DAYS = whole("days", 30, 0, 3_000_000)
_FILE_ARGUMENTS = text("column", None), text("weights", None)
_HASH_MARK = "sha256:"
_WEIGHT_AFTER_COLON = re.compile(r"[^\d:]+: *[\d.]+")


@dataclass(frozen=True)
class After:
    references: tuple[str, ...]
    days: int


@dataclass(frozen=True)
class Generator:
    name: str
    spelling: str
    """The same for every way of writing this generator."""
    draws: Draws | After
    missing: float
    unique: bool


@dataclass
class Files:
    """Where `choice(@FILE)` finds its files. A long one stands in a spelling as its values' hash."""

    folder: Path = Path()
    paths: dict[str, str] = field(default_factory=dict)
    """By hash."""
    warnings: list[str] = field(default_factory=list)

    def locate(self, name: str) -> Path:
        if re.search(r"[\0\ud800-\udfff]", name):
            raise GeneratorError(f"choice cannot read the path {name!r:.60}. Rename the file.")
        if not name.startswith(_HASH_MARK):
            return self.folder / os.path.expanduser(name)  # noqa: PTH111  (Path's raises for an unknown user.)
        if name not in self.paths:
            raise _changed("a pipe, which cannot be read again")
        return Path(self.paths[name])


def read_generator(source: str, files: Files) -> Generator:
    call = parse_call(source)
    call = replace(call, name=call.name.lower().replace("-", "_"))
    if call.name not in NAMES:
        hint = hint_for(call.name, NAMES) or " For one value, write fixed(…)."
        raise GeneratorError(
            f"there is no generator {call.name!r:.60}.{hint} The generators are {', '.join(NAMES)}."
        )
    shared = tuple(
        pair for pair in call.named if not pair[0].quoted and pair[0].text in ("missing", "unique")
    )
    common = read_arguments(Call(call.name, (), shared), _COMMON)
    call = replace(call, named=tuple(pair for pair in call.named if pair not in shared))
    draws: Draws | After
    if call.name == "after":
        draws, words = _after(call)
    elif call.name == "fixed":
        draws, words = _fixed(call)
    elif call.name == "choice":
        draws, words = _choice(call, files, has_options=bool(shared))
    else:
        declared = _DECLARED[call.name]
        values = read_arguments(call, declared.arguments)
        draws, words = declared.build(*values.values()), spell_arguments(declared.arguments, values)
    spelling = f"{call.name}({', '.join([*words, *spell_arguments(_COMMON, common)])})"
    if len(spelling) > MAX_CHARACTERS:
        # Its recipe could not be read back.
        raise GeneratorError(
            f"a generator takes at most {MAX_CHARACTERS:,} characters, with its text in quotes. "
            "Use choice(@FILE)."
        )
    return Generator(call.name, spelling, draws, **common)


def _after(call: Call) -> tuple[After, list[str]]:
    if not call.positional:
        raise GeneratorError("after needs a property to follow, as in after(source.joined, days=30).")
    values = read_arguments(replace(call, positional=()), [_DAYS])
    references = tuple(word.text for word in call.positional)
    return After(references, **values), [*map(spelled, references), *spell_arguments([_DAYS], values)]


def _fixed(call: Call) -> tuple[Draws, list[str]]:
    read_arguments(call, [text("v")])
    word = call.positional[0] if call.positional else call.named[0][1]
    kind, values = typed_values([replace(word, text="@" * word.is_file + word.text)])
    return choices.among(kind, values), [spelled(values[0])]


def _choice(call: Call, files: Files, has_options: bool) -> tuple[Draws, list[str]]:
    if any(word.is_file for word in (*call.positional, *(key for key, _ in call.named))):
        return _choice_from_file(call, files)
    if bool(call.positional) == bool(call.named):
        raise GeneratorError(
            "choice needs values that all have a weight, or none: choice(a=3, b=1) or choice(a, b)."
            + "".join(suggestion(key.text, ["missing", "unique"]) for key, _ in call.named[:1])
        )
    if len(call.named) == 1 and has_options:
        raise GeneratorError(
            "choice has one weighted value beside missing= or unique=. "
            'If that is a value, quote it: "missing"=1.'
        )
    words = call.positional or [key for key, _ in call.named]
    _refuse_other_notations(words)
    for word in words if call.named else ():
        if not word.quoted and (meant := get_close_matches(word.text, ["missing", "unique"], 1, 0.9)):
            raise GeneratorError(f"choice has {word.text}=. Write {meant[0]}=, or put the value in quotes.")
    kind, values = typed_values(words)
    weights = [choices.WEIGHT.value(word, "choice") for _, word in call.named] or None
    return choices.among(kind, values, weights), _spell_choices(values, weights)


def _refuse_other_notations(words: Sequence[Word]) -> None:
    """Each of these would pass for text that nobody meant."""
    if any(word.quoted for word in words):
        return
    texts = [word.text for word in words]
    if texts[0][0] + texts[-1][-1] in ("[]", "{}") and texts[0][-1] not in "]}":
        way_out = "takes its values with no further brackets: choice(a, b)"
    elif len(texts) > 1 and all(map(_WEIGHT_AFTER_COLON.fullmatch, texts)):
        way_out = "takes each weight after an equals sign: choice(a=3, b=1)"
    elif len(texts) == 1 and texts[0].lower().endswith((".txt", ".csv", ".tsv")):
        way_out = f"takes a file after an @: choice(@{texts[0]:.60})"
    else:
        return
    raise GeneratorError(f"choice {way_out}. If this is text, put it in quotes.")


def _choice_from_file(call: Call, files: Files) -> tuple[Draws, list[str]]:
    from graphgen_cli.properties.choice_files import read_choices

    if len(call.positional) != 1 or not call.positional[0].is_file:
        raise GeneratorError(
            "choice takes one @FILE and no other value. Put text that starts with @ in quotes."
        )
    name, options = call.positional[0].text, read_arguments(replace(call, positional=()), _FILE_ARGUMENTS)
    path, is_stored = files.locate(name), name.startswith(_HASH_MARK)
    try:
        cells, weights = read_choices(path, options["column"], options["weights"], files.warnings.append)
    except UnreadableError as error:
        if is_stored:
            raise _changed(f"{path}, which is gone or has changed") from None
        raise GeneratorError(f"choice cannot read {path}: {error}") from None
    kind, values = typed_texts(cells)
    words = _spell_choices(values, weights)
    listed = ", ".join(words)
    digest = _HASH_MARK + sha256(listed.encode()).hexdigest()
    if is_stored and name != digest:
        raise _changed(f"{path}, which has changed")
    if len(values) > MAX_STORED_VALUES or len(listed) > MAX_CHARACTERS // 2:
        if path.is_file() and str(path).isprintable():
            files.paths[digest] = str(path.resolve())
        words = [f"@{digest}", *spell_arguments(_FILE_ARGUMENTS, options)]
    elif len(values) == 1:
        words = [spelled(values[0])]
    return choices.among(kind, values, weights), words


def _changed(source: str) -> RunError:
    return RunError(
        f"the recipe takes a choice's values from {source}. "
        "Put the file back as it was, or load the graph again with --replace."
    )


def _spell_choices(values: Sequence[Any], weights: Sequence[float] | None) -> list[str]:
    if weights is None:
        return [*map(spelled, values)]
    return [f"{spelled(value)}={weight}" for value, weight in zip(values, weights, strict=True)]


def spellings(generators: Mapping[str, Generator]) -> list[list[str]]:
    """For a recipe. Pairs, since the order of the columns counts and that of JSON's keys does not."""
    return [[name, generator.spelling] for name, generator in generators.items()]

"""networkx's edge lists, which end each line with a Python dictionary: `0 1 {'weight': 3}`."""

import ast
import json
import re
from dataclasses import replace
from typing import Any

from graphgen_cli.readers.files import UnreadableError
from graphgen_cli.readers.groups import check_property_count
from graphgen_cli.readers.options import Reading
from graphgen_cli.readers.text_tables import Blocks

_LINE = re.compile(r"""([^{]++)(?<=[ \t,;|])(\{(?:['"\d].*)?\})""")
_BARE_LINES = re.compile(rb"(?:[\w.-]++ [\w.-]++ \{\}\n)*+")
_NUMPY_SCALAR = re.compile(r"(?<=: )np\.\w+\(([^()]*)\)")
_MAX_DICTIONARY = 100_000


def has_dictionaries(text: str) -> bool:
    first = next((line for line in text.splitlines()[:200] if line.strip() and line[0] != "#"), "")
    match = _LINE.fullmatch(first.strip())
    return match is not None and match[2][:2] in ("{}", "{'") and not match[1].count('"') % 2


def as_columns(blocks: Blocks, reading: Reading) -> tuple[Blocks, Reading]:
    """The same lines as a plain edge list, and how to read that."""
    reading.refuse("networkx's dictionaries", "columns")
    names: dict[str, int] = {}
    plain = [(line, _plain_block(block, line, names)) for line, block in blocks]
    if clash := next((name for name in names if "," in name or name != name.strip()), None):
        raise UnreadableError(f"an edge list cannot name the property {clash!r}. Write GraphML instead.")
    columns = ",".join(["_source_", "_target_", *names])
    return iter(plain), replace(reading, columns=columns, separator="space", skip_lines=None)


def _plain_block(block: bytes, first_line: int, names: dict[str, int]) -> bytes:
    if _BARE_LINES.fullmatch(block):
        return block.replace(b" {}\n", b"\n")
    lines = re.split(r"\r\n|\r|\n", block.decode())[:-1]
    return "".join(
        f"{_plain_line(text.strip(), n, names)}\n" for n, text in enumerate(lines, first_line)
    ).encode()


def _plain_line(text: str, line: int, names: dict[str, int]) -> str:
    if not text or text[0] == "#":
        return text
    try:
        match = _LINE.fullmatch(text)
        if match is None or len(match[2]) > _MAX_DICTIONARY:
            raise ValueError
        # What stands before the dictionary also stands between the ids.
        ends = match[1].rstrip(" ")
        separator = ends[-1] if ends[-1] in "\t,;|" else " "
        source, target = filter(None, map(str.strip, ends.split(separator)))
        # This reads literals only, and runs nothing.
        values = ast.literal_eval(_NUMPY_SCALAR.sub(r"\1", match[2]))
        cells = {names.setdefault(str(name), len(names)): _cell(value) for name, value in values.items()}
    except (ValueError, SyntaxError, TypeError, AttributeError, RecursionError, MemoryError):
        raise UnreadableError(
            f"line {line} is not two ids and a dictionary of plain values. "
            "Write it with networkx's write_graphml."
        ) from None
    check_property_count(len(names))
    return " ".join(
        [_cell(source), _cell(target), *(cells.get(place, "null") for place in range(len(names)))]
    )


def _cell(value: Any) -> str:
    return json.dumps(json.dumps(value) if isinstance(value, list | tuple | dict) else value)

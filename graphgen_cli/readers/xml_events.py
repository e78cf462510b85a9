"""Feed XML to expat within limits. No entity is ever expanded, and nothing is fetched."""

from collections.abc import Iterator
from typing import Protocol
from xml.parsers import expat

from graphgen_cli.machine import describe_bytes
from graphgen_cli.readers.files import UnreadableError
from graphgen_cli.readers.streams import MAX_LINE_BYTES

MAX_DEPTH = 64


class Handler(Protocol):
    def start(self, name: str, attributes: dict[str, str], line: int, text: str) -> None:
        """`text` is what came since the last tag."""

    def end(self, name: str, text: str) -> None: ...


def parse_xml(blocks: Iterator[bytes], handler: Handler, encoding: str | None) -> None:
    """The handler gets names without their prefixes. With no `encoding`, the declared one holds."""
    parser = expat.ParserCreate(encoding)
    parser.buffer_text = True
    pieces: list[str] = []
    depth = fed = last_tag = 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth, last_tag
        depth, last_tag = depth + 1, fed
        if depth > MAX_DEPTH:
            raise UnreadableError(
                f"line {parser.CurrentLineNumber} is past the limit of {MAX_DEPTH} levels of nesting."
            )
        handler.start(name.rpartition(":")[2], attributes, parser.CurrentLineNumber, "".join(pieces))
        pieces.clear()

    def end(name: str) -> None:
        nonlocal depth, last_tag
        depth, last_tag = depth - 1, fed
        handler.end(name.rpartition(":")[2], "".join(pieces))
        pieces.clear()

    def refuse_subset(name: str, system: str | None, public: str | None, has_subset: bool) -> None:
        # With an outside definition, expat would drop an unknown entity in an attribute without a word.
        if system is not None or has_subset:
            raise UnreadableError(
                f"line {parser.CurrentLineNumber} has a DOCTYPE that could define entities, and graphgen "
                "neither expands nor fetches any. Remove it."
            )

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = pieces.append, refuse_subset
    try:
        for block in blocks:
            if fed - last_tag > MAX_LINE_BYTES:
                raise UnreadableError(
                    f"line {parser.CurrentLineNumber} has a tag or a value longer than the limit of "
                    f"{describe_bytes(MAX_LINE_BYTES)}."
                )
            fed += len(block)
            parser.Parse(block, False)
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        reason = expat.ErrorString(error.code).replace("not well-formed (invalid token)", "a wrong character")
        raise UnreadableError(
            f"line {error.lineno} is not well-formed XML: {reason}. "
            "Check that the file is whole, and its --encoding."
        ) from None
    except (LookupError, ValueError) as error:
        if isinstance(error, UnreadableError) or depth or last_tag:
            raise
        raise UnreadableError(
            f"its declared encoding cannot be used ({error}). Name it with --encoding."
        ) from None

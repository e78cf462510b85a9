"""A file, a pipe or gzip data as blocks of bytes, and as blocks of whole lines in UTF-8."""

import codecs
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from itertools import chain
from pathlib import Path

from graphgen_cli.machine import describe_bytes, usable_memory
from graphgen_cli.readers.files import UnreadableError, refuse_packed, sniff_encoding

STDIN = "-"
MAX_LINE_BYTES = 4 << 20
FREE_BYTES, MAX_RATIO = 64 << 20, 200
"""Compressed data may grow to the first size, or to so many times its own."""

BLOCK_BYTES = 1 << 19
_GZIP_MAGIC, _GZIP_WRAPPER = b"\x1f\x8b", 31


def byte_blocks(source: str) -> Iterator[bytes]:
    """Decompressed, if the data is gzip. The first block is a whole one unless it is the last."""
    blocks = _raw_blocks(source)
    first = next(blocks, b"")
    blocks = chain([first], blocks)
    if first.startswith(_GZIP_MAGIC):
        blocks = _inflated(blocks)
    pending, total, room = b"", 0, 0
    for block in blocks:
        total += len(block)
        if total > FREE_BYTES * 16 and total > (room := room or 4 * usable_memory()):
            raise UnreadableError(
                f"it is larger than {describe_bytes(room)}, too much for this machine's memory."
            )
        pending += block
        if len(pending) >= BLOCK_BYTES:
            yield pending
            pending = b""
    yield pending


def check_growth(packed: int, unpacked: int) -> None:
    if unpacked > max(FREE_BYTES, MAX_RATIO * packed):
        raise UnreadableError(
            f"it grows past {describe_bytes(FREE_BYTES)} and {MAX_RATIO} times its compressed size, which "
            "is the limit. If you trust it, decompress it first."
        )


def utf8_blocks(blocks: Iterator[bytes], encoding: str | None) -> Iterator[bytes]:
    """With no encoding given, UTF-16 and UTF-32 are recognised, and other bytes pass as they are."""
    first = next(blocks)
    refuse_packed(first)
    blocks = chain([first], blocks)
    is_stated, encoding = encoding is not None, encoding or sniff_encoding(first)
    if encoding == "utf-8" and not is_stated:
        yield from blocks
        return
    decoder, line = codecs.getincrementaldecoder(encoding)(), 1
    try:
        for block in blocks:
            yield (data := decoder.decode(block).encode())
            line += data.count(b"\n")
        yield decoder.decode(b"", final=True).encode()
    except UnicodeError as error:
        before = error.object[: error.start].count(b"\n") if isinstance(error, UnicodeDecodeError) else 0
        raise UnreadableError(
            f"line {line + before} is not {encoding}. Name its encoding with --encoding."
        ) from None


def line_blocks(blocks: Iterator[bytes], warn: Callable[[str], None]) -> Iterator[tuple[int, bytes]]:
    """Valid UTF-8 that ends with a line's end, and the number of its first line."""
    line, is_unicode = 1, None
    for block in _cut_at_line_ends(blocks):
        if block is None:
            raise too_long(line)
        if not block.isascii():
            block, is_unicode = _checked(block.removeprefix(codecs.BOM_UTF8), line, is_unicode, warn)
            # Files that were joined keep their marks.
            block = block.replace(b"\n" + codecs.BOM_UTF8, b"\n")
        yield line, block
        line += count_lines(block)


def count_lines(data: bytes) -> int:
    return data.count(b"\n") + (data.count(b"\r") - data.count(b"\r\n") if b"\r" in data else 0)


def too_long(line: int) -> UnreadableError:
    return UnreadableError(
        f"line {line} is longer than the limit of {describe_bytes(MAX_LINE_BYTES)}, or opens a quote that "
        "never closes."
    )


def _cut_at_line_ends(blocks: Iterator[bytes]) -> Iterator[bytes | None]:
    """None stands for a line that is too long."""
    rest = b""
    for block in blocks:
        data = rest + block
        # A return at the very end may be the first half of a line's end.
        end = data.rfind(b"\n") + 1 or data.rfind(b"\r", 0, -1) + 1
        first_end = data.find(b"\n") + 1 or data.find(b"\r") + 1 or len(data)
        if first_end > MAX_LINE_BYTES:
            yield None
        rest = data[end:]
        if end:
            yield data[:end]
    # DOS ended a file with Ctrl-Z.
    if rest := rest.removesuffix(b"\x1a"):
        yield rest + b"\n"


def _checked(
    block: bytes, line: int, is_unicode: bool | None, warn: Callable[[str], None]
) -> tuple[bytes, bool | None]:
    if block.isascii():
        return block, is_unicode
    if is_unicode is not False:
        try:
            block.decode()
        except UnicodeDecodeError as error:
            line += count_lines(block[: error.start])
            if is_unicode or not block.decode(errors="ignore").isascii():
                raise UnreadableError(
                    f"line {line} is not UTF-8, though other text is. Fix that line, or give --encoding."
                ) from None
            warn(f"line {line} is not UTF-8, so it was read as Windows-1252. For another, give --encoding.")
        else:
            return block, True
    try:
        return block.decode("cp1252").encode(), False
    except UnicodeDecodeError:
        raise UnreadableError(
            f"from line {line} on it is neither UTF-8 nor Windows-1252. Give --encoding."
        ) from None


def _raw_blocks(source: str) -> Iterator[bytes]:
    try:
        if source == STDIN and sys.stdin is None:
            raise UnreadableError("it is closed.")
        with nullcontext(sys.stdin.buffer) if source == STDIN else Path(source).open("rb") as file:
            while block := file.read(BLOCK_BYTES):
                yield block
    except OSError as error:
        raise UnreadableError(f"{error.strerror}. Check the path.") from None


def _inflated(blocks: Iterator[bytes]) -> Iterator[bytes]:
    """A gzip file is one or more members."""
    member, packed, unpacked = zlib.decompressobj(_GZIP_WRAPPER), 0, 0
    try:
        for block in blocks:
            packed += len(block)
            while block:
                if member.eof:
                    if not block.strip(b"\0"):
                        break
                    member = zlib.decompressobj(_GZIP_WRAPPER)
                data = member.decompress(block, BLOCK_BYTES)
                block = member.unused_data if member.eof else member.unconsumed_tail
                unpacked += len(data)
                check_growth(packed - len(block), unpacked)
                yield data
        yield member.flush()
    except zlib.error as error:
        raise UnreadableError(f"its gzip data is damaged ({error}). Get the file again.") from None
    if not member.eof:
        raise UnreadableError("its gzip data is cut short. Get the file again.")

"""Read a small file whole, however its text was saved."""

import codecs
from collections.abc import Callable
from pathlib import Path

from graphgen_cli.machine import describe_bytes

# UTF-32's little-endian mark starts with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_PACKED = {
    b"PK\x03\x04": "a workbook or an archive",
    b"\xd0\xcf\x11\xe0": "a workbook",
    **dict.fromkeys([b"\x1f\x8b", b"BZh91AY", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd"], "compressed"),
}
_SNIFFED_BYTES = 4096
_PIECE_BYTES = 1 << 20


class UnreadableError(ValueError):
    """The message follows the file's name: "line 3 has …"."""


def read_bytes(path: Path, limit: int) -> bytes:
    """Works on pipes too."""
    data = bytearray()
    try:
        with path.open("rb") as file:
            too_large = path.stat().st_size > limit
            while not too_large and (piece := file.read(_PIECE_BYTES)):
                data += piece
                too_large = len(data) > limit
    except OSError as error:
        raise UnreadableError(f"{error.strerror}. Check the path.") from None
    if too_large:
        raise UnreadableError(f"it is larger than the limit of {describe_bytes(limit)}.")
    return bytes(data)


def decode(data: bytes, warn: Callable[[str], None] = lambda message: None) -> str:
    """With LF for every line end. Outside Unicode, only the ASCII characters are sure to be right.

    A warning follows the file's name.
    """
    refuse_packed(data)
    try:
        text = data.decode(sniff_encoding(data))
    except UnicodeDecodeError:
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
        warn("is not UTF-8, so it was read as Windows-1252. If letters come out wrong, save it as UTF-8.")
    if "\0" in text:
        raise UnreadableError("it is not text, or it is cut short. Save it as plain text or CSV.")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    # Joined files have marks in the middle, and DOS ended a file with Ctrl-Z.
    return text.replace("\ufeff", "").removesuffix("\x1a")


def refuse_packed(data: bytes) -> None:
    for magic, kind in _PACKED.items():
        if data.startswith(magic):
            raise UnreadableError(f"it is {kind}, not text. Save it as plain text or CSV.")


def sniff_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = (data[start:_SNIFFED_BYTES:2].count(0) for start in (0, 1))
    # A stray zero byte does not make it UTF-16.
    is_lopsided = 8 * abs(even - odd) > min(len(data), _SNIFFED_BYTES)
    return "utf-8" if not is_lopsided else "utf-16-be" if even > odd else "utf-16-le"

"""Read NEO4J_* variables from an env file and the environment."""

import codecs
import io
import os
from collections.abc import Mapping
from pathlib import Path

from graphgen_cli.errors import InputError

_MAX_ENV_FILE_BYTES = 1 << 20


class Variables:
    """The env file laid over the environment. An empty value counts as unset, as CI systems make them."""

    def __init__(self, env_file: str | os.PathLike[str] | None) -> None:
        self._layers: list[Mapping[str, str]] = [os.environ]
        if env_file is not None:
            self._layers.insert(0, read_env_file(Path(env_file)))

    def first(self, *names: str) -> str | None:
        return next((layer[name] for layer in self._layers for name in names if layer.get(name)), None)


def read_env_file(path: Path) -> dict[str, str]:
    # The parser alone, because it leaves "$" in a password as it is and tells which line it cannot read.
    from dotenv.parser import parse_stream

    try:
        with path.open("rb") as file:
            content = file.read(_MAX_ENV_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read --env-file {path}: {error.strerror}. Check the path.") from error
    if len(content) > _MAX_ENV_FILE_BYTES:
        raise InputError(f"--env-file {path} is over 1 MiB, so it is not an env file. Check the path.")

    variables = {}
    for binding in parse_stream(io.StringIO(_decode(content), newline=None)):
        text = binding.original.string
        if binding.error and "NEO4J_" in text:
            line = binding.original.line + text[: text.index("NEO4J_")].count("\n")
            raise InputError(f"Line {line} of --env-file {path} is not NAME=VALUE. Check its quotes.")
        if binding.key and binding.key.startswith("NEO4J_") and binding.value is not None:
            variables[binding.key] = binding.value
    if not variables:
        raise InputError(
            f"--env-file {path} sets no NEO4J_ variable. "
            "It needs lines such as NEO4J_URI=... and NEO4J_PASSWORD=..."
        )
    return variables


def _decode(content: bytes) -> str:
    # Windows PowerShell redirects to UTF-16, and older Windows editors save in the ANSI code page.
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    if b"\0" in content[:2]:
        return content.decode("utf-16-be" if content[0] == 0 else "utf-16-le", errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")

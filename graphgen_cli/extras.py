"""Packages that the base install leaves out."""

import shlex
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from graphgen_cli.errors import InputError


@contextmanager
def needing(packages: str, purpose: str) -> Iterator[None]:
    """Around their import. The command names this Python, since pipx and cron have another `pip` or none."""
    try:
        yield
    except ModuleNotFoundError:
        python = f'"{sys.executable}"' if sys.platform == "win32" else shlex.quote(sys.executable)
        raise InputError(
            f"{purpose} needs {packages.replace(' ', ' and ')}. Run: {python} -m pip install {packages}"
        ) from None

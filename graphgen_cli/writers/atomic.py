"""Files that appear whole or not at all."""

import os
import stat
from contextlib import suppress
from pathlib import Path
from typing import Self

from graphgen_cli.machine import when_free

_PREFIX, _SUFFIX = ".graphgen-", ".partial"
_OWN_FILES = Path("/proc/self/fd")


class PendingFile:
    """A file that is written in `folder` and gets its name on `publish`. Closed before that, it is gone."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / f"{_PREFIX}{os.urandom(8).hex()}{_SUFFIX}"
        nameless = _open_nameless(folder)
        self._named = nameless is None
        self.file = open(self._path, "xb", 0) if nameless is None else open(nameless, "wb", 0)  # noqa: PTH123, SIM115

    def finish(self) -> None:
        """Do everything that can still fail for want of space, so that several files publish together."""
        if not self._named:
            own_files = os.open(_OWN_FILES, os.O_RDONLY)
            try:
                os.link(str(self.file.fileno()), self._path, src_dir_fd=own_files)
            finally:
                os.close(own_files)
            self._named = True
        self.file.close()

    def publish(self, path: Path) -> None:
        self.finish()
        with suppress(OSError):
            self._path.chmod(stat.S_IMODE(path.stat().st_mode))
        when_free(lambda: self._path.replace(path))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        with suppress(OSError):
            self.file.close()
        when_free(lambda: self._path.unlink(missing_ok=True))


def is_pending(name: str) -> bool:
    return name.startswith(_PREFIX) and name.endswith(_SUFFIX)


def _open_nameless(folder: Path) -> int | None:
    """On Linux a file can lack a name while it is written, so that even SIGKILL leaves nothing behind."""
    if hasattr(os, "O_TMPFILE") and _OWN_FILES.is_dir():
        with suppress(OSError):
            return os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666)
    return None

"""Removes a temporary server once its stdin has a byte or closes, so even a killed test run leaves none."""

import shutil
import sys
from pathlib import Path

from graphgen_cli.database.local import LocalServer
from graphgen_cli.database.local.process import end, find_orphan


def main(home: Path) -> None:
    sys.stdin.buffer.read(1)
    # Its data is not wanted, so it needs no time to shut down.
    if process := find_orphan(LocalServer(home).layout):
        end(process, patience=0)
    shutil.rmtree(home, ignore_errors=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))

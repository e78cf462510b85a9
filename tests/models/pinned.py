"""The table in pinned.txt: on each line, how the SHA-256 of an edge list begins, then the options.

To pin a graph, add a line with ? for its hash and run `python -m tests.models.pinned`. The others stay:
a hash that changes breaks the promise that a seed gives the same graph in every release.
"""

import shlex
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory

from graphgen_cli.cli.main import run

TABLE = Path(__file__).with_suffix(".txt")


def read_table():
    """{options: hash}"""
    rows = (line.split(maxsplit=1) for line in TABLE.read_text().splitlines())
    return {options: pinned for pinned, options in rows}


def digest(data):
    return sha256(data).hexdigest()[:16]


def hash_of(options, workers=1):
    with TemporaryDirectory() as folder:
        path = Path(folder, "graph.txt")
        run([*shlex.split(options), "--workers", str(workers), "--quiet", "--output", str(path)])
        return digest(path.read_bytes())


if __name__ == "__main__":
    lines = [
        f"{hash_of(options) if pinned == '?' else pinned} {options}\n"
        for options, pinned in read_table().items()
    ]
    TABLE.write_text("".join(lines))

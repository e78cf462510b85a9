"""Put an imported store in the place of the server's own, so that a kill leaves one of them whole.

A store is two folders. One rename commits the swap, and whoever next prepares the server completes it.
"""

import shutil
from functools import partial
from pathlib import Path

from graphgen_cli.database.local.layout import Layout, write_private
from graphgen_cli.machine import when_free

DATABASE = "neo4j"
_STORE_PARTS = ("databases", "transactions")


def commit_swap(layout: Layout, data: Path, note: str) -> None:
    """From here on, the store in the folder `data` is the server's. The server must be stopped."""
    finish_swap(layout)
    write_private(data / layout.import_note.name, note)
    when_free(partial(data.rename, layout.incoming))
    finish_swap(layout)


def finish_swap(layout: Layout) -> None:
    if not layout.incoming.exists():
        return
    for part in _STORE_PARTS:
        new, old = layout.incoming / part / DATABASE, layout.data / part / DATABASE
        if new.exists():
            if old.exists():
                when_free(partial(shutil.rmtree, old))
            old.parent.mkdir(parents=True, exist_ok=True)
            when_free(partial(new.rename, old))
    if (note := layout.incoming / layout.import_note.name).exists():
        note.replace(layout.import_note)
    shutil.rmtree(layout.incoming)

"""Encode a document's batches on several workers and write them in order."""

import select
import time
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing, nullcontext
from functools import partial
from io import FileIO, RawIOBase
from typing import IO, Any

from graphgen_cli import machine
from graphgen_cli.columns import Bytes
from graphgen_cli.execution.processes import in_turns, may_fork
from graphgen_cli.execution.threads import in_order
from graphgen_cli.graph import Batch, Batches, NodeTable
from graphgen_cli.progress import Progress
from graphgen_cli.writers.layout import Document, Rows
from graphgen_cli.writers.values import widest

# Higher levels take several times as long for about a tenth less size.
_GZIP_LEVEL = 1
_GZIP_WRAPPER = 31
_MAX_COPIED_STATE = 48 << 20
_BATCHES_TO_PAY_FOR_A_FORK = 4
_PIECE_BYTES = 4 << 20
_POLL_SECONDS = 0.001


def write_document(
    document: Document, file: IO[bytes], compressed: bool, workers: int, state_bytes: int, progress: Progress
) -> Counter[str]:
    """Returns how many "nodes" and "edges" were written."""
    written: Counter[str] = Counter()
    if compressed:
        # Even an empty document must be a valid gzip file.
        write_all(file, pack(b"", compressed))
    with document.container(file) if document.container else nullcontext(partial(write_all, file)) as add:
        for section in document.sections:
            if isinstance(section, bytes):
                add(pack(section, compressed))
                continue
            what = "nodes" if isinstance(section.table, NodeTable) else "edges"
            progress.begin(what, section.table.count)
            batches: Batches[Any] = section.table.batches
            tasks = batches.map(partial(encode, document, section, compressed)).tasks_from(0)
            if isinstance(file, FileIO) and _suits_processes(document, batches, workers, state_bytes):
                rows = in_turns(tasks, workers, partial(_deliver, add), progress.advance)
            else:
                rows = _on_threads(tasks, workers, add, progress)
            written[what] += rows * section.is_counted
    file.flush()
    return written


def _suits_processes(document: Document, batches: Batches[Any], workers: int, state_bytes: int) -> bool:
    """Each process may build the graph's state for itself, and a container's state cannot be shared."""
    is_small = state_bytes * (workers - 1) <= _MAX_COPIED_STATE
    is_shareable = (batches.can_skip or batches.is_quick_to_redo) and is_small and not document.container
    return may_fork() and is_shareable and 1 < workers <= batches.count // _BATCHES_TO_PAY_FOR_A_FORK


def _on_threads(
    tasks: Iterator[Callable[[], tuple[int, list[Any]]]],
    workers: int,
    add: Callable[[Any], None],
    progress: Progress,
) -> int:
    total = 0
    with closing(in_order(tasks, workers)) as results:
        for result in results:
            total += (rows := _deliver(add, result))
            progress.advance(rows)
    return total


def _deliver(add: Callable[[Any], None], result: tuple[int, list[Any]]) -> int:
    rows, chunks = result
    for chunk in chunks:
        add(chunk)
    return rows


def encode(document: Document, section: Rows, compressed: bool, batch: Batch) -> tuple[int, list[Any]]:
    """The batch's rows, and its chunks of the file."""
    if not len(batch):
        return 0, []
    if document.container:
        return len(batch), [section.encode(batch)]
    return len(batch), [pack(section.encode(piece), compressed) for piece in _pieces(batch)]


def _pieces(batch: Batch) -> Iterator[Batch]:
    """Text is laid out as wide as the longest row, so one long value must not widen a whole batch."""
    rows = len(batch)
    if rows == 1 or rows * sum(map(widest, batch.properties.values())) <= _PIECE_BYTES:
        yield batch
    else:
        yield from _pieces(batch[: rows // 2])
        yield from _pieces(batch[rows // 2 :])


def pack(text: Bytes | bytes, compressed: bool) -> Bytes | bytes:
    """A gzip file is a series of members, so each batch can be compressed on its own thread."""
    return zlib.compress(_view(text), _GZIP_LEVEL, _GZIP_WRAPPER) if compressed else text


def _view(chunk: Bytes | bytes) -> memoryview:
    return memoryview(chunk) if isinstance(chunk, bytes) else chunk.data


def write_all(file: IO[bytes], chunk: Bytes | bytes) -> None:
    rest = _view(chunk)
    while rest:
        taken: int | None = file.write(rest)
        if taken is not None:
            rest = rest[taken:]
        elif isinstance(file, RawIOBase):
            _await_room(file)
        else:
            return  # Some of fsspec's files, such as those over SFTP, take everything and give no count.


def _await_room(pipe: RawIOBase) -> None:
    """Some parents, Node.js among them, leave a shared pipe non-blocking."""
    if machine.IS_WINDOWS:
        time.sleep(_POLL_SECONDS)  # There, select takes only sockets.
    else:
        select.select([], [pipe], [])

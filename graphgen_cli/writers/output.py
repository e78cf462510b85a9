"""Write a graph to its target, whole or not at all."""

import errno
import os
import sys
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from typing import IO

from graphgen_cli.errors import InputError, RunError
from graphgen_cli.graph import Graph
from graphgen_cli.progress import Progress
from graphgen_cli.writers.atomic import PendingFile
from graphgen_cli.writers.documents import write_document
from graphgen_cli.writers.layout import Document
from graphgen_cli.writers.target import Kind, Target

_Write = Callable[[Document, IO[bytes]], Counter[str]]


def documents_for(graph: Graph, target: Target) -> Sequence[Document]:
    layout = target.format.folder if target.kind is Kind.FOLDER else target.format.file
    assert layout is not None, "resolve_target chooses a kind that the format has"
    documents = layout(graph)
    if target.kind in (Kind.STDOUT, Kind.DEVICE):
        return [document for document in documents if not document.name]
    return documents


def write_graph(graph: Graph, target: Target, workers: int, progress: Progress) -> int:
    """Returns the number of edges written."""
    documents = documents_for(graph, target)
    write = partial(
        write_document,
        compressed=target.compressed,
        workers=workers,
        state_bytes=graph.state_bytes,
        progress=progress,
    )
    try:
        if target.kind is Kind.FOLDER:
            return _write_folder(graph, target, documents, write)
        if target.kind is Kind.FILE:
            return _write_files(target, documents, write)
        with _open_stream(target) as stream:
            return write(documents[0], stream)["edges"]
    except BrokenPipeError:
        raise
    except OSError as error:
        full = error.errno in (errno.ENOSPC, errno.EDQUOT)
        advice = "Free some space, or write elsewhere." if full else "Fix that, or write elsewhere."
        raise RunError(f"cannot write {target}: {error.strerror or error}. {advice}") from None


def _open_stream(target: Target) -> IO[bytes]:
    if target.kind is Kind.DEVICE:
        return target.path.open("ab", 0)
    if sys.stdout is None:
        raise OSError(errno.EBADF, "it is closed")
    sys.stdout.flush()
    return open(sys.stdout.fileno(), "wb", 0, closefd=False)


def _real_path(path: Path) -> Path:
    """Follow links, so that what they point to is replaced and they stay links."""
    try:
        with suppress(FileNotFoundError):
            path.stat()
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}. Choose another path.") from None
    real = Path(os.path.realpath(path))
    if not real.parent.is_dir():
        raise InputError(
            f"cannot write {path}: it links into the missing folder {real.parent}. Create it first."
        )
    return real


def _write_files(target: Target, documents: Sequence[Document], write: _Write) -> int:
    paths = [_real_path(target.sibling(document.name)) for document in documents]
    for path in paths:
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            raise InputError(f"cannot replace {path}: it is not a writable file. Choose another name.")
    with ExitStack() as stack:
        files = [stack.enter_context(PendingFile(path.parent)) for path in paths]
        counts = _fill(files, documents, write)
        for pending, path in zip(files, paths, strict=True):
            pending.publish(path)
    return sum(count["edges"] for count in counts)


def _write_folder(graph: Graph, target: Target, documents: Sequence[Document], write: _Write) -> int:
    from graphgen_cli.writers import folder

    path = _real_path(target.path)
    stale = folder.earlier_files(target.path, [document.name for document in documents])
    with ExitStack() as stack:
        staging = path if path.exists() else path.parent
        files = {document.name: stack.enter_context(PendingFile(staging)) for document in documents}
        counts = _fill(list(files.values()), documents, write)
        edges = sum(count["edges"] for count in counts)
        entries = [folder.describe_file(d, count.total()) for d, count in zip(documents, counts, strict=True)]
        manifest = folder.describe_graph(graph, target.format.name, edges) | {"files": entries}
        folder.publish_folder(path, files, stale, manifest)
    return edges


def _fill(files: Sequence[PendingFile], documents: Sequence[Document], write: _Write) -> list[Counter[str]]:
    counts = [write(document, pending.file) for document, pending in zip(documents, files, strict=True)]
    for pending in files:
        pending.finish()
    return counts

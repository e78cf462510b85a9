"""Write a graph to its target, whole or not at all."""

from __future__ import annotations

import errno
import os
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import IO, TYPE_CHECKING, NamedTuple

from graphgen_cli.errors import InputError, RunError
from graphgen_cli.graph import Graph, NodeTable
from graphgen_cli.machine import is_closed_pipe
from graphgen_cli.progress import Progress
from graphgen_cli.writers.atomic import PendingFile
from graphgen_cli.writers.documents import write_document
from graphgen_cli.writers.layout import Document, Rows
from graphgen_cli.writers.target import Kind, Target

if TYPE_CHECKING:
    from graphgen_cli.writers.part_folder import PartFolder, Receipt

_Write = Callable[[Document, IO[bytes]], Counter[str]]
# macOS allows a process 256 open files by default.
_MAX_OPEN_FILES = 64


class Written(NamedTuple):
    nodes: int
    edges: int
    has_nodes: bool
    """Whether the output lists nodes at all."""


def documents_for(graph: Graph, target: Target) -> Sequence[Document]:
    documents = _whole_documents(graph, target)
    if graph.part is None:
        return documents
    from graphgen_cli.writers.sharing import part_of

    return [part_of(document, graph.part) for document in documents]


def write_graph(graph: Graph, target: Target, workers: int, progress: Progress) -> Written:
    with reporting_failures(target):
        if target.kind is Kind.FOLDER and graph.part is not None:
            folder = part_folder(graph, target)
            folder.claim()
            receipt = write_folder_part(graph, target, folder, workers, progress)
            folder.finish()
            return Written(receipt["nodes"], receipt["edges"], has_nodes=target.format.name != "edgelist")
        documents, write = documents_for(graph, target), _writer(graph, target, workers, progress)
        if target.kind is Kind.FOLDER:
            counts = _write_folder(graph, target, documents, write)
        elif target.kind is Kind.FILE:
            counts = _write_files(target, documents, write)
        else:
            with _open_stream(target) as stream:
                counts = write(documents[0], stream)
    tables = (
        section.table for document in documents for section in document.sections if isinstance(section, Rows)
    )
    return Written(counts["nodes"], counts["edges"], any(isinstance(table, NodeTable) for table in tables))


def part_folder(graph: Graph, target: Target) -> PartFolder:
    from graphgen_cli.writers.part_folder import PartFolder
    from graphgen_cli.writers.stores import LocalStore, store_at

    store = LocalStore(_real_path(target.path)) if target.url is None else store_at(target.url)
    return PartFolder(store, target, graph, _whole_documents(graph, target))


def write_folder_part(
    graph: Graph, target: Target, folder: PartFolder, workers: int, progress: Progress
) -> Receipt:
    assert graph.part is not None
    return folder.write_part(
        graph.part, documents_for(graph, target), _writer(graph, target, workers, progress)
    )


@contextmanager
def reporting_failures(target: Target) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        if target.kind in (Kind.STDOUT, Kind.DEVICE) and is_closed_pipe(error):
            raise BrokenPipeError from None
        full = error.errno in (errno.ENOSPC, errno.EDQUOT)
        advice = "Free some space, or write elsewhere." if full else "Fix that, or write elsewhere."
        raise RunError(f"cannot write {target}: {error.strerror or error}. {advice}") from None


def _whole_documents(graph: Graph, target: Target) -> Sequence[Document]:
    layout = target.format.folder if target.kind is Kind.FOLDER else target.format.file
    assert layout is not None, "resolve_target chooses a kind that the format has"
    documents = layout(graph)
    if target.kind in (Kind.STDOUT, Kind.DEVICE):
        return [document for document in documents if not document.name]
    return documents


def _writer(graph: Graph, target: Target, workers: int, progress: Progress) -> _Write:
    return partial(
        write_document,
        compressed=target.compressed,
        workers=workers,
        state_bytes=graph.state_bytes,
        progress=progress,
    )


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


def _write_files(target: Target, documents: Sequence[Document], write: _Write) -> Counter[str]:
    paths = [_real_path(target.sibling(document.name)) for document in documents]
    for path in paths:
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            raise InputError(f"cannot replace {path}: it is not a writable file. Choose another name.")
    with ExitStack() as stack:
        files = [stack.enter_context(PendingFile(path.parent)) for path in paths]
        counts = _fill(files, documents, write)
        for pending, path in zip(files, paths, strict=True):
            pending.publish(path)
    return sum(counts, Counter())


def _write_folder(graph: Graph, target: Target, documents: Sequence[Document], write: _Write) -> Counter[str]:
    from graphgen_cli.writers import folder

    path = _real_path(target.path)
    stale = folder.earlier_files(target.path, [document.name for document in documents])
    with ExitStack() as stack:
        staging = path if path.exists() else path.parent
        files: dict[str, PendingFile] = {}
        counts: list[Counter[str]] = []
        for start in range(0, len(documents), _MAX_OPEN_FILES):
            group = documents[start : start + _MAX_OPEN_FILES]
            files |= {document.name: stack.enter_context(PendingFile(staging)) for document in group}
            counts += _fill([files[document.name] for document in group], group, write)
        edges = sum(count["edges"] for count in counts)
        entries = [folder.describe_file(d, count.total()) for d, count in zip(documents, counts, strict=True)]
        manifest = folder.describe_graph(graph, target.format.name, edges) | {"files": entries}
        folder.publish_folder(path, files, stale, manifest)
    return sum(counts, Counter())


def _fill(files: Sequence[PendingFile], documents: Sequence[Document], write: _Write) -> list[Counter[str]]:
    counts = [write(document, pending.file) for document, pending in zip(documents, files, strict=True)]
    for pending in files:
        pending.finish()
    return counts

"""A folder that is written in parts, by runs that know nothing of each other.

Each part leaves a receipt once its files are in place. The manifest is made from the receipts alone, so any
part may write it at any time.
"""

import json
from collections.abc import Callable, Mapping, Sequence
from hashlib import sha256
from typing import IO, Any

from graphgen_cli.errors import InputError
from graphgen_cli.graph import Graph
from graphgen_cli.manifest import (
    MANIFEST,
    PART_FILE,
    manifest_bytes,
    parse_manifest,
    receipt_path,
    sound_receipts,
    with_receipts,
)
from graphgen_cli.parts import Part
from graphgen_cli.recipes import recipe_identity
from graphgen_cli.writers.atomic import is_pending
from graphgen_cli.writers.documents import write_all
from graphgen_cli.writers.folder import describe_file, describe_graph, is_clutter
from graphgen_cli.writers.layout import Document, Rows
from graphgen_cli.writers.stores import Store
from graphgen_cli.writers.target import Target

Receipt = dict[str, Any]


class PartFolder:
    def __init__(self, store: Store, target: Target, graph: Graph, documents: Sequence[Document]) -> None:
        assert graph.part is not None
        self._store, self._name, self._parts = store, str(target), graph.part.siblings()
        facts = [recipe_identity(graph.recipe), graph.seed, target.format.name, target.csv_safe]
        identity = json.dumps(facts, sort_keys=True)
        self._run = sha256(identity.encode()).hexdigest()[:16]
        self._shared = [document for document in documents if not _has_rows(document)]
        self._tables = [document.name for document in documents if _has_rows(document)]
        shared = [{"path": document.name} for document in self._shared]
        self._manifest = describe_graph(graph, target.format.name, 0) | {
            "parts": graph.part.count,
            "run": self._run,
            "files": shared,
        }

    def claim(self) -> None:
        """Refuse other people's files, and remove those of an earlier run that no part will replace."""
        found = {
            name
            for name in self._store.names()
            if not is_clutter(name.rpartition("/")[2]) and not is_pending(name)
        }
        # After the listing, since another part writes the manifest before its files.
        earlier = parse_manifest(self._store.read(MANIFEST), self._name)
        listed = {MANIFEST, *(entry["path"] for entry in earlier["files"])} if earlier else set()
        foreign = {name for name in found - listed if not (earlier and PART_FILE.search(name))}
        # Another part may have removed an earlier run's files since the listing.
        for name in sorted(foreign and foreign & self._store.names()):
            raise InputError(
                f"{self._name} holds {name}, which graphgen did not write. Choose an empty or a new folder."
            )
        planned = {MANIFEST, *(document.name for document in self._shared)}
        planned |= {
            path for part in self._parts for path in (receipt_path(part), *map(part.path, self._tables))
        }
        for name in found - planned:
            self._store.remove(name)
        if not earlier or earlier.get("run") != self._run or earlier.get("parts") != len(self._parts):
            self._write(MANIFEST, manifest_bytes(with_receipts(self._manifest, {})))

    def write_part(
        self,
        part: Part,
        documents: Sequence[Document],
        write: Callable[[Document, IO[bytes]], Mapping[str, int]],
    ) -> Receipt:
        receipt: Receipt = {"run": self._run, "nodes": 0, "edges": 0, "files": []}
        # An earlier run's receipt must not vouch for files that are half replaced.
        self.discard_receipt(part)
        for document in filter(_has_rows, documents):
            with self._store.creating(part.path(document.name)) as file:
                counts = write(document, file)
            receipt["files"].append(
                describe_file(document, sum(counts.values())) | {"path": part.path(document.name)}
            )
            receipt["nodes"] += counts.get("nodes", 0)
            receipt["edges"] += counts.get("edges", 0)
        self._write(receipt_path(part), json.dumps(receipt).encode())
        return receipt

    def finish(self) -> dict[str, Any]:
        """Write the manifest, and again if another part finishes meanwhile. The last to write sees all."""
        for document in self._shared:
            self._write(document.name, b"".join(s for s in document.sections if isinstance(s, bytes)))
        written = None
        while (manifest := self._current_manifest()) != written:
            self._write(MANIFEST, manifest_bytes(written := manifest))
        return manifest

    def has_receipt(self, part: Part) -> bool:
        return self._store.read(receipt_path(part)) is not None

    def discard_receipt(self, part: Part) -> None:
        self._store.remove(receipt_path(part))

    def finished_parts(self) -> dict[int, Receipt]:
        names = self._store.names()
        present = (part for part in self._parts if receipt_path(part) in names)
        receipts = {part.number: self._store.read(receipt_path(part)) for part in present}
        return sound_receipts(self._manifest, receipts, names.__contains__)

    def _current_manifest(self) -> dict[str, Any]:
        return with_receipts(self._manifest, self.finished_parts())

    def _write(self, name: str, content: bytes) -> None:
        with self._store.creating(name) as file:
            write_all(file, content)


def _has_rows(document: Document) -> bool:
    return any(isinstance(section, Rows) for section in document.sections)

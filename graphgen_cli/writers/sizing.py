"""How large a format's files would be, from encoding a sample of the rows as a real run does."""

from collections.abc import Sequence
from contextlib import nullcontext
from io import BytesIO
from typing import Any

from graphgen_cli.execution.sampling import Sampler
from graphgen_cli.writers.documents import encode, pack
from graphgen_cli.writers.layout import Document, Rows


def estimate_bytes(documents: Sequence[Document], compressed: bool, sampler: Sampler) -> int:
    total = len(documents) * len(pack(b"", compressed))
    for document in documents:
        for section in document.sections:
            if isinstance(section, Rows):
                total += _table_bytes(document, section, compressed, sampler)
            else:
                total += len(pack(section, compressed))
    return total


def _table_bytes(document: Document, section: Rows, compressed: bool, sampler: Sampler) -> int:
    rows, file = 0, _Counting()
    with document.container(file) if document.container else nullcontext(file.write) as add:
        for batch in sampler.batches(section.table):
            rows += len(batch)
            for chunk in encode(document, section, compressed, batch)[1]:
                add(chunk)
    return file.size * section.table.count // rows if rows else file.size


class _Counting(BytesIO):
    """A file that keeps nothing."""

    size = 0

    def write(self, data: Any, /) -> int:
        self.size += len(data)
        return len(data)

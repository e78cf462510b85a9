"""A folder of Parquet files, laid out like the CSV one."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from io import BufferedWriter, FileIO
from typing import IO, Any

from graphgen_cli.arrow_columns import Field, pa, pq
from graphgen_cli.columns import ColumnType, Texts
from graphgen_cli.graph import EdgeBatch, Graph, NodeBatch, Table
from graphgen_cli.writers.layout import Document, Format, Rows, key_names, refuse_reserved, table_paths

_ROW_GROUP_BYTES = 16 << 20


def documents(graph: Graph) -> list[Document]:
    return [_document(graph, path, table) for path, table in table_paths(graph, ".parquet")]


def _document(graph: Graph, path: str, table: Table) -> Document:
    refuse_reserved([table], key_names(table), "parquet")
    id_kind = ColumnType.TEXT if isinstance(graph.given_ids, Texts) else ColumnType.INTEGER
    id_field, fields = (
        Field("id", id_kind),
        [Field(name, kind, [table]) for name, kind in table.columns.items()],
    )
    keys = [pa.field(name, id_field.type, nullable=False) for name in key_names(table)]
    schema = pa.schema([*keys, *(pa.field(field.name, field.type) for field in fields)])

    def encode(batch: NodeBatch | EdgeBatch) -> Any:
        ids = [id_field.array(graph.id_column(nodes)) for nodes in batch.keys]
        properties = [field.array(batch.properties[field.name]) for field in fields]
        return pa.RecordBatch.from_arrays([*ids, *properties], schema=schema)

    return Document(path, [Rows(table, encode)], partial(_ParquetFile, schema))


class _ParquetFile:
    """Writes each row group on a thread of its own, while the next is gathered."""

    def __init__(self, schema: Any, file: IO[bytes]) -> None:
        # pyarrow would not notice a write that a full disk cuts short.
        self._schema, self._file = schema, BufferedWriter(file) if isinstance(file, FileIO) else file
        self._writer: Any = None
        self._group: list[Any] = []
        self._size = 0
        self._thread = ThreadPoolExecutor(1)
        self._writing: Future[None] | None = None

    def __enter__(self) -> Callable[[Any], None]:
        return self._add

    def __exit__(self, failure: object, *details: object) -> None:
        try:
            if failure is None:
                self._flush()
                self._wait()
                self._writer.close()
                self._file.flush()
        finally:
            self._thread.shutdown()
            # Left open, the writer would add its footer to a closed file when it is collected.
            with suppress(OSError):
                if self._writer is not None:
                    self._writer.close()
                if isinstance(self._file, BufferedWriter):
                    self._file.detach()

    def _add(self, batch: Any) -> None:
        self._group.append(batch)
        self._size += batch.get_total_buffer_size()
        if self._size >= _ROW_GROUP_BYTES:
            self._flush()

    def _flush(self) -> None:
        rows = pa.Table.from_batches(self._group, self._schema)
        self._group, self._size = [], 0
        self._wait()
        if self._writer is None:
            self._writer = pq.ParquetWriter(
                self._file, self._schema, use_dictionary=_repetitive_columns(rows)
            )
        self._writing = self._thread.submit(self._writer.write_table, rows) if len(rows) else None

    def _wait(self) -> None:
        if self._writing is not None:
            self._writing.result()


def _repetitive_columns(rows: Any) -> list[str]:
    """For the others, the writer would build a dictionary in every row group only to give it up."""
    sample = rows.slice(0, 4096)
    names = [field.name for field in rows.schema if not pa.types.is_nested(field.type)]
    return [name for name in names if 4 * len(sample[name].unique()) <= len(sample)]


FORMAT = Format("parquet", folder=documents)

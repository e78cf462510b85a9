"""A folder of Parquet files, laid out like the CSV one."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import IO, Any

import numpy as np

from graphgen_cli.arrow_columns import arrow_type, pa, pq, to_arrow
from graphgen_cli.columns import ColumnType, Texts
from graphgen_cli.graph import EdgeBatch, Graph, NodeBatch, Table
from graphgen_cli.writers.layout import Document, Rows, key_names, refuse_reserved, table_paths

_ROW_GROUP_BYTES = 16 << 20


def documents(graph: Graph) -> list[Document]:
    return [_document(graph, path, table) for path, table in table_paths(graph, ".parquet")]


def _document(graph: Graph, path: str, table: Table) -> Document:
    refuse_reserved([table], key_names(table), "parquet")
    given = graph.given_ids
    id_kind = ColumnType.TEXT if isinstance(given, Texts) else ColumnType.INTEGER
    keys = [pa.field(name, arrow_type(id_kind), nullable=False) for name in key_names(table)]
    schema = pa.schema([*keys, *(pa.field(name, arrow_type(kind)) for name, kind in table.columns.items())])

    def encode(batch: NodeBatch | EdgeBatch) -> Any:
        ids = [to_arrow(nodes if given is None else given[nodes], id_kind) for nodes in batch.keys]
        properties = [to_arrow(batch.properties[name], kind) for name, kind in table.columns.items()]
        return pa.RecordBatch.from_arrays([*ids, *properties], schema=schema)

    return Document(path, [Rows(table, encode)], partial(_parquet_file, schema))


@contextmanager
def _parquet_file(schema: Any, file: IO[bytes]) -> Iterator[Callable[[Any], None]]:
    writer: Any = None
    group: list[Any] = []
    size = 0

    def flush() -> None:
        nonlocal writer, size
        rows = pa.Table.from_batches(group, schema)
        writer = writer or pq.ParquetWriter(file, schema, use_dictionary=_repetitive_columns(rows))
        if group:
            writer.write_table(rows)
        group.clear()
        size = 0

    def add(batch: Any) -> None:
        nonlocal size
        group.append(batch)
        size += batch.get_total_buffer_size()
        if size >= _ROW_GROUP_BYTES:
            flush()

    try:
        yield add
        flush()
    except BaseException:
        # Left open, the writer would add its footer to a closed file when it is collected.
        with suppress(OSError, AttributeError):
            writer.close()
        raise
    writer.close()


def _repetitive_columns(rows: Any) -> list[str]:
    """For the others, the writer would build a dictionary in every row group only to give it up."""
    sample = rows.slice(0, 4096)
    names = [field.name for field in rows.schema if not pa.types.is_nested(field.type)]
    counts = np.array([len(sample[name].unique()) for name in names])
    return [name for name, count in zip(names, counts, strict=True) if 2 * count <= len(sample)]

"""A Parquet file as typed columns."""

from pathlib import Path

from graphgen_cli.arrow_columns import pa, pq
from graphgen_cli.columns import Column, ColumnType
from graphgen_cli.readers.arrow import check_column_names, is_text, typed_columns
from graphgen_cli.readers.files import UnreadableError
from graphgen_cli.readers.groups import check_memory
from graphgen_cli.readers.options import Reading
from graphgen_cli.readers.streams import check_growth

_SMALL_BYTES = 16 << 20


def read_parquet(source: Path | bytes, reading: Reading) -> dict[str, tuple[ColumnType, Column]]:
    try:
        size = len(source) if isinstance(source, bytes) else source.stat().st_size
        opened = pa.BufferReader(source) if isinstance(source, bytes) else source
        file = pq.ParquetFile(opened)
        facts = file.metadata
        unpacked = sum(facts.row_group(group).total_byte_size for group in range(facts.num_row_groups))
        check_growth(size, unpacked)
        check_memory(max(unpacked, 8 * facts.num_rows * len(file.schema_arrow)))
        check_column_names(file.schema_arrow.names)
        # As a dictionary, text that repeats can be measured before it takes its room. That is slow.
        texts = [each.name for each in file.schema_arrow if is_text(each.type) and unpacked < _SMALL_BYTES]
        table = pq.ParquetFile(opened, metadata=facts, read_dictionary=texts).read()
        table.validate(full=True)
        return typed_columns(table, reading)
    except (pa.ArrowException, OSError, UnicodeError) as error:
        reason = str(error).partition("\n")[0][:200].rstrip(".")
        raise UnreadableError(f"it is not a whole Parquet file: {reason}.") from None

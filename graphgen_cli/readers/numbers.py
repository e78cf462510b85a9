"""Lists and matrices of numbers, typed in an option or saved in the file that `@path` names.

All come as float64. UnreadableError says what is wrong with a file; bad text raises a plain ValueError.
"""

import io
import json
import os
import re
from pathlib import Path

import numpy as np

from graphgen_cli.columns import Array
from graphgen_cli.readers.files import UnreadableError, decode, read_bytes
from graphgen_cli.readers.number_tables import parse_number, read_table

MAX_FILE_BYTES = 1 << 30
MAX_VALUES = 100_000_000


def read_list(text: str, *, whole: bool) -> Array:
    """`3,3,2` or `@path`. `whole` allows counts such as 1M."""
    if not text.startswith("@"):
        return np.array(_typed_row(text, whole))
    values = _read_file(text[1:], whole=whole, is_list=True)
    if values.size != max(values.shape):
        raise UnreadableError(f"it has the shape {values.shape}, and a list is one column or one row.")
    return values.reshape(-1)


def read_matrix(text: str) -> Array:
    """`1,2;3,4` or `@path`."""
    if not text.startswith("@"):
        return np.array([_typed_row(row, whole=False) for row in text.strip().removesuffix(";").split(";")])
    values = _read_file(text[1:], whole=False, is_list=False)
    return values.reshape(len(values), -1)


def _typed_row(text: str, whole: bool) -> list[float]:
    cells = text.strip().removesuffix(",").split(",") if "," in text else text.split()
    # 1,000,000 is not the list 1, 0, 0.
    if any(re.fullmatch(r"0\d\d(\.\d*)?", cell) for cell in cells[1:]):
        raise UnreadableError("a comma separates values. Write 1000, not 1,000.")
    return [parse_number(cell, whole=whole) for cell in cells]


def _read_file(name: str, *, whole: bool, is_list: bool) -> Array:
    if not name:
        raise UnreadableError("a file's name must follow the @, with no space.")
    data = read_bytes(Path(os.path.expanduser(name)), MAX_FILE_BYTES)  # noqa: PTH111  (Path's can raise.)
    if data.startswith(b"\x93NUMPY"):
        return _checked(_from_npy(data))
    text = decode(data)
    del data
    if re.match(r"\s*\[[\s\[]*[-\d]", text):
        return _checked(_from_json(text))
    return _checked(read_table(text, whole=whole, is_list=is_list))


def _from_npy(data: bytes) -> Array:
    try:
        values: Array = np.load(io.BytesIO(data), allow_pickle=False)
    except Exception:  # A damaged header raises whatever Python's parser does.
        raise UnreadableError("it is damaged, or holds Python objects. Save an array of numbers.") from None
    return values


def _from_json(text: str) -> Array:
    try:
        return np.array(json.loads(text))
    except json.JSONDecodeError as error:
        raise UnreadableError(
            f"line {error.lineno:,} is not JSON at column {error.colno:,}. Correct it, or drop the brackets."
        ) from None
    except (ValueError, RecursionError):
        raise UnreadableError("its rows differ in length. Give each as many values.") from None


def _checked(values: Array) -> Array:
    if values.dtype.kind not in "biuf":
        raise UnreadableError("it holds something other than real numbers.")
    if values.ndim not in (1, 2):
        raise UnreadableError(f"it has {values.ndim} dimensions. Save one or two.")
    if not 0 < values.size <= MAX_VALUES:
        raise UnreadableError(f"it holds {values.size:,} values, and must hold from 1 to {MAX_VALUES:,}.")
    return values.astype(np.float64, copy=False)

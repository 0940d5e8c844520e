"""Splits text at Arrow's speed, if it is so regular that `splitting` could find nothing else."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from ..file_limits import MAX_CELLS, MAX_COLUMNS, MAX_LINE_CHARACTERS, MAX_ROWS
from ..grid import Grid
from ..packed_cells import byte_codes, cell_lengths, pack

# Below this many characters there is nothing to gain.
SMALLEST = 100_000

_BLOCK = 1 << 18  # small enough for the processor's cache
_SPACES = "".join(filter(str.isspace, map(chr, range(0x3001))))  # those that str.strip takes


def regular_grid(text: str, separator: str, source: bytes) -> Grid | None:
    """The grid, if each line is one row, all are equally wide, and none is empty.

    `source` holds the bytes that the text came from, which may spare encoding it again.
    """
    if len(text) < SMALLEST or not separator.isascii() or " " in separator:
        return None
    is_same = len(source) == len(text) and text.isascii() and text[:100].encode() == source[:100]
    content = source if is_same and b"\r" not in source else text.encode()
    end = len(content)
    while content[end - 1 : end] == b"\n":
        end -= 1
    if '"' in text and not _quotes_whole_cells(content, separator):
        return None
    first = re.sub(r'"[^"]*"', "", text[: max(text.find("\n"), 0)])
    width = first.count(separator) + 1
    if width > MAX_COLUMNS or (columns := _parse(content, end, separator, width)) is None:
        return None
    height = len(columns[0])
    longest = sum(2 * int(cell_lengths(column).max()) + 3 for column in columns)
    if height > MAX_ROWS or height * width > MAX_CELLS or longest > MAX_LINE_CHARACTERS:
        return None
    columns = list(map(_stripped, columns))
    if _has_empty_edge_or_row(columns):
        return None
    stored, lines = np.zeros((height, width), bool, order="F"), np.arange(1, height + 1)
    return Grid(pack(columns), stored, lines, np.full(height, width))


def _quotes_whole_cells(content: bytes, separator: str) -> bool:
    mark = rf"\x{ord(separator):02x}"
    cell = rf'(?:[^"\n{mark}]*|"(?:[^"\n]|"")*")'
    whole = pa.array([content], pa.large_binary())
    return pc.match_substring_regex(whole, rf"\A{cell}(?:[\n{mark}]{cell})*\z")[0].as_py()


def _parse(content: bytes, end: int, separator: str, width: int) -> list[pa.Array] | None:
    names = list(map(str, range(width)))
    mark = b'"' in content and '"'  # it is faster not to look for any
    try:
        table = pyarrow.csv.read_csv(
            pa.py_buffer(content)[:end],
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=_BLOCK),
            pyarrow.csv.ParseOptions(
                delimiter=separator, quote_char=mark, ignore_empty_lines=False
            ),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()), check_utf8=False
            ),
        )
    except pa.ArrowInvalid:
        return None
    return [column.combine_chunks() for column in table.columns] if len(table) else None


def _stripped(column: pa.Array) -> pa.Array:
    # As signed bytes, those beyond ASCII are below the blank too.
    may_have_spaces = byte_codes(column).view(np.int8).min(initial=127) <= ord(" ")
    return pc.utf8_trim(column, _SPACES) if may_have_spaces else column


def _has_empty_edge_or_row(columns: list[pa.Array]) -> bool:
    """`build_grid` leaves out both."""
    filled = cell_lengths(columns[-1]) > 0
    if not filled.any():
        return True
    for column in columns[:-1]:
        if not filled.all():
            filled |= cell_lengths(column) > 0
    return not filled.all()

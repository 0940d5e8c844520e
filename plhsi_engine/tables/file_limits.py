"""How much the reader takes on."""

from ..common.errors import InputError

MB = 1024 * 1024

MAX_FILE_BYTES = 200 * MB
MAX_UNPACKED_BYTES = 1024 * MB
MAX_CELLS = 25_000_000
MAX_ROWS = 2_000_000
MAX_COLUMNS = 5_000
MAX_LINE_CHARACTERS = 1_000_000

# What the process that opens a workbook may use.
MAX_WORKBOOK_MEMORY = 3 * 1024 * MB
MAX_WORKBOOK_SECONDS = 180


def check_shape(rows: int, columns: int) -> None:
    """Refuse a grid of at least this size if it is past a limit."""
    for count, limit, what in (
        (columns, MAX_COLUMNS, "columns"),
        (rows, MAX_ROWS, "rows"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise InputError(
                f"The table has more than {limit:,} {what}, which is the limit. "
                "Keep only the rows and columns that you need."
            )

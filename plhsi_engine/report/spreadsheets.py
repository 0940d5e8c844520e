"""Tables as CSV in which a cell stays as it is, unless a spreadsheet would run it."""

import re
from collections.abc import Iterator
from typing import Any

import pandas as pd

_CELLS_PER_BATCH = 100_000

# A sign alone runs nothing: +49 30 1234, -5% and @name stay. So does ="007", which is only text.
_FORMULA = re.compile(
    r"""\s*+(?: =(?!"[^"]*"\Z)
              | [-+@](?![\d.,]+[eE]\+\d+\Z) .*? (?: [+*^&=|!\[] | [^\W\d][\w.]{0,40}\s*\( )
           )""",
    re.VERBOSE | re.DOTALL,
)


def is_formula(text: str) -> bool:
    return _FORMULA.match(text) is not None


def batches(frame: pd.DataFrame) -> Iterator[list[list[Any]]]:
    """The columns of a few rows at a time, with None for what is missing."""
    step = _CELLS_PER_BATCH // max(frame.shape[1], 1)
    for start in range(0, len(frame), step):
        batch = frame.iloc[start : start + step]
        yield [column.to_numpy(object, na_value=None).tolist() for _, column in batch.items()]


def csv_text(frame: pd.DataFrame, decimal: str = ".") -> str:
    """Where the decimal mark is a comma, Excel expects semicolons between the cells."""
    separator = ";" if decimal == "," else ","
    needs_quotes = re.compile(f'[{separator}"\r\n]').search

    def field(cell: object) -> str:
        if isinstance(cell, str):
            # An apostrophe keeps a spreadsheet from running text as a formula.
            text = f"'{cell}" if is_formula(cell) else cell
            return '"' + text.replace('"', '""') + '"' if needs_quotes(text) else text
        if isinstance(cell, float):
            return str(cell).replace(".", decimal)
        return "" if cell is None else str(cell)

    def lines(columns: list[list[Any]]) -> str:
        rows = zip(*(map(field, column) for column in columns), strict=True)
        return "".join((separator.join(row) or '""') + "\n" for row in rows)

    return lines([[name] for name in frame]) + "".join(map(lines, batches(frame)))


def csv_bytes(frame: pd.DataFrame, decimal: str = ".") -> bytes:
    """With a byte-order mark, without which Excel misreads all but ASCII."""
    return csv_text(frame, decimal).encode("utf-8-sig")

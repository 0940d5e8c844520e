"""What a typical row of the table looks like, so that other rows can be told from it."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cache
from statistics import median_high

import numpy as np

from ..columns.cells import is_missing
from ..columns.dates import is_date
from ..columns.notations import notation_of, without_footnote
from ..columns.numerals import PLAIN_NUMERAL, is_accounting_zero, parse_numeral
from ..grid import Grid
from ..wrapping import unwrap

COMMENT_MARKS = ("#", "//", "%", "*")

_SAMPLE_CELLS = 5_000
_PLAIN_DATE = re.compile(r"[12][0-9]{3}-(0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])")  # one for certain
_PROSE = re.compile(r":(\s|$)|(\S+\s+){4}|^[(©]|^(source|notes?|quelle|end)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Profile:
    # Those that hold mostly numbers or dates, with the forms that are usual in each. A cell
    # such as 24 h or 2024Q1 is a value among its like, but a name above plain numbers.
    value_columns: dict[int, set[str]]
    filled: int  # how many cells a typical row fills

    def values(self, row: list[str]) -> list[str]:
        """The row's numbers and dates, where such belong."""
        return [row[j] for j in self.value_columns if self._holds_value(row, j)]

    def words(self, row: list[str]) -> list[str]:
        """The row's text, where numbers or dates belong."""
        others = (row[j] for j in self.value_columns if not self._holds_value(row, j))
        return [cell for cell in others if not is_missing(cell)]

    def _holds_value(self, row: list[str], j: int) -> bool:
        return _form(row[j]) in self.value_columns[j]

    def fits(self, row: list[str]) -> bool:
        """Whether the row is plainly a row of data."""
        values = len(self.values(row))
        is_mostly_values = 2 * values > len(self.value_columns) or values > len(self.words(row))
        return is_mostly_values and 2 * filled(row) > self.filled


def profile_rows(grid: Grid, start: int) -> Profile:
    """The profile of the rows from `start` on, from an even sample of them."""
    size = min(len(grid) - start, max(_SAMPLE_CELLS // grid.cells.shape[1], 20), 200)
    rows = [grid.row(i) for i in np.linspace(start, len(grid) - 1, size, dtype=int)]
    # Titles and notes may outnumber the data, but they seldom hold numbers.
    form_of = cache(_form)
    rows = [row for row in rows if any(map(form_of, reversed(row)))] or rows
    value_columns = {}
    for j, column in enumerate(zip(*rows, strict=True)):
        present = [cell for cell in column if not is_missing(cell)]
        forms = Counter(filter(None, map(form_of, present)))
        usual = {"number", *(form for form in forms if 3 * forms[form] > len(present) + 1)}
        if 2 * sum(forms[form] for form in usual) > len(present):
            value_columns[j] = usual
    return Profile(value_columns, median_high(map(filled, rows)))


def _form(cell: str) -> str | None:
    if PLAIN_NUMERAL.fullmatch(cell):
        return "number"
    if _PLAIN_DATE.fullmatch(cell):
        return "date"
    cell = without_footnote(unwrap(cell))
    if parse_numeral(cell) or is_accounting_zero(cell):
        return "number"
    return "date" if is_date(cell) else notation_of(cell)


def filled(row: list[str]) -> int:
    return len(row) - row.count("")


def first_cell(row: list[str]) -> str:
    return next(filter(None, row), "")


def reads_as_prose(row: list[str]) -> bool:
    """Whether the row starts like a comment, a caption or a sentence."""
    start = first_cell(row)[:200]
    return (start.startswith(COMMENT_MARKS) and len(start) > 1) or bool(_PROSE.search(start))

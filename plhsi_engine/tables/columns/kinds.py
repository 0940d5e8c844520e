"""Gives each column a type and its values."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ...common.arrays import Mask
from ..grid import Cells
from ..notes import Note
from ..read_options import Kind, Mark, ReadOptions
from .cells import BOOLEANS, MISSING_TEXT, is_missing
from .dates import Dates, choose_day_first, is_date, scan_dates
from .number_columns import Numbers, choose_decimal, scan_numbers
from .numerals import parse_numeral

_SAMPLE = 200


@dataclass(frozen=True, eq=False)
class Column:
    kind: Kind
    cells: Cells
    missing: Mask
    numbers: Numbers | None = None
    dates: Dates | None = None
    values: Any = None  # an array of the column's kind, once the file's formats are chosen

    @property
    def unread(self) -> Mask:
        """The cells that hold something other than a value of the column's kind."""
        return np.asarray(pd.isna(self.values)) & ~self.missing


def scan_column(cells: Cells, stored: Mask, kind: Kind | None, codes: tuple[str, ...]) -> Column:
    """A column is of numbers, or of dates, if most of what it holds are such."""
    texts: list[str] = cells.tolist()
    coded = {code.strip() for code in codes}
    if coded:
        texts = ["" if cell in coded else cell for cell in texts]
    sample = _sample(texts)
    # 20240131 is a number too, but as one it jumps at the end of each month.
    may_be_numbers = any(map(parse_numeral, sample)) and not all(map(is_date, sample))
    if kind == "number" or (kind is None and may_be_numbers):
        numbers = scan_numbers(texts, stored)
        missing = _missing_among(texts, ~numbers.readable)
        if kind or 2 * numbers.readable.sum() > (~missing).sum():
            return Column("number", cells, missing, numbers=numbers)
    if kind == "date" or (kind is None and any(map(is_date, sample))):
        dates = scan_dates(texts)
        missing = _missing_among(texts, ~dates.readable)
        if kind or 2 * dates.readable.sum() > (~missing).sum():
            return Column("date", cells, missing, dates=dates)
    if kind == "boolean" or (kind is None and sample and _all_booleans(texts)):
        return Column("boolean", cells, _missing_among(texts, np.ones(len(texts), bool)))
    return Column("text", cells, np.array([cell in MISSING_TEXT for cell in texts]))


def _sample(texts: list[str]) -> list[str]:
    """Some cells that are not missing, to spare a long column of names two scans."""
    sample = [cell for cell in texts[:: len(texts) // _SAMPLE + 1] if not is_missing(cell)]
    return sample if len(sample) > 20 else [cell for cell in set(texts) if not is_missing(cell)]


def _missing_among(texts: list[str], candidates: Mask) -> Mask:
    missing = np.zeros(len(texts), bool)
    missing[candidates] = [is_missing(texts[i]) for i in np.flatnonzero(candidates).tolist()]
    return missing


def _all_booleans(texts: list[str]) -> bool:
    return all(cell.casefold() in BOOLEANS or is_missing(cell) for cell in set(texts))


def fill_values(
    columns: dict[str, Column], separator: str | None, options: ReadOptions
) -> tuple[dict[str, Column], Mark, bool | None, list[Note]]:
    """Choose the file's decimal mark and order of dates, and read the columns with them."""
    numbers = {name: (c.cells, c.numbers) for name, c in columns.items() if c.numbers}
    decimal, number_notes = choose_decimal(numbers, separator, options)
    dates = {name: (c.cells, c.dates) for name, c in columns.items() if c.dates}
    day_first, date_notes = choose_day_first(dates, decimal == "," or separator == ";", options)
    read = {
        name: _with_values(column, decimal, bool(day_first), options.missing)
        for name, column in columns.items()
    }
    return read, decimal, day_first, number_notes + date_notes


def _with_values(column: Column, decimal: Mark, day_first: bool, codes: tuple[str, ...]) -> Column:
    if column.numbers:
        values = column.numbers.values(decimal)
        coded = np.isin(values, _code_values(codes))
        values[coded] = np.nan
        return replace(column, values=values, missing=column.missing | coded)
    if column.dates:
        return replace(column, values=column.dates.values(day_first))
    cells = column.cells.astype(object)
    cells[column.missing] = np.nan
    if column.kind == "boolean":
        known = BOOLEANS | {"1": True, "0": False, "t": True, "f": False, "y": True, "n": False}
        truths = [known.get(str(cell).casefold()) for cell in cells]
        return replace(column, values=pd.array(truths, dtype="boolean"))
    return replace(column, values=cells)


def _code_values(codes: tuple[str, ...]) -> list[float]:
    """The codes as numbers, so that -999 matches -999.0 too."""
    numerals = filter(None, (parse_numeral(code.strip()) for code in codes))
    return [numeral.comma if np.isnan(numeral.point) else numeral.point for numeral in numerals]

"""Gives each column a type and its values."""

from dataclasses import dataclass, replace
from itertools import filterfalse
from typing import Any

import numpy as np
import pandas as pd

from ...common.arrays import Ints, Mask
from ..grid import TEXT, Cells
from ..notes import Note
from ..packed_cells import blanked, distinct, is_among, starts_with, to_text_array
from ..read_options import Kind, Mark, ReadOptions
from ..table import same_name
from ..wrapping import unwrap
from .categories import POSSIBLE_LABELS, usual_spellings
from .cells import BOOLEANS, MISSING_TEXT, is_missing, is_value
from .dates import Dates, choose_day_first, is_date, scan_dates
from .durations import parse_time
from .half_converted import mend_swapped
from .notations import Notation, notation_of, rewrite, without_footnote
from .number_columns import Numbers, choose_decimal, scan_numbers
from .numerals import parse_numeral
from .plain_columns import plain_dates, plain_numbers

_SAMPLE = 200


@dataclass(frozen=True, eq=False)
class Column:
    kind: Kind
    cells: Cells
    missing: Mask
    numbers: Numbers | None = None
    dates: Dates | None = None
    values: Any = None  # an array of the column's kind, once the file's formats are chosen
    notations: tuple[Notation, ...] = ()

    @property
    def unread(self) -> Mask:
        """The cells that hold something other than a value of the column's kind."""
        return np.asarray(pd.isna(self.values)) & ~self.missing


def scan_column(cells: Cells, stored: Mask, kind: Kind | None, codes: tuple[str, ...]) -> Column:
    """A column is of numbers, or of dates, if most of what it holds are such."""
    bare = _bare(cells, codes)
    sample = _sample(bare)
    if kind == "date" and sample and all(map(parse_time, sample)):
        kind = "number"  # Times have no day. Saved analyses call those of over 24 hours dates.
    # 20240131 is a number too, but as one it jumps at the end of each month.
    may_be_numbers = _shows_numbers(sample) and not all(map(is_date, sample))
    if kind == "number" or (kind is None and may_be_numbers):
        if not stored.any() and (numbers := plain_numbers(bare)):
            return Column("number", cells, ~numbers.readable, numbers=numbers)
        texts = bare.tolist()
        numbers = scan_numbers(texts, stored)
        missing = _missing_among(texts, ~numbers.readable)
        numbers, notations = _with_notations(numbers, texts, stored, missing, insist=bool(kind))
        if kind or 2 * numbers.readable.sum() > (~missing).sum():
            return Column("number", cells, missing, numbers=numbers, notations=notations)
    if kind == "date" or (kind is None and any(map(is_date, sample))):
        if dates := plain_dates(bare):
            return Column("date", cells, ~dates.readable, dates=dates)
        texts = bare.tolist()
        dates, notations = mend_swapped(texts, scan_dates(texts))
        missing = _missing_among(texts, ~dates.readable)
        if kind or 2 * dates.readable.sum() > (~missing).sum():
            return Column("date", cells, missing, dates=dates, notations=notations)
    if kind == "boolean" or (kind is None and sample and _all_booleans(sample, bare)):
        different, which = distinct(bare)
        return Column("boolean", cells, np.array(list(map(is_missing, different)), bool)[which])
    return Column("text", cells, is_among(bare, MISSING_TEXT))


def _bare(cells: Cells, codes: tuple[str, ...]) -> Cells:
    """The cells without their wrapping, and empty where they hold a code for missing."""
    if starts_with(cells, '="').any():
        cells = np.array(list(map(unwrap, cells.tolist())), TEXT)
    return blanked(cells, is_among(cells, map(str.strip, codes))) if codes else cells


def _shows_numbers(sample: list[str]) -> bool:
    if any(parse_numeral(without_footnote(cell)) for cell in sample):
        return True
    return 2 * sum(notation_of(cell) is not None for cell in sample) > len(sample)


def _with_notations(
    numbers: Numbers, texts: list[str], stored: Mask, missing: Mask, insist: bool
) -> tuple[Numbers, tuple[Notation, ...]]:
    """A second try at the cells that are no plain numbers."""
    others = {i: texts[i] for i in np.flatnonzero(~numbers.readable & ~missing).tolist()}
    if not others or not (
        found := rewrite(others, np.flatnonzero(numbers.readable).tolist(), insist)
    ):
        return numbers, ()
    numbers = scan_numbers([found.numerals.get(i, cell) for i, cell in enumerate(texts)], stored)
    point, comma = numbers.point.copy(), numbers.comma.copy()
    for reading in (point, comma):
        reading[list(found.values)] = list(found.values.values())
        with np.errstate(over="ignore"):
            reading[list(found.factors)] *= list(found.factors.values())
        reading[np.isinf(reading)] = np.nan
    return replace(numbers, point=point, comma=comma), tuple(found.notations)


def _sample(cells: Cells) -> list[str]:
    """Some cells that are not missing, to spare a long column of names two scans."""
    sample = list(filterfalse(is_missing, cells[:: len(cells) // _SAMPLE + 1].tolist()))
    return sample if len(sample) > 20 else list(filterfalse(is_missing, distinct(cells)[0]))


def _missing_among(texts: list[str], candidates: Mask) -> Mask:
    missing = np.zeros(len(texts), bool)
    missing[candidates] = [is_missing(texts[i]) for i in np.flatnonzero(candidates).tolist()]
    return missing


def _all_booleans(sample: list[str], cells: Cells) -> bool:
    def fits(cell: str) -> bool:
        return cell.casefold() in BOOLEANS or is_missing(cell)

    return all(map(fits, sample)) and all(map(fits, distinct(cells)[0]))


def fill_values(
    columns: dict[str, Column], separator: str | None, options: ReadOptions
) -> tuple[dict[str, Column], Mark, bool | None, list[Note]]:
    """Choose the file's decimal mark and order of dates, and read the columns with them."""
    numbers = {name: (c.cells, c.numbers) for name, c in columns.items() if c.numbers}
    decimal, number_notes = choose_decimal(numbers, separator, options)
    dates = {name: (c.cells, c.dates) for name, c in columns.items() if c.dates}
    day_first, date_notes = choose_day_first(dates, decimal == "," or separator == ";", options)
    read = {
        name: _with_values(name, column, decimal, bool(day_first), options)
        for name, column in columns.items()
    }
    return read, decimal, day_first, number_notes + date_notes


def _with_values(
    name: str, column: Column, decimal: Mark, day_first: bool, options: ReadOptions
) -> Column:
    if column.numbers:
        values = column.numbers.values(decimal)
        coded = np.isin(values, _code_values(name, options.missing))
        values[coded] = np.nan
        return replace(column, values=values, missing=column.missing | coded)
    if column.dates:
        return replace(column, values=column.dates.values(day_first))
    # Each different cell is read once.
    different, which = distinct(_bare(column.cells, ()))
    if column.kind == "boolean":
        known = BOOLEANS | {"1": True, "0": False, "t": True, "f": False, "y": True, "n": False}
        truths = pd.array([known.get(cell.casefold()) for cell in different], dtype="boolean")
        return replace(
            column, values=truths.take(np.where(column.missing, -1, which), allow_fill=True)
        )
    if keeps_na(name, column, options):
        labels = POSSIBLE_LABELS - {code.strip() for code in options.missing}
        column = replace(column, missing=column.missing & ~is_among(different, labels)[which])
    return _with_one_spelling(column, different, which)


def keeps_na(name: str, column: Column, options: ReadOptions) -> bool:
    """Text that the user declared stays text. Among numbers that are, NA is missing still."""
    if options.keep_na is not None:
        return any(same_name(name, given) for given in options.keep_na)
    declared = any(same_name(name, given) for given, _ in options.column_types)
    return declared and not all(map(is_value, _sample(column.cells)))


def with_kept_na(columns: dict[str, Column]) -> tuple[str, ...]:
    """The columns in which NA was read as a label."""
    return tuple(
        name
        for name, column in columns.items()
        if column.kind == "text"
        and (is_among(_bare(column.cells, ()), POSSIBLE_LABELS) & ~column.missing).any()
    )


def _with_one_spelling(column: Column, labels: Cells, which: Ints) -> Column:
    """Otherwise one "female" among "Female" is a category of its own, and always fits."""
    usual = usual_spellings(labels, np.bincount(which[~column.missing], minlength=len(labels)))
    spelled = np.array([usual.get(label, label) for label in labels], TEXT) if usual else labels
    column = replace(column, values=to_text_array(spelled, which, column.missing))
    if not usual:
        return column
    odd = np.flatnonzero(is_among(labels, usual)[which] & ~column.missing).tolist()
    wording = "In {name}, a label in another case or spacing was read as the usual one: {cells}."
    return replace(column, notations=(Notation(wording, odd),))


def _code_values(name: str, codes: tuple[str, ...]) -> list[float]:
    """The codes as numbers, so that -999 matches -999.0 too. bmi=0 holds for that column alone."""
    pieces = (code.rpartition("=") for code in codes)
    applicable = [code for column, _, code in pieces if not column or same_name(column, name)]
    numerals = filter(None, (parse_numeral(code.strip()) for code in applicable))
    return [numeral.comma if np.isnan(numeral.point) else numeral.point for numeral in numerals]

"""What the user should know about the cells of each column."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...common.arrays import Ints, Mask
from ..notes import Note, listing, quote
from ..packed_cells import is_among
from ..read_options import Kind, ReadOptions
from ..table import KIND_NAMES, same_name
from .categories import POSSIBLE_LABELS
from .kinds import Column, keeps_na, with_kept_na
from .number_columns import Numbers
from .numerals import parse_numeral

_STARTS_AS_NUMBER = re.compile(r"[-<>≤≥~]?\s?\d+([.,:]\d+)*(\s?[^\s\d]{1,8})?")
_SHOWN = 5
_LABELS_SEEN = 1000


def notes_on_columns(
    columns: dict[str, Column], rows: Ints, options: ReadOptions
) -> Iterator[Note]:
    """`rows` holds the number of each row."""
    chosen = {
        name for name in columns for given, _ in options.column_types if same_name(name, given)
    }
    for name, column in columns.items():
        yield from _unread_cells(name, column, rows, options)
        yield from _notations(name, column, rows)
        if column.kind == "text" and (column.missing.any() or name in chosen or options.keep_na):
            yield from _na_as_label(name, columns, rows, options)
        if column.numbers:
            yield from _units(name, column.numbers)
            yield from _stray_marks(name, column, column.numbers, rows)
            if column.numbers.units:  # plain decimals have none counted
                yield from _accountants_signs(name, column, rows)
                yield from _bare_dashes(name, column, column.numbers, rows)
        elif column.dates:
            yield from _short_years(name, column, rows)
            yield from _days_or_years(name, column)
        elif column.kind == "text" and name not in chosen:
            yield from _almost_numbers(name, column, options)
    yield from _disagreeing_marks(columns)


def _cells_at(column: Column, where: Mask, rows: Ints) -> str:
    positions = np.flatnonzero(where)
    shown = [f"{quote(str(column.cells[i]))} in row {rows[i]}" for i in positions[:_SHOWN]]
    return listing(shown, total=len(positions))


def _unread_cells(name: str, column: Column, rows: Ints, options: ReadOptions) -> Iterator[Note]:
    if column.unread.any():
        text = (
            f"{name} holds {_cells_at(column, column.unread, rows)}. A cell that is not "
            f"{KIND_NAMES[column.kind]} leaves its row out of any analysis that uses {name}."
        )
        yield Note(text, True, _retyped(options, name, "text"), f"Read {name} as text")


def _notations(name: str, column: Column, rows: Ints) -> Iterator[Note]:
    for notation in column.notations:
        where = np.zeros(len(rows), bool)
        where[notation.positions] = True
        cells = _cells_at(column, where, rows)
        yield Note(notation.wording.format(name=name, cells=cells), notation.warning)


def _na_as_label(
    name: str, columns: dict[str, Column], rows: Ints, options: ReadOptions
) -> Iterator[Note]:
    column = columns[name]
    found = is_among(column.cells, POSSIBLE_LABELS)
    if (kept := found & ~column.missing).any() and keeps_na(name, column, options):
        others = tuple(other for other in with_kept_na(columns) if other != name)
        text = f"Read as a label in {name}, and not as missing: {_cells_at(column, kept, rows)}."
        yield Note(text, False, replace(options, keep_na=others), "Read it as missing")
    elif (
        "NA" in column.cells[column.missing].tolist()
        and "NA" not in options.missing
        and options.keep_na is None
    ):
        labels = set(column.cells[~column.missing][:_LABELS_SEEN].tolist())
        if codes := sorted(filter(re.compile("[A-Z]{2,5}").fullmatch, labels)):
            text = (
                f"In {name}, NA was read as missing, but it may be a label like {quote(codes[0])}. "
                f"If it is, declare {name} to be text."
            )
            fix = _retyped(options, name, "text")
            yield Note(text, 2 * len(codes) >= len(labels), fix, f"Keep NA as a label in {name}")


def _retyped(options: ReadOptions, name: str, kind: Kind) -> ReadOptions:
    others = tuple(pair for pair in options.column_types if pair[0] != name)
    return replace(options, column_types=(*others, (name, kind)))


def _units(name: str, numbers: Numbers) -> Iterator[Note]:
    signs = [unit for unit in numbers.units if unit]
    if len(signs) > 1 or (signs in (["%"], ["‰"]) and "" in numbers.units):
        kinds = listing(unit or "no sign" for unit in numbers.units)
        yield Note(f"{name} mixes numbers with {kinds}. Nothing was converted.", warning=True)
    elif signs == ["%"]:
        yield Note(f"{name} is in percent: 12% was read as 12.")


def _stray_marks(name: str, column: Column, numbers: Numbers, rows: Ints) -> Iterator[Note]:
    if len(numbers.marks) > 1:
        points = np.isnan(numbers.comma) & numbers.readable
        commas = np.isnan(numbers.point) & numbers.readable
        rarer = _cells_at(column, min(commas, points, key=np.count_nonzero), rows)
        yield Note(f"{name} mixes decimal points and decimal commas: see {rarer}.", warning=True)
    elif numbers.marks and numbers.ambiguous.any():
        # 1,204 among 1.1 and 1.35 is more likely a slip of the finger than a thousand.
        sizes = np.abs(column.values)
        grouped = numbers.ambiguous & (sizes >= 1000)
        if grouped.any() and not (sizes[~grouped] >= 100).any():
            text = f"In {name}, a thousands mark may be meant as a decimal mark: see "
            yield Note(f"{text}{_cells_at(column, grouped, rows)}.", warning=True)


def _accountants_signs(name: str, column: Column, rows: Ints) -> Iterator[Note]:
    """Brackets can also mark an estimate, and a trailing dash an open range."""
    odd = column.values < 0
    odd[odd] = [cell[-1] in ")-" for cell in column.cells[odd].tolist()]
    if odd.any():
        yield Note(f"Read as negative in {name}: {_cells_at(column, odd, rows)}.", warning=True)


def _bare_dashes(name: str, column: Column, numbers: Numbers, rows: Ints) -> Iterator[Note]:
    """In accounts a dash is 0, but without a currency sign nothing proves it."""
    dashes = column.missing & np.isin(column.cells, ["-", "–"])
    if not dashes.any() or (column.values == 0).any():
        return
    if set(numbers.units) - {"", "%", "‰"} or np.strings.endswith(column.cells, ")").any():
        text = f"Read as missing in {name}: {_cells_at(column, dashes, rows)}. "
        yield Note(text + "If a dash means zero, as it does in accounts, replace it with 0.", True)


def _days_or_years(name: str, column: Column) -> Iterator[Note]:
    """Jan-24 is a month, unless Jan-25 follows it."""
    cells = column.cells[~column.missing][:_LABELS_SEEN].tolist()
    found = [re.fullmatch(r"([^\W\d]{3,})[-/]([0-3]\d)", cell) for cell in dict.fromkeys(cells)]
    months = [match[1] for match in found if match]
    if 2 * sum(a == b for a, b in pairwise(months)) > len(found):
        yield Note(
            f"In {name}, a cell such as {quote(cells[0])} was read as a month and its year. "
            "If it is a month and its day, add the year.",
            warning=True,
        )


def _short_years(name: str, column: Column, rows: Ints) -> Iterator[Note]:
    """A birthday in '45 is read as 2045."""
    late = column.values > np.datetime64("today")
    late[late] = [not re.search(r"\d{4}", cell) for cell in column.cells[late].tolist()]
    if late.any():
        text = f"In {name}, a year of two digits was read as a future one: see "
        yield Note(f"{text}{_cells_at(column, late, rows)}. If it is past, write it in full.", True)


def _disagreeing_marks(columns: dict[str, Column]) -> Iterator[Note]:
    points, commas = (
        [name for name, c in columns.items() if c.numbers and c.numbers.marks == {mark}]
        for mark in ".,"
    )
    if points and commas:
        text = f"Decimals have a point in {listing(points)}, but a comma in {listing(commas)}."
        yield Note(text, warning=True)


def _almost_numbers(name: str, column: Column, options: ReadOptions) -> Iterator[Note]:
    cells = column.cells[np.flatnonzero(~column.missing)[:100]].tolist()
    words = [cell for cell in cells if not parse_numeral(cell)]
    if not words:
        return
    text = f"{name} was read as text, because cells such as {quote(words[0])} are not numbers."
    if 4 * len(words) <= 3 * len(cells):
        yield Note(text, True, _retyped(options, name, "number"), f"Read {name} as numbers")
    elif all(map(_STARTS_AS_NUMBER.fullmatch, words)):
        yield Note(text)

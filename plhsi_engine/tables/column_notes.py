"""What the user should know about the cells of each column."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from plhsi_engine.tables.cells import is_missing
from plhsi_engine.tables.columns import Column
from plhsi_engine.tables.grid import Floats, Mask, Positions
from plhsi_engine.tables.notes import Note, listing, numbered, quote
from plhsi_engine.tables.number_columns import Numbers
from plhsi_engine.tables.options import ReadOptions
from plhsi_engine.tables.table import KIND_NAMES, same_name

_NINES = [10.0**digits - 1 for digits in range(2, 10)] + [99.9, 99.99, 999.9, 999.99, 9999.9]
_USUAL_CODES = np.array([*_NINES, *(-code for code in _NINES), -999.25, -888, -8888, -32768])
_STARTS_AS_NUMBER = re.compile(r"[-<>≤≥~]?\s?\d+([.,:]\d+)*(\s?[^\s\d]{1,8})?")
_SHOWN = 5


def notes_on_columns(
    columns: dict[str, Column], rows: Positions, options: ReadOptions
) -> Iterator[Note]:
    """`rows` holds the number of each row."""
    chosen = {
        name for name in columns for given, _ in options.column_types if same_name(name, given)
    }
    for name, column in columns.items():
        yield from _unread_cells(name, column, rows, options)
        if column.numbers:
            yield from _units(name, column.numbers)
            yield from _stray_marks(name, column, column.numbers, rows)
        elif column.kind == "text" and name not in chosen:
            yield from _almost_numbers(name, column)
    yield from _suspected_codes(columns, rows, options)
    yield from _applied_codes(columns, rows)


def _cells_at(column: Column, where: Mask, rows: Positions) -> str:
    positions = np.flatnonzero(where)
    shown = [f"{quote(str(column.cells[i]))} in row {rows[i]}" for i in positions[:_SHOWN]]
    return listing(shown, total=len(positions))


def _unread_cells(
    name: str, column: Column, rows: Positions, options: ReadOptions
) -> Iterator[Note]:
    if column.unread.any():
        text = (
            f"{name} holds {_cells_at(column, column.unread, rows)}. A cell that is not "
            f"{KIND_NAMES[column.kind]} leaves its row out of any analysis that uses {name}."
        )
        others = tuple(pair for pair in options.column_types if not same_name(pair[0], name))
        fix = replace(options, column_types=(*others, (name, "text")))
        yield Note(text, True, fix, f"Read {name} as text")


def _units(name: str, numbers: Numbers) -> Iterator[Note]:
    signs = [unit for unit in numbers.units if unit]
    if len(signs) > 1 or (signs in (["%"], ["‰"]) and "" in numbers.units):
        kinds = listing(unit or "no sign" for unit in numbers.units)
        yield Note(f"{name} mixes numbers with {kinds}. Nothing was converted.", warning=True)
    elif signs == ["%"]:
        yield Note(f"{name} is in percent: 12% was read as 12.")


def _stray_marks(name: str, column: Column, numbers: Numbers, rows: Positions) -> Iterator[Note]:
    if len(numbers.marks) > 1:
        points = np.isnan(numbers.comma) & numbers.readable
        commas = np.isnan(numbers.point) & numbers.readable
        rarer = _cells_at(column, min(commas, points, key=np.count_nonzero), rows)
        yield Note(f"{name} mixes decimal points and decimal commas: see {rarer}.", warning=True)
    elif numbers.marks:
        # 1,204 among 1.1 and 1.35 is more likely a slip of the finger than a thousand.
        sizes = np.abs(column.values)
        grouped = numbers.ambiguous & (sizes >= 1000)
        if grouped.any() and not (sizes[~grouped] >= 100).any():
            text = f"In {name}, a thousands mark may be meant as a decimal mark: see "
            yield Note(f"{text}{_cells_at(column, grouped, rows)}.", warning=True)


def _almost_numbers(name: str, column: Column) -> Iterator[Note]:
    cells = column.cells[np.flatnonzero(~column.missing)[:100]].tolist()
    alike = [cell for cell in cells if _STARTS_AS_NUMBER.fullmatch(cell)]
    if 2 * len(alike) > len(cells):
        example = quote(max(alike, key=len))
        yield Note(f"{name} was read as text, because cells such as {example} are not numbers.")


def _suspected_codes(
    columns: dict[str, Column], rows: Positions, options: ReadOptions
) -> Iterator[Note]:
    places = defaultdict(list)
    for name, column in columns.items():
        for code in _far_codes(column.values) if column.numbers else []:
            where = numbered("row", rows[column.values == code].tolist())
            places[f"{code:.15g}"].append(f"{name} ({where})")
    for text, found in places.items():
        yield Note(
            f"{text} in {listing(found)} looks like a code for missing, but was read as a number.",
            warning=True,
            fix=replace(options, missing=(*options.missing, text)),
            fix_label=f"Treat {text} as missing",
        )


def _far_codes(values: Floats) -> list[float]:
    """The usual codes that lie well apart from the column's other values."""
    is_code = np.isin(values, _USUAL_CODES)
    rest = values[~is_code & ~np.isnan(values)]
    if not is_code.any() or not len(rest):
        return []
    low, high = float(rest.min()), float(rest.max())
    spread = high - low

    def is_far(code: float) -> bool:
        # 99 is an ordinary number too, so it must stand out more than 9999.
        margin = spread if abs(code) < 100 else spread / 4
        return code < 0 <= low or not low - margin <= code <= high + margin

    return list(filter(is_far, np.unique(values[is_code]).tolist()))


def _applied_codes(columns: dict[str, Column], rows: Positions) -> Iterator[Note]:
    """A code applies to every column, so say which cells it took."""
    places = []
    for name, column in columns.items():
        if column.numbers:
            gaps = np.flatnonzero(column.missing)
            coded = gaps[[not is_missing(cell) for cell in column.cells[gaps].tolist()]]
            places += [f"{name} ({numbered('row', rows[coded].tolist())})"] * bool(len(coded))
    if places:
        yield Note(f"Codes for missing were found in {listing(places)}.")

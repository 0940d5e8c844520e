"""A column's cells as numbers, and the choice of the decimal mark."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np

from plhsi_engine.tables.grid import Cells, Floats, Mask
from plhsi_engine.tables.notes import Note, listing, quote
from plhsi_engine.tables.numerals import Numeral, parse_numeral
from plhsi_engine.tables.options import Mark, ReadOptions

MARK_NAMES = {".": "point", ",": "comma"}

_NO_NUMERAL = Numeral(np.nan, np.nan)
_PLAIN = {mark: re.compile(rf"[0-9eE+\-{mark}\n]*") for mark in MARK_NAMES}
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


@dataclass(frozen=True, eq=False)
class Numbers:
    """Both readings of a column; NaN where a cell has none."""

    point: Floats
    comma: Floats
    marks: frozenset[Mark]  # the decimal marks that some cell proves, as 2.5 does
    units: Counter[str] = field(default_factory=Counter)

    @property
    def readable(self) -> Mask:
        return ~(np.isnan(self.point) & np.isnan(self.comma))

    @property
    def ambiguous(self) -> Mask:
        """The cells with two different readings, as 1,204 has."""
        return (self.point < self.comma) | (self.point > self.comma)

    def values(self, file_mark: Mark) -> Floats:
        """The column's own mark counts first, and that of the file if it has none."""
        mark = next(iter(self.marks)) if len(self.marks) == 1 else file_mark
        first, second = (self.point, self.comma) if mark == "." else (self.comma, self.point)
        return np.where(np.isnan(first), second, first)


def scan_numbers(cells: list[str], stored: Mask) -> Numbers:
    """Read each cell both ways. `stored` marks those that a workbook holds as numbers."""
    if plain := _scan_plain(cells, stored):
        return plain
    point, comma = np.full((2, len(cells)), np.nan)
    units: Counter[str] = Counter()
    known = {cell: parse_numeral(cell) or _NO_NUMERAL for cell in set(cells)}
    for i, (cell, is_stored) in enumerate(zip(cells, stored.tolist(), strict=True)):
        numeral = known[cell]
        if numeral is not _NO_NUMERAL:
            point[i] = numeral.point
            comma[i] = numeral.point if is_stored else numeral.comma
            units[numeral.unit] += 1
    proofs: dict[Mark, Mask] = {
        ".": np.isnan(comma) & ~np.isnan(point),
        ",": np.isnan(point) & ~np.isnan(comma),
    }
    return Numbers(point, comma, frozenset(m for m in proofs if proofs[m].any()), units)


def _scan_plain(cells: list[str], stored: Mask) -> Numbers | None:
    """The fast path, for a column of bare numbers that can be read in one way only."""
    usual_gaps = {"": "nan", "NA": "nan"}
    text = "\n".join(cells)
    mark: Mark = "," if "," in text else "."
    if not _PLAIN[mark].fullmatch(text.replace("NA", "")) or (mark == "," and stored.any()):
        return None
    pointed = cells if mark == "." else [cell.replace(",", ".") for cell in cells]
    try:
        values = np.array(list(map(float, map(usual_gaps.get, pointed, pointed))))
    except ValueError:
        return None
    values[np.isinf(values)] = np.nan
    if mark not in text or (stored | np.isnan(values)).all():
        return Numbers(values, values, frozenset())
    if stored.any() or all(_GROUPED.fullmatch(cell) for cell in cells if mark in cell):
        return None
    return Numbers(values, values, frozenset({mark}))


def choose_decimal(
    columns: dict[str, tuple[Cells, Numbers]], separator: str | None, options: ReadOptions
) -> tuple[Mark, list[Note]]:
    """The file's decimal mark, for the columns that do not show their own."""
    if options.decimal:
        return options.decimal, []
    votes = Counter(mark for _, numbers in columns.values() for mark in numbers.marks)
    undecided = {
        name: (cells, numbers)
        for name, (cells, numbers) in columns.items()
        if len(numbers.marks) != 1 and numbers.ambiguous.any()
    }
    if not undecided or len(votes) == 1:
        return ("," if votes[","] > votes["."] else "."), []
    cells, numbers = next(iter(undecided.values()))
    position = int(numbers.ambiguous.argmax())
    example = str(cells[position])
    written: Mark = "," if "," in example else "."
    all_points = not any("," in str(c[n.ambiguous.argmax()]) for c, n in undecided.values())
    if separator in (",", " ", "  ") and all_points and not votes:
        return ".", []
    mark = _likelier_mark(written, numbers, separator)
    if votes[","] != votes["."]:
        mark = votes.most_common(1)[0][0]
    taken, other = numbers.values(mark)[position], numbers.values(_other(mark))[position]
    text = (
        f"In {listing(undecided)}, a cell such as {quote(example)} could be {taken:.15g} or "
        f"{other:.15g}. It was read as {taken:.15g}."
    )
    fix = replace(options, decimal=_other(mark))
    return mark, [Note(text, True, fix, f"Read {example} as {other:.15g}")]


def _likelier_mark(written: Mark, numbers: Numbers, separator: str | None) -> Mark:
    unmarked = np.abs(numbers.point[numbers.point == numbers.comma])
    if (unmarked >= 1000).any():  # 2500 shows that thousands get no mark
        return written
    if (unmarked >= 100).any():  # 650 beside 2,500
        return _other(written)
    return written if separator == ";" else "."


def _other(mark: Mark) -> Mark:
    return "," if mark == "." else "."

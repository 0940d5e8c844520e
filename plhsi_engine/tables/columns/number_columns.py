"""A column's cells as numbers, and the choice of the decimal mark."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from ...common.arrays import Floats, Mask
from ..grid import Cells
from ..notes import Note, listing, quote
from ..read_options import Mark, ReadOptions
from .numerals import parse_numerals


@dataclass(frozen=True, eq=False)
class Numbers:
    """Both readings of a column; NaN where a cell has none."""

    point: Floats
    comma: Floats
    marks: frozenset[Mark]  # the decimal marks that some cell proves, as 2.5 does
    units: Counter[str]

    @property
    def readable(self) -> Mask:
        if self.point is self.comma:
            return ~np.isnan(self.point)
        return ~(np.isnan(self.point) & np.isnan(self.comma))

    @property
    def ambiguous(self) -> Mask:
        """The cells with two different readings, as 1,204 has."""
        return (self.point < self.comma) | (self.point > self.comma)

    def values(self, file_mark: Mark) -> Floats:
        """The column's own mark counts first, and that of the file if it has none."""
        if self.point is self.comma:
            return self.point.copy()
        mark = next(iter(self.marks)) if len(self.marks) == 1 else file_mark
        first, second = (self.point, self.comma) if mark == "." else (self.comma, self.point)
        return np.where(np.isnan(first), second, first)


def scan_numbers(cells: list[str], stored: Mask) -> Numbers:
    """Read each cell both ways. `stored` marks those that a workbook holds as numbers."""
    point, comma, units = parse_numerals(cells)
    comma[stored] = point[stored]
    proofs: dict[Mark, Mask] = {
        ".": np.isnan(comma) & ~np.isnan(point),
        ",": np.isnan(point) & ~np.isnan(comma),
    }
    return Numbers(point, comma, frozenset(m for m in proofs if proofs[m].any()), units)


def choose_decimal(
    columns: dict[str, tuple[Cells, Numbers]], separator: str | None, options: ReadOptions
) -> tuple[Mark, list[Note]]:
    """The file's decimal mark, for the columns that do not show their own."""
    if options.decimal:
        return options.decimal, []
    votes = Counter(mark for _, numbers in columns.values() for mark in numbers.marks)
    majority: Mark = "," if votes[","] > votes["."] else "."
    examples = {
        name: str(cells[numbers.ambiguous.argmax()])
        for name, (cells, numbers) in columns.items()
        if len(numbers.marks) != 1 and numbers.ambiguous.any()
    }
    if not examples or _is_settled(set(votes), "".join(examples.values()), separator):
        return majority, []
    name, example = next(iter(examples.items()))
    numbers = columns[name][1]
    mark = majority if votes[","] != votes["."] else _likelier_mark(example, numbers, separator)
    taken, other = (f"{numbers.values(m)[numbers.ambiguous][0]:.15g}" for m in (mark, _other(mark)))
    text = (
        f"In {listing(examples)}, a cell such as {quote(example)} could be {taken} or {other}. "
        f"It was read as {taken}."
    )
    fix = replace(options, decimal=_other(mark))
    return mark, [Note(text, True, fix, f"Read {example} as {other}")]


def _is_settled(shown: set[Mark], examples: str, separator: str | None) -> bool:
    """Whether the marks that other columns show, and the separator, leave no doubt."""
    if separator == "," and "," in shown:
        return shown == {","} and "." not in examples
    if separator == ";" and "." in shown:
        return shown == {"."} and "," not in examples
    if shown:
        return len(shown) == 1
    return separator in (",", " ", "  ") and "," not in examples


def _likelier_mark(example: str, numbers: Numbers, separator: str | None) -> Mark:
    written: Mark = "," if "," in example else "."
    unmarked = np.abs(numbers.point[numbers.point == numbers.comma])
    if (unmarked >= 1000).any():  # 2500 shows that thousands get no mark
        return written
    if (unmarked >= 100).any():  # 650 beside 2,500
        return _other(written)
    return written if separator == ";" else "."


def _other(mark: Mark) -> Mark:
    return "," if mark == "." else "."

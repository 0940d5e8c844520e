"""A column's cells as numbers, and the choice of the decimal mark."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Floats, Mask
from .grid import Cells
from .notes import Note, listing, quote
from .numerals import Numeral, parse_numeral
from .options import Mark, ReadOptions

_NO_NUMERAL = Numeral(np.nan, np.nan)
_USUAL_GAPS = {"": "nan", "NA": "nan"}
_WHOLE_OR_GROUPED = re.compile(r"(?:(?:[-+]?[1-9]\d{0,2}[.,]\d{3}|[^.,\n]*)\n)*+")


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
    """The fast path, for a column of bare numbers with at most one kind of mark."""
    text = "\n".join(cells) + "\n"
    mark: Mark = "," if "," in text else "."
    # float() alone would also take "inf" and "1_000".
    is_bare = not text.encode().translate(None, b"0123456789eE+-NA\n" + mark.encode())
    if not is_bare or (mark == "," and stored.any()):
        return None
    pointed = cells if mark == "." else [cell.replace(",", ".") for cell in cells]
    if "\n\n" in f"\n{text}" or "N" in text:
        pointed = [_USUAL_GAPS.get(cell, cell) for cell in pointed]
    try:
        values = np.fromiter(map(float, pointed), float, len(pointed))
    except ValueError:
        return None
    values[np.isinf(values)] = np.nan
    if mark not in text or (stored | np.isnan(values)).all():
        return Numbers(values, values, frozenset())
    if stored.any():
        return None
    if not _WHOLE_OR_GROUPED.fullmatch(text):
        return Numbers(values, values, frozenset({mark}))
    whole = values.copy()
    marked = np.array([mark in cell for cell in cells])
    whole[marked] = np.round(values[marked] * 1000)
    point, comma = (values, whole) if mark == "." else (whole, values)
    return Numbers(point, comma, frozenset())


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

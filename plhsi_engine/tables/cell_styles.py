"""How a column writes its numbers: marks, decimals, and what stands around the digits."""

import re
from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from .columns.numerals import parse_numeral
from .read_options import Mark
from .table import Table

# A cell with the number that was read from it.
Example = tuple[str, float]

_MOST_EXAMPLES = 500
_DIGITS = re.compile(r"[.,]?\d(?:[\d.,'’\s]*\d)?(?:[eE][-+]?\d+)?")
_INDIAN = re.compile(r"\d,\d\d,\d{3}")


class _Pieces(NamedTuple):
    """A cell taken apart: "$1,204.50" has "$", "1,204", ".", "50" and nothing after."""

    before: str
    whole: str
    mark: str
    decimals: str
    exponent: str
    after: str


def examples_of(table: Table, name: str) -> list[Example]:
    """Cells from all over a column of numbers, with their values."""
    values = table.frame[name].to_numpy(float)
    positions = np.flatnonzero(~np.isnan(values))
    positions = positions[:: len(positions) // _MOST_EXAMPLES + 1]
    cells = table.cells[name][positions].tolist()
    return list(zip(cells, values[positions].tolist(), strict=True))


@dataclass(frozen=True)
class NumberStyle:
    """What most cells of a column have in common."""

    mark: str  # the decimal one
    shows_mark: bool  # whether any cell has it
    thousands: str  # their mark, if they have one
    is_indian: bool  # 12,34,567
    least_whole_digits: int  # 3 for 007
    least_decimals: int
    exponent_letter: str  # if most cells have an exponent
    positive: tuple[str, str]  # what stands before the digits, and after them
    negative: tuple[str, str]

    def write(self, value: float) -> str:
        """The value in this style. Zeros are added, but it is never rounded to fit."""
        size, exponent = Decimal(f"{abs(value):.15g}"), ""
        if self.exponent_letter:
            exponent = f"{self.exponent_letter}{size.adjusted():+03}"
            size = size.scaleb(-size.adjusted()).normalize()
        whole, _, decimals = f"{size:f}".partition(".")
        digits = self._grouped(whole.zfill(self.least_whole_digits))
        if decimals := decimals.ljust(self.least_decimals, "0"):
            digits += self.mark + decimals
        before, after = self.negative if value < 0 else self.positive
        return before + digits + exponent + after

    def _grouped(self, whole: str) -> str:
        places = r"\B(?=(?:\d\d)*\d{3}$)" if self.is_indian else r"\B(?=(?:\d{3})+$)"
        return re.sub(places, self.thousands, whole)


def number_style(examples: list[Example], file_mark: Mark) -> NumberStyle:
    """Learnt from the cells whose digits are their value, so not from one in another unit."""
    signed = [(found, x < 0) for cell, x in examples if (found := _take_apart(cell, abs(x)))]
    cells = [found for found, _ in signed]
    thousands = _commonest(re.findall(r"\D", "".join(cell.whole for cell in cells)), "")
    marks = [cell.mark for cell in cells if cell.mark]
    letters = [cell.exponent[0] for cell in cells if cell.exponent]
    padded = [len(cell.whole) for cell in cells if re.fullmatch(r"0\d+", cell.whole)]
    positive, negative = _surroundings(signed)
    return NumberStyle(
        mark=_commonest(marks, {".": ",", ",": "."}.get(thousands, file_mark)),
        shows_mark=bool(marks),
        thousands=thousands,
        is_indian=any(_INDIAN.search(cell.whole) for cell in cells),
        least_whole_digits=min(padded, default=1),
        least_decimals=_usual_decimals(cells),
        exponent_letter=letters[0] if 2 * len(letters) > len(cells) else "",
        positive=positive,
        negative=negative,
    )


def _take_apart(cell: str, size: float) -> _Pieces | None:
    """None unless the cell's first digits, with one decimal mark or the other, are `size`."""
    found = _DIGITS.search(cell)
    numeral = found and parse_numeral(found[0])
    if not found or not numeral or size not in (numeral.point, numeral.comma):
        return None
    digits, exponent = re.split(r"(?=[eE]|$)", found[0], maxsplit=1)
    whole, mark, decimals = digits.partition("." if size == numeral.point else ",")
    return _Pieces(cell[: found.start()], whole, mark, decimals, exponent, cell[found.end() :])


def _usual_decimals(cells: list[_Pieces]) -> int:
    """As many as most cells have, if the column fills them up with zeros or never varies."""
    counts = [len(cell.decimals) for cell in cells]
    usual = max(set(counts), key=counts.count, default=0)
    is_padded = any(cell.decimals.endswith("0") and len(cell.decimals) == usual for cell in cells)
    return usual if is_padded else min(counts, default=0)


def _surroundings(signed: list[tuple[_Pieces, bool]]) -> tuple[tuple[str, str], tuple[str, str]]:
    """What stands around a positive number, and around a negative one."""
    positives = Counter((cell.before, cell.after) for cell, is_below in signed if not is_below)
    negatives = Counter((cell.before, cell.after) for cell, is_below in signed if is_below)
    if positives:
        before, after = positives.most_common(1)[0][0]
    else:
        around = negatives.most_common(1)[0][0] if negatives else ("", "")
        before, after = re.sub(r"[-−–(]", "", around[0]), re.sub(r"^-|\)$", "", around[1])
    if negatives:
        return (before, after), negatives.most_common(1)[0][0]
    opening = '="' if before.startswith('="') else ""  # the sign belongs inside a wrapping
    return (before, after), (opening + "-" + before.removeprefix(opening).lstrip("+"), after)


def _commonest(texts: list[str], default: str) -> str:
    return Counter(texts).most_common(1)[0][0] if texts else default

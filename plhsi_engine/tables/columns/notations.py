"""Columns whose cells hold more than a number: 5 mg, 99 / 150, 1:31:31, $ - or 25.0 b."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

from .durations import count_times, parse_time
from .numerals import is_accounting_zero, parse_numeral
from .unit_suffixes import base_unit, is_known_unit, split_unit

# The flags of statistical offices, such as p for provisional, and a printer's marks.
_FOOTNOTED = re.compile(
    r"(.{0,40}?\d%?)(?: ?(?:\*{1,3}|[†‡§]|\[\w{1,3}\]|\([a-z]{1,2}\))"
    r"|(?: |(?<=[.,]\d)|(?<=[.,]\d\d))(?:[abcefpruzEPR]|[bde][depu]{1,2}))"
)
_OUT_OF = re.compile(
    r"(-?\d{1,9}(?:[.,]\d{1,9})?) ?(?:/|out of|of|von|sur) ?([1-9]\d{0,8}(?:[.,]\d+)?)"
)
_MIXED = re.compile(
    r"(-?)(?:(\d{1,9})[ -])?(\d\d?)[/⁄](2|3|4|8|16|32|64)|(-?)(\d{0,9}) ?([¼½¾⅓⅔⅛⅜⅝⅞])"
)
_NO_NUMBER = "x"

T = TypeVar("T")


@dataclass(frozen=True)
class Notation:
    """How some cells were read. `wording` has places for `{name}` and `{cells}`."""

    wording: str
    positions: list[int]
    warning: bool = False


@dataclass
class Rewriting:
    """By position: a cell's bare number, or its value, and the factor that converts its unit."""

    numerals: dict[int, str] = field(default_factory=dict)
    values: dict[int, float] = field(default_factory=dict)
    factors: dict[int, float] = field(default_factory=dict)
    notations: list[Notation] = field(default_factory=list)

    def __len__(self) -> int:
        return sum(cell != _NO_NUMBER for cell in self.numerals.values()) + len(self.values)


def notation_of(cell: str) -> str | None:
    """Which of these ways a cell may be written in. Its column decides whether it is."""
    if ":" in cell or cell.startswith("P"):
        return "time" if parse_time(cell) else None
    if _OUT_OF.fullmatch(cell) or _MIXED.fullmatch(cell):
        return "fraction"
    return "unit" if split_unit(cell) or parse_time(cell) else None


def without_footnote(cell: str) -> str:
    match = _FOOTNOTED.fullmatch(cell)
    return match[1] if match and parse_numeral(match[1]) else cell


def rewrite(cells: dict[int, str], bare: list[int], insist: bool) -> Rewriting:
    """Read the `cells` that are no plain numbers. `bare` holds the positions of those that are.

    A notation counts if most of the column has it. With `insist`, the likeliest always counts.
    """
    zeros = [i for i, cell in cells.items() if is_accounting_zero(cell)]
    stripped = _each(cells, without_footnote)
    marked = {i: cell for i, cell in stripped.items() if cell != cells[i]}
    mixed = mixed_numbers(cells)
    small = Rewriting(marked, dict.fromkeys(zeros, 0.0) | mixed)
    if zeros:
        wording = "In {name}, an accountant's dash was read as 0: {cells}."
        small.notations.append(Notation(wording, zeros))
    if marked:
        wording = "In {name}, a mark after a number was taken for a footnote and ignored: {cells}."
        small.notations.append(Notation(wording, list(marked), warning=True))
    half = (len(cells) + len(bare)) / 2
    if len(bare) + len(mixed) > half:
        return small
    ways = [_times(cells, bare), _scores(cells), _measures(cells, bare)]
    if (best := max(ways, key=len)) and len(best) > max(half, len(small)):
        return best
    if not insist or len(bare) + len(small) > half:
        return small
    return max([small, *ways, _ratios(cells, bare)], key=len)


def _each(cells: dict[int, str], parse: Callable[[str], T | None]) -> dict[int, T]:
    """What `parse` makes of each cell, where it makes anything."""
    known = {cell: parse(cell) for cell in set(cells.values())}
    return {i: found for i, cell in cells.items() if (found := known[cell]) is not None}


def _times(cells: dict[int, str], bare: list[int]) -> Rewriting:
    times = _each(cells, parse_time)
    written = [cells[i] for i in times]
    # Dilutions such as 1:20, 1:40 and 1:80 are no times.
    ratios = sum(bool(re.fullmatch(r"\d+:\d+", cells[i])) for i in cells.keys() - times.keys())
    if not times or ratios > len(times) / 5:
        return Rewriting()
    if all(time.is_single for time in times.values()):
        units = {found[1] for found in map(split_unit, set(written)) if found}
        if len(units) < 2 or "m" in units:
            return Rewriting()
    values, unit, passes_midnight = count_times(written, list(times.values()))
    wording = f"{{name}} holds times, counted in {unit}: {{cells}} was read as {values[0]:.15g}."
    if passes_midnight:
        wording += " Times after midnight count as the next day's."
    return Rewriting(
        dict.fromkeys(bare, _NO_NUMBER),  # 45 among 1:02:09 could be in any unit
        dict(zip(times, values.tolist(), strict=True)),
        notations=[Notation(wording, [min(times)])],
    )


def _number(digits: str) -> float:
    return float(digits.replace(",", "."))


def _scores(cells: dict[int, str]) -> Rewriting:
    """Out of one total, which tells them from blood pressures and from seasons such as 2019/20."""
    found = _each(cells, _OUT_OF.fullmatch)
    totals = {_number(match[2]) for match in found.values()}
    if len(totals) != 1:
        return Rewriting()
    total, values = totals.pop(), {i: _number(match[1]) for i, match in found.items()}
    if 2 * sum(value > total for value in values.values()) > len(values):
        return Rewriting()
    first = min(values)
    wording = f"{{name}} holds scores out of {total:g}: {{cells}} was read as {values[first]:g}."
    return Rewriting(values=values, notations=[Notation(wording, [first])])


def _ratios(cells: dict[int, str], bare: list[int]) -> Rewriting:
    found = _each(cells, _OUT_OF.fullmatch)
    values = {i: _number(match[1]) / _number(match[2]) for i, match in found.items()}
    wording = "{name} holds fractions, which were divided out: {cells}."
    notations = [Notation(wording, list(values)[:1])]
    return Rewriting(dict.fromkeys(bare, _NO_NUMBER), values, notations=notations)


def mixed_numbers(cells: dict[int, str]) -> dict[int, float]:
    """2 1/2 or 2½. Then 3/4 is one too, though alone it may be a score or a day."""
    values, is_sure = {}, False
    for i, match in _each(cells, _MIXED.fullmatch).items():
        minus, whole, above, below, sign, count, glyph = match.groups("")
        fraction = unicodedata.numeric(glyph) if glyph else int(above) / int(below)
        if fraction < 1:
            size = int(whole or count or 0) + fraction
            values[i] = math.copysign(size, -1 if minus or sign else 1)
            is_sure = is_sure or bool(whole or glyph)
    return values if is_sure else {}


def _measures(cells: dict[int, str], bare: list[int]) -> Rewriting:
    """In the commonest unit. Another metric prefix is converted, and any other unit left unread."""
    found = _each(cells, split_unit)
    counts = Counter(unit for _, unit in found.values())
    if not counts:
        return Rewriting()
    unit = counts.most_common(1)[0][0]
    if not is_known_unit(unit) and _FOOTNOTED.fullmatch(f"1 {unit}"):
        return Rewriting()
    base, size = base_unit(unit)
    sizes = {other: base_unit(other)[1] / size for other in counts if base_unit(other)[0] == base}
    numerals = {i: number for i, (number, other) in found.items() if other in sizes}
    factors = {i: sizes[found[i][1]] for i in numerals if sizes[found[i][1]] != 1}
    shown = unit.replace("{", "{{").replace("}", "}}")
    first = next(i for i in numerals if i not in factors)
    notations = [Notation("{name} was read without the unit that follows, as in {cells}.", [first])]
    if factors:
        notations.append(Notation(f"Converted to {shown} in {{name}}: {{cells}}.", list(factors)))
    if unit in ("k", "K", "M"):  # 950 among 1.2k is not in thousands
        numerals |= dict.fromkeys(bare, _NO_NUMBER)
    elif bare:
        wording = f"In {{name}}, a number with no unit was taken to be in {shown}: {{cells}}."
        notations.append(Notation(wording, bare, warning=True))
    return Rewriting(numerals, factors=factors, notations=notations)

"""Reads a region 𝒵 as other programs print it. The text is only matched, never run."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal

from ..common.errors import InputError
from ..common.formatting import counted, shortened
from ..common.limits import LARGEST
from ..method.intervals import IntervalSet

MOST_CHARACTERS = 200_000

EXAMPLE = "[-1.5, 2.25] ∪ [4, inf)"
_REMEDY = f"Write intervals such as {EXAMPLE}, or two ends on each line."

# Each pattern, in this order, and what takes its place.
_SPELLINGS = {
    r"[−–]": "-",
    r"\A\s*[^\W\d]\w{0,40} *(?:=|<-)": "",  # Z = …
    r"\[, ?\d+\]|^ *\[\d+,\]|^ *\[\[\d+\]\]|^ *\[\d+\](?= )": "",  # The labels that R prints.
    r"\\left|\\right|[\"'$]": "",
    r"\b(?:np|numpy|math|mp)\.": "",
    r"\b(?:float\d*|mpf)\(([^()]*)\)": r"\1",
    r"\\infty|∞|\binfinity\b|\boo\b": "inf",
    r"\b(?:c|list|rbind|array|interval|intervalset|union)\(": "(",
    r"\\cup|[∪⋃|]|\b(?:u|or|and|union)\b": "∪",
    r"\bto\b": " ",
}
_BRACKETS = r"[\[\](){}]"
_NUMBER = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d{1,3})?", re.ASCII)
_INFINITE = re.compile(r"[-+]?inf")

# JSON has no infinity, so programs leave an open end empty.
_OPEN = ("null", "none")


@dataclass(frozen=True)
class PastedRegion:
    """The set that a text spells. `rounding` pairs each finite end with half of its last digit."""

    intervals: IntervalSet
    rounding: tuple[tuple[float, float], ...]


def read_region(text: str) -> PastedRegion:
    """The union of the intervals in the text. They may touch, overlap or come in any order."""
    if len(text) > MOST_CHARACTERS:
        raise InputError(
            f"The text has more than {MOST_CHARACTERS:,} characters. Join the intervals that touch."
        )
    text = text.lower()
    for pattern, replacement in _SPELLINGS.items():
        text = re.sub(pattern, replacement, text, flags=re.MULTILINE)
    # Within brackets a line may end anywhere, as in indented JSON.
    between = f"{_BRACKETS}|∪" if re.search(_BRACKETS, text) else r"[\r\n∪]"
    pairs = [pair for group in re.split(between, text) for pair in _pairs(group)]
    intervals = IntervalSet(map(_interval, pairs))
    if not len(intervals):
        raise InputError(f"The text holds no interval that has a length. {_REMEDY}")
    finite = [word for pair in pairs for word in pair if _NUMBER.fullmatch(word)]
    return PastedRegion(intervals, tuple((float(word), _half_digit(word)) for word in finite))


def _pairs(group: str) -> list[tuple[str, str]]:
    """The ends in one pair of brackets or on one line, two by two."""
    words = re.findall(r"[^\s,;]+", group)
    for word in words:
        _require_end(word)
    quoted = shortened(" ".join(group.split()), 60)
    if len(words) > 2 and re.search(r"\d,\d", group) and re.search(r"[\s;]", group.strip()):
        raise InputError(
            f'"{quoted}" may have commas within its numbers. Write decimals with a point, and '
            "thousands with no mark."
        )
    if len(words) % 2:
        raise InputError(
            f'"{quoted}" has {counted(len(words), "end")}, but each interval has two. {_REMEDY}'
        )
    pairs = list(zip(words[::2], words[1::2], strict=True))
    ends = [end for pair in pairs for end in _interval(pair)]
    if ends != sorted(ends):
        raise InputError(
            f'The ends in "{quoted}" do not rise, so it is unclear which belong together. {_REMEDY}'
        )
    return pairs


def _require_end(word: str) -> None:
    if _NUMBER.fullmatch(word):
        if abs(float(word)) > LARGEST:
            raise InputError(f"{shortened(word, 30)} is too large. Write inf for an open end.")
    elif not _INFINITE.fullmatch(word) and word not in _OPEN:
        raise InputError(f'"{shortened(word, 30)}" is not a number. {_REMEDY}')


def _interval(pair: tuple[str, str]) -> tuple[float, float]:
    low = -math.inf if pair[0] in _OPEN else float(pair[0])
    high = math.inf if pair[1] in _OPEN else float(pair[1])
    if low > high:
        raise InputError(
            f"The interval from {low:g} to {high:g} runs backwards. Put its lower end first, and "
            "write decimals with a point."
        )
    return low, high


def _half_digit(number: str) -> float:
    """The most by which rounding to these digits can have moved the number."""
    return float(Decimal("0.5").scaleb(int(Decimal(number).as_tuple().exponent)))

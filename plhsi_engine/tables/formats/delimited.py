"""Reads a table in text, finding its separator."""

import re
from collections import Counter
from dataclasses import replace

from ...common.errors import InputError
from ..columns.cells import is_value, values_in
from ..file_limits import MAX_LINE_CHARACTERS, check_shape
from ..grid import build_grid
from ..notes import Note, quote
from ..read_options import ReadOptions
from .base import Contents, Format
from .decoding import decode
from .splitting import split

# Each with its weight: blanks separate words and thousands too, so they need more evidence.
_SEPARATORS = {",": 1.0, ";": 1.0, "\t": 1.0, "|": 1.0, " ": 0.8, "  ": 0.79}
_ONE_COLUMN_WEIGHT = 0.9
_UNSPLIT_HEADER_WEIGHT = 0.3

_DECLARATION = re.compile(r'"?sep=([^\w"])"?[,;\t ]*', re.IGNORECASE)
_ONE_QUOTED_CELL = re.compile(r'"(?:[^"]|"")*"')
_SAMPLE_LINES = 300
_SAMPLE_CHARACTERS = 100_000


def _read(content: bytes, options: ReadOptions) -> Contents:
    text, encoding, notes = decode(content, options)
    check_shape(rows=text.count("\n") - 1, columns=1)
    lines = text.split("\n")
    del text
    if max(map(len, lines)) > MAX_LINE_CHARACTERS:
        raise InputError(
            f"The file has a line of more than {MAX_LINE_CHARACTERS:,} characters, which is the "
            "limit. Put each row of the table on a line of its own."
        )
    lines = _unwrapped(lines, options.separator or ",;")
    separator = options.separator
    if declared := _DECLARATION.fullmatch(lines[0]):
        lines[0] = ""
        separator = separator or declared.group(1)
    if separator is None:
        sample = _sample(lines[max((options.header_row or 0) - 1, 0) :])
        separator = max(_SEPARATORS, key=lambda candidate: _score(sample, candidate))
        notes += _doubt_commas(sample, separator, options)
    grid = build_grid(split(lines, separator))
    used = replace(options, sheet=None, encoding=encoding, separator=separator)
    return Contents(grid, used, notes)


def _unwrapped(lines: list[str], separators: str) -> list[str]:
    """Undo a spreadsheet that took each line for one cell, and saved it in quotation marks."""
    if not any(separator in lines[0] for separator in separators):
        return lines
    if all(not line or _ONE_QUOTED_CELL.fullmatch(line) for line in lines):
        return [line[1:-1].replace('""', '"') for line in lines]
    return lines


def _sample(lines: list[str]) -> list[str]:
    sample: list[str] = []
    size = 0
    for line in filter(str.strip, lines):
        sample.append(line)
        size += len(line)
        if len(sample) >= _SAMPLE_LINES or size > _SAMPLE_CHARACTERS:
            break
    return sample


def _score(sample: list[str], separator: str) -> float:
    """The right separator sets the most digits free as numbers or dates, in rows of one width."""
    rows = [row for _, row in split(sample, separator)]
    digits = [sum(map(str.isdigit, "".join(values_in(row)))) for row in rows]
    by_width: Counter[int] = Counter()
    for row, count in zip(rows, digits, strict=True):
        by_width[len(row)] += 1 + 100 * count  # rows without digits only break ties
    if not by_width:
        return 0
    width, score = by_width.most_common(1)[0]
    weight = _SEPARATORS[separator]
    first = next((i for i, row in enumerate(rows) if digits[i] and len(row) == width), 0)
    if width == 1:
        weight *= _ONE_COLUMN_WEIGHT
    elif first and len(rows[first - 1]) == 1:
        weight *= _UNSPLIT_HEADER_WEIGHT
    return weight * score


def _doubt_commas(sample: list[str], separator: str, options: ReadOptions) -> list[Note]:
    """Lines like 12,5 may be two columns or one, unless a header such as x,y says which."""
    if separator != "," or len(sample) < 2:
        return []
    header_is_split = not is_value(sample[0]) and re.search(r",\S", sample[0])
    if header_is_split or not all(re.fullmatch(r"-?\d+,\d+", line) for line in sample[1:]):
        return []
    text = f"Lines such as {quote(sample[1])} were read as two columns, but could be one number."
    fix = replace(options, separator=";", column_types=())
    return [Note(text, True, fix, "Read as one column")]


DELIMITED = Format("CSV, text", lambda content: True, _read)

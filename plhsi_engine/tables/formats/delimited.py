"""Reads a table in text, finding its separator."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, tee

from ...common.errors import InputError
from ..columns.cells import is_value, values_in
from ..file_limits import MAX_LINE_CHARACTERS, MAX_ROWS, check_shape
from ..grid import Grid, build_grid
from ..read_options import ReadOptions
from .aligned_text import split_aligned
from .base import Contents, Format
from .decimal_commas import settle_commas
from .decoding import decode
from .regular_text import regular_grid
from .splitting import split

# Each with its weight: blanks separate words and thousands too, so they need more evidence.
_SEPARATORS = {",": 1.0, ";": 1.0, "\t": 1.0, "|": 1.0, " ": 0.8, "  ": 0.79}
_ONE_COLUMN_WEIGHT = 0.9
_UNSPLIT_HEADER_WEIGHT = 0.3

_DECLARATION = re.compile(r'"?sep=([^\w"])"?[,;\t ]*', re.IGNORECASE)
_QUOTED = re.compile(r'"(?:[^"]++|"")*+"')
_OPENS_CELL = re.compile(r'(^|[,;\t|]) ?"')
_CLOSES_CELL = re.compile(r'(?:[^"]++|"")*+"($|[,;\t|])')
_LONG_CELL_LINES = 20
_SAMPLE_LINES = 300
_SAMPLE_CHARACTERS = 100_000


def _read(content: bytes, options: ReadOptions) -> Contents:
    text, encoding, notes = decode(content, options)
    text = _unwrapped(text, options.separator or ",;")
    separator = options.separator
    if declared := _DECLARATION.fullmatch(next(_lines(text))):
        text = text[declared.end() :]
        separator = separator or declared.group(1)
    if separator is None:
        skipped = min(max((options.header_row or 0) - 1, 0), MAX_ROWS)
        sample = _sample(islice(_lines(text), skipped, MAX_ROWS + 1))
        separator, doubts = settle_commas(sample, _guess_separator(sample), options)
        notes += doubts
    grid = regular_grid(text, separator, content) or _any_grid(text, separator)
    used = replace(options, sheet=None, encoding=encoding, separator=separator)
    return Contents(grid, used, notes)


def _any_grid(text: str, separator: str) -> Grid:
    check_shape(rows=text.count("\n") - 1, columns=1)
    lines = text.split("\n")
    _check_length(max(lines, key=len))
    aligned = split_aligned(lines, separator) if " " in separator else None
    return build_grid(aligned or split(lines, separator))


def _lines(text: str) -> Iterator[str]:
    """One by one, since the guesses need only the first."""
    start = 0
    while (end := text.find("\n", start)) >= 0:
        yield _check_length(text[start:end])
        start = end + 1
    yield _check_length(text[start:])


def _check_length(line: str) -> str:
    if len(line) > MAX_LINE_CHARACTERS:
        raise InputError(
            f"The file has a line of more than {MAX_LINE_CHARACTERS:,} characters, which is the "
            "limit. Put each row of the table on a line of its own."
        )
    return line


def _unwrapped(text: str, separators: str) -> str:
    """Undo a spreadsheet that took each line for one cell, and saved it in quotation marks."""
    first = next(_lines(text))
    if not any(separator in first for separator in separators):
        return text
    if all(not line or _QUOTED.fullmatch(line) for line in _lines(text)):
        return "\n".join(line[1:-1].replace('""', '"') for line in _lines(text))
    return text


def _sample(lines: Iterator[str]) -> list[str]:
    """The first lines that hold anything. A long quoted cell is cut, or it could be all of them."""
    sample: list[str] = []
    size = 0
    ahead: Iterator[str] = filter(str.strip, lines)
    while len(sample) < _SAMPLE_LINES and size <= _SAMPLE_CHARACTERS and (line := next(ahead, "")):
        if _is_left_open(line) and not (sample and _is_left_open(sample[-1])):
            ahead, search = tee(ahead)
            ends = ((k, end) for k, end in enumerate(search, 1) if end.count('"') % 2)
            count, end = next(ends, (0, ""))
            if count > _LONG_CELL_LINES and _CLOSES_CELL.match(end):
                line += next(islice(ahead, count - 1, None))
        sample.append(_QUOTED.sub(lambda cell: cell[0] if len(cell[0]) < 1000 else '"x"', line))
        size += len(sample[-1])
    return sample


def _is_left_open(line: str) -> bool:
    return line.count('"') % 2 == 1 and bool(_OPENS_CELL.search(line))


def _guess_separator(sample: list[str]) -> str:
    text = "".join(sample)
    # Those that do not occur all leave one column, so the first stands for the rest.
    absent = [mark for mark in _SEPARATORS if not set(mark.replace(" ", " \t")) & set(text)]
    most = len(sample) + 100 * _count_digits(text)
    best, top = ",", -1.0
    for mark, weight in _SEPARATORS.items():
        could_win = weight * most * (_ONE_COLUMN_WEIGHT if mark in absent else 1) > top
        if could_win and mark not in absent[1:] and (score := _score(sample, mark)) > top:
            best, top = mark, score
    return best


def _count_digits(text: str) -> int:
    if text.isascii():
        return len(text) - len(text.encode().translate(None, b"0123456789"))
    return sum(map(str.isdigit, text))


def _score(sample: list[str], separator: str) -> float:
    """The right separator sets the most digits free as numbers or dates, in rows of one width."""
    rows = [row for _, row in split(sample, separator)]
    digits = [_count_digits("".join(values_in(row))) for row in rows]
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
    if " " in separator and _is_cut_across(sample, rows[len(rows) // 2]):
        return 0
    return weight * score


def _is_cut_across(sample: list[str], cells: list[str]) -> bool:
    """Whether blanks leave a mark inside the cells that divides the header and the rows alike."""
    if all(map(is_value, cells)):
        return False
    for mark in set(",;|") & set("".join(cells)):
        rows = [row for _, row in split(sample, mark)]
        width, count = Counter(map(len, rows)).most_common(1)[0]
        names = next(row for row in rows if len(row) == width)
        has_header = not any(map(is_value, names))
        has_numbers = any(map(is_value, rows[len(rows) // 2]))
        if width > 1 and count >= 0.8 * len(rows) and has_header and has_numbers:
            return True
    return False


DELIMITED = Format("CSV, text", lambda content: True, _read)

"""Splits text whose columns are lined up with blanks by where each cell stands.

Counting cells is not enough there: a name may hold a blank, and an empty cell leaves no trace.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from ..columns.cells import is_value, is_word
from ..grid import Record

_WORD = re.compile(r"\S+")
_PHRASE = re.compile(r"\S+(?: \S+)*")
_NUMBER = re.compile(r"(?<!\S)[-+−(<>$€£]{0,2}[.,]?\d[^\sa-df-zA-DF-Z]*(?!\S)")
_OPENING_QUOTE = re.compile(r'(?<!\S)"')
_COMMENT = re.compile(r"\s*(#|//|[%*] )")
_RULE = re.compile(r"[-=_+ ]*[-=_]{3}[-=_+ ]*")
_LONGEST_LINE = 2_000
_MOST_HEADER_LINES = 2
_SAMPLE_LINES = 200


class _Span(NamedTuple):
    start: int
    end: int

    def overlap(self, other: "_Span") -> int:
        """Negative for the distance between two that do not meet."""
        return min(self.end, other.end) - max(self.start, other.start)


def split_aligned(lines: list[str], separator: str) -> list[Record] | None:
    """The rows, or None if the text is not aligned or a split at blanks does as well."""
    if max(map(len, lines)) > _LONGEST_LINE:
        return None
    lines = [line.expandtabs().rstrip() for line in lines]
    positions = _body(lines)
    body = [lines[i] for i in positions]
    if len(body) < 2 or any(map(_OPENING_QUOTE.search, body)):
        return None
    runs = _occupied(body)
    above = [line for line in lines[: positions[0]] if line and not _RULE.fullmatch(line)]
    if above and above[-1].startswith("# ") and len(above[-1].split()) == len(runs) + 1:
        lines[lines.index(above[-1])] = above[-1] = " " + above[-1][1:]  # NumPy's "# x y"
    # A row of units may stand between the names and the data.
    heads = [line for line in above[-_MOST_HEADER_LINES:] if _claimed(line, runs) > 1]
    heads = heads or [line for line in above[-1:] if len(line.split()) == len(runs)]
    header = max(reversed(heads), key=lambda line: _claimed(line, runs), default="")
    cell = _WORD if separator == " " else _PHRASE
    counts = {len(cell.findall(line)) for line in heads + body}
    # A blank in a name and one in each cell of another column can even out by chance.
    is_even = len(counts) == 1 and (separator != " " or not header or all(_place(header, runs)))
    has_long_title = any(len(cell.findall(line)) > max(counts) for line in above)
    if (is_even and not has_long_title) or not any("  " in line for line in heads + body):
        return None
    is_plain = not header or (is_even and counts == {len(runs)})
    fields = runs if is_plain else _fields(runs, header, body)
    rows = {i: [lines[i][slice(*field)].strip() for field in fields] for i in positions}
    if is_even and counts != {len(fields)}:
        return None
    if len(fields) < 2 or any(_holds_two_values(cell) for row in rows.values() for cell in row):
        return None
    names = _place(header, fields)
    if header and (not all(names[1:]) or any("  " in name for name in names)):
        return None
    return list(_records(lines, rows, fields, heads))


def _body(lines: list[str]) -> list[int]:
    """The lines with numbers, but for those at either end that are unlike the middle ones."""
    body = [i for i, line in enumerate(lines) if _NUMBER.search(line) and not _COMMENT.match(line)]
    middle = [lines[i] for i in body[len(body) // 4 : len(body) - len(body) // 4][:_SAMPLE_LINES]]
    runs = _occupied(middle)
    numeric = [run for run in runs if not any(_has_words(line[slice(*run)]) for line in middle)]

    def is_data(line: str) -> bool:
        """Whether it has numbers, rather than words, where the others do."""
        words = list(_WORD.finditer(line))
        found = [w for w in words if any(_Span(*w.span()).overlap(run) > 0 for run in numeric)]
        texts = sum(_has_words(word.group()) for word in found)
        has_gaps = "  " in line or not all("  " in other for other in middle)
        return 2 * texts < len(found) and (has_gaps or (not texts and len(found) >= len(numeric)))

    first = next((k for k, i in enumerate(body) if is_data(lines[i])), len(body))
    last = next((k for k in reversed(range(first, len(body))) if is_data(lines[body[k]])), -1)
    return body[first : last + 1]


def _has_words(text: str) -> bool:
    return any(map(is_word, text.split()))


def _occupied(lines: list[str]) -> list[_Span]:
    """The runs of positions at which some line has a character."""
    marks = [" "] * max(map(len, lines), default=0)
    for start, end in {word.span() for line in lines for word in _WORD.finditer(line)}:
        marks[start:end] = "x" * (end - start)
    return _spans(_WORD, "".join(marks))


def _spans(pattern: re.Pattern[str], line: str) -> list[_Span]:
    return [_Span(*found.span()) for found in pattern.finditer(line)]


def _claimed(line: str, runs: list[_Span]) -> int:
    """How many columns the line could name: by its phrases, or by words flush with most of them."""
    flush = max(_flush(line, runs))
    by_words = flush if 2 * flush > len(runs) else 0
    by_phrases = min(len(_PHRASE.findall(line)), len(runs))
    return max(by_words, by_phrases)


def _fields(runs: list[_Span], header: str, body: list[str]) -> list[_Span]:
    """The columns. Two runs are one if the blank between them lies inside cells like "Site A"."""
    phrases = _spans(_PHRASE, header)
    fields, names = runs[:1], _place(header, runs)
    is_named = bool(names[0])
    for run, name in zip(runs[1:], names[1:], strict=True):
        both = _Span(fields[-1].start, run.end)
        cells = [line[slice(*both)].strip() for line in body[:_SAMPLE_LINES]]
        is_text = any(_has_words(line[slice(*run)]) for line in body[:_SAMPLE_LINES])
        if any("  " in cell or _holds_two_values(cell) for cell in cells):
            is_one = False
        elif name and is_named:
            spanned = any(each.overlap(fields[-1]) > 0 < each.overlap(run) for each in phrases)
            is_one = spanned and is_text and len(phrases) > 1
        else:  # R's row names have no name, and may come close to the first numbers
            is_one = not name or is_text or len(fields) > 1
        fields[-1:] = [both] if is_one else [fields[-1], run]
        is_named = bool(name) or (is_one and is_named)
    # A column may be empty from top to bottom.
    spare = [phrase for phrase in phrases if all(phrase.overlap(field) < 0 for field in fields)]
    return sorted(fields + spare) if len(phrases) >= len(fields) + len(spare) else fields


def _holds_two_values(cell: str) -> bool:
    words = cell.split()
    return len(words) > 1 and all(map(is_value, words)) and not is_value(cell)


def _place(line: str, fields: list[_Span]) -> list[str]:
    """The cells of a line whose words may overhang their columns, as names do."""
    phrases, words = _spans(_PHRASE, line), _spans(_WORD, line)
    nearest = [_nearest(phrase, fields) for phrase in phrases]
    if len(phrases) == len(fields) and all(abs(j - k) <= 1 for k, j in enumerate(nearest)):
        return [line[slice(*phrase)] for phrase in phrases]
    left, right = _flush(line, fields)
    starts, ends = zip(*fields, strict=True)
    if right > left and right >= max(len(fields) - 1, 2):
        homes = [min(bisect_left(ends, word.end), len(fields) - 1) for word in words]
    elif left >= max(len(fields) - 1, 2):
        homes = [max(bisect_right(starts, word.start) - 1, 0) for word in words]
    elif len(phrases) == 1 and len(words) == len(fields):
        homes = list(range(len(fields)))
    else:
        homes = [_home(word, phrases, words, fields) for word in words]
    cells: dict[int, _Span] = {}
    for word, j in zip(words, homes, strict=True):
        cells[j] = _Span(cells.get(j, word).start, word.end)
    return [line[slice(*cells.get(j, (0, 0)))] for j in range(len(fields))]


def _home(word: _Span, phrases: list[_Span], words: list[_Span], fields: list[_Span]) -> int:
    """A word above no column goes with the nearest of its phrase that is above one."""
    phrase = phrases[_nearest(word, phrases)]
    fellows = [other for other in words if other.overlap(phrase) > 0]
    above = [other for other in fellows if any(other.overlap(field) > 0 for field in fields)]
    return _nearest(above[_nearest(word, above)] if above else phrase, fields)


def _flush(line: str, fields: list[_Span]) -> tuple[int, int]:
    """How many columns have a word of the line flush with their left edge, and their right."""
    words = _spans(_WORD, line)
    starts, ends = {word.start for word in words}, {word.end for word in words}
    return sum(each.start in starts for each in fields), sum(each.end in ends for each in fields)


def _nearest(span: _Span, fields: list[_Span]) -> int:
    return max(range(len(fields)), key=lambda j: span.overlap(fields[j]))


def _records(
    lines: list[str], rows: dict[int, list[str]], fields: list[_Span], heads: list[str]
) -> Iterator[Record]:
    first, last = min(rows), max(rows)
    for i, line in enumerate(lines):
        if i in rows:
            yield i + 1, rows[i]
        elif _COMMENT.match(line) and _claimed(line[1:], fields) < len(fields):
            yield i + 1, [line.strip()]
        elif first < i < last or line in heads or _claimed(line, fields) > 1:
            yield i + 1, _place(line, fields)
        else:
            yield i + 1, [line]

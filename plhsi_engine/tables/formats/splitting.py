"""Lines of text to rows of cells, for a known separator."""

import contextlib
import csv
import re
from collections.abc import Iterator

from ...common.errors import InputError
from ..file_limits import MAX_COLUMNS, MAX_FILE_BYTES
from ..grid import Record

_BLANK_SEPARATED = {
    " ": re.compile(r'"((?:[^"]|"")*)"(?![^ \t])|([^ \t]+)'),
    "  ": re.compile(r'"((?:[^"]|"")*)"(?![^ \t])|([^ \t]+(?: [^ \t]+)*)'),
}
# Going back after each stray quotation mark could otherwise take quadratic time.
_MOST_REREAD = 100_000


def split(lines: list[str], separator: str) -> Iterator[Record]:
    """Each row, with the line on which it starts."""
    if separator in _BLANK_SEPARATED:
        return _split_at_blanks(lines, _BLANK_SEPARATED[separator])
    if any('"' in line for line in lines):
        return _split_as_csv(lines, separator)
    return enumerate((list(map(str.strip, line.split(separator))) for line in lines), 1)


def _split_at_blanks(lines: list[str], cell: re.Pattern[str]) -> Iterator[Record]:
    for number, line in enumerate(lines, 1):
        cells = cell.findall(line)
        yield number, [(bare or quoted.replace('""', '"')).strip() for quoted, bare in cells]


def _split_as_csv(lines: list[str], separator: str) -> Iterator[Record]:
    # The module's own limit on a cell would pass for a stray quotation mark. It holds for the whole
    # process, so it is not lowered again: another thread may be reading.
    csv.field_size_limit(max(csv.field_size_limit(), MAX_FILE_BYTES))
    done = reread = 0
    while done < len(lines):
        start = done
        rest = (lines[i] + "\n" for i in range(start, len(lines)))
        reader = csv.reader(rest, delimiter=separator, skipinitialspace=True, strict=True)
        with contextlib.suppress(csv.Error):
            for row in reader:
                if start + reader.line_num > done + 1 and _swallows_rows(row, separator):
                    break
                yield done + 1, list(map(str.strip, row))
                done = start + reader.line_num
        if done < len(lines):
            # A stray quotation mark must not take the following lines with it.
            reread += start + reader.line_num - done
            done += 1
            if reread > _MOST_REREAD + 3 * len(lines):
                raise InputError("The file's quotation marks do not pair up. Remove stray ones.")
            yield done, _split_leniently(lines[done - 1], separator)


def _swallows_rows(row: list[str], separator: str) -> bool:
    """Whether a cell of several lines is really rows between two ditto or inch marks."""
    lines = separator.join(row).split("\n")
    return len(row) > 1 and all(line.count(separator) == len(row) - 1 for line in lines)


def _split_leniently(line: str, separator: str) -> list[str]:
    if line.count('"') % 2 == 0:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator, MAX_COLUMNS)
    return [cell.strip() for cell in cells]

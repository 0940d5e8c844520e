"""Lines of text to rows of cells, for a known separator."""

import csv
import re
from collections.abc import Iterator

from plhsi_engine.tables.grid import Record
from plhsi_engine.tables.limits import MAX_COLUMNS

_BLANK_SEPARATED = {
    " ": re.compile(r'"((?:[^"]|"")*)"(?![^ \t])|([^ \t]+)'),
    "  ": re.compile(r'"((?:[^"]|"")*)"(?![^ \t])|([^ \t]+(?: [^ \t]+)*)'),
}


def split(lines: list[str], separator: str) -> Iterator[Record]:
    """Each row, with the line on which it starts."""
    if separator in _BLANK_SEPARATED:
        for number, line in enumerate(lines, 1):
            cells = _BLANK_SEPARATED[separator].findall(line)
            yield number, [(bare or quoted.replace('""', '"')).strip() for quoted, bare in cells]
        return
    done = 0
    while done < len(lines):
        start = done
        rest = (lines[i] + "\n" for i in range(start, len(lines)))
        reader = csv.reader(rest, delimiter=separator, skipinitialspace=True, strict=True)
        try:
            for row in reader:
                if reader.line_num + start > done + 1 and _swallows_rows(row, separator):
                    break
                yield done + 1, list(map(str.strip, row))
                done = start + reader.line_num
            else:
                return
        except csv.Error:
            pass
        # A stray quotation mark must not take the following lines with it.
        done += 1
        yield done, _split_leniently(lines[done - 1], separator)


def _swallows_rows(row: list[str], separator: str) -> bool:
    """Whether a cell of several lines is really rows between two ditto or inch marks."""
    lines = separator.join(row).split("\n")
    return len(row) > 1 and all(line.count(separator) == len(row) - 1 for line in lines)


def _split_leniently(line: str, separator: str) -> list[str]:
    if line.count('"') % 2 == 0 and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator, MAX_COLUMNS)
    return [cell.strip() for cell in cells]

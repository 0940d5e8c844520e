"""Finds rows that sum up other rows, which would be perfect outliers."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...common.arrays import Floats, Ints, Mask
from ..columns.kinds import Column
from ..notes import Note, numbered, quote
from ..read_options import ReadOptions

_SUMS = (
    "(?:grand |sub-?)?totals?|totale|totaal|totalt|sum|summe|gesamt|insgesamt|gesamtergebnis"
    "|zwischensumme|somme|suma|summa|razem|итого|всего|合計|合计|小計|総計|总计|Σ"
)
_OTHERS = (
    r"mean|average|avg|median|min|minimum|max|maximum|sd|std|st\.? ?dev|standard deviation"
    "|count|n|all|overall|mittelwert|durchschnitt|moyenne|media|promedio|平均"
)
_LABEL = re.compile(
    rf"(?:.{{0,40}} )?(?:{_SUMS})\b.{{0,40}}|(?:{_OTHERS})\.?(?: ?[:(].{{0,40}})?", re.IGNORECASE
)
_BARE_SUM = re.compile(rf"(?:{_SUMS}):?", re.IGNORECASE)
_BARE_SUMMARY = re.compile(rf"(?:{_SUMS}|mean|average|median|mittelwert):?", re.IGNORECASE)

_SUMMARIES: tuple[Callable[[Floats], float], ...] = (
    np.mean,
    np.median,
    np.min,
    np.max,
    np.std,
    lambda values: float(np.std(values, ddof=1)),
    len,
)
# A label in more rows than this is a category, as "Total" is in a table by sex.
_MOST_LABELLED = 200
# Among fewer rows, one is too often the sum of the others by chance.
_FEWEST_UNLABELLED = 4
# The rows are often shown rounded, and the total computed before rounding.
_TOLERANCE = 1e-3


def find_totals(
    columns: dict[str, Column], lines: Ints, options: ReadOptions
) -> tuple[Mask, list[Note]]:
    """The rows to leave out. It takes both a label and arithmetic, or very clear arithmetic."""
    totals = np.zeros(len(lines), bool)
    numeric = [column for column in columns.values() if column.kind == "number"]
    if options.keep_totals or not numeric:
        return totals, []
    labels = _labelled_rows(columns)
    ordinary = np.ones(len(lines), bool)
    ordinary[list(labels)] = False
    if not ordinary.any():  # a table of summaries: there is nothing that they could sum up
        return totals, []
    doubtful = []
    with np.errstate(all="ignore"):  # sums of huge values overflow, and then match nothing
        for position, label in labels.items():
            if _is_summary(position, label, numeric, ordinary):
                totals[position] = True
            elif _BARE_SUMMARY.fullmatch(label):
                doubtful.append(position)
        # "SD" can be a state and "Max" a person, but hardly among the summaries below the table.
        below = range(np.flatnonzero(ordinary)[-1] + 1, len(lines))
        if totals[below].any():
            doubtful = sorted({*doubtful, *(i for i in below if not totals[i])})
        if ordinary[-1] and (count := _columns_summed_by_last_row(numeric, ordinary)):
            is_named = any(c.kind != "number" and not c.missing[-1] for c in columns.values())
            if count > 1 and not is_named:
                totals[-1] = True
            else:
                doubtful.append(len(lines) - 1)
    return totals, _notes(totals, doubtful, labels, lines, options)


def _labelled_rows(columns: dict[str, Column]) -> dict[int, str]:
    labels: dict[int, str] = {}
    for column in columns.values():
        where = np.flatnonzero(~column.missing if column.kind == "text" else column.unread)
        cells = column.cells[where].tolist()
        matching = set(filter(_LABEL.fullmatch, set(cells)))
        found = {i: cell for i, cell in zip(where.tolist(), cells, strict=True) if cell in matching}
        if len(found) <= _MOST_LABELLED:
            labels = found | labels
    return dict(sorted(labels.items()))


def _is_summary(position: int, label: str, numeric: list[Column], ordinary: Mask) -> bool:
    is_at_end = not ordinary[position:].any()
    present = [column for column in numeric if not np.isnan(column.values[position])]
    if not present:
        return is_at_end and bool(_BARE_SUMMARY.fullmatch(label))
    group = ordinary.copy()  # the rows since the last labelled one
    group[position:] = False
    group[: max(np.flatnonzero(~ordinary[:position]), default=0)] = False
    for rows in (ordinary, group):
        if 2 * sum(_matches(c, position, rows, np.sum) for c in present) >= len(present):
            return True
    # Anyone called Max can equal a maximum, so the others must agree fully, below the table.
    for summary in _SUMMARIES if is_at_end else ():
        if all(_matches(column, position, ordinary, summary) for column in present):
            return True
    # A total that was not updated, or that covers rows which are not shown, still dwarfs them.
    return (is_at_end and bool(_BARE_SUM.fullmatch(label))) and all(
        c.values[position] > 2 * np.nanmax(np.abs(c.values[ordinary]), initial=0) for c in present
    )


def _matches(column: Column, position: int, rows: Mask, summary: Callable[[Floats], float]) -> bool:
    others = column.values[rows & ~np.isnan(column.values)]
    if len(others) < 2:
        return False
    value = float(column.values[position])
    decimals = len(np.format_float_positional(value).partition(".")[2])
    rounding = min(0.5 * 10.0**-decimals, 0.02 * abs(value))
    return bool(abs(summary(others) - value) <= max(rounding, _TOLERANCE * abs(value)))


def _columns_summed_by_last_row(numeric: list[Column], ordinary: Mask) -> int:
    """How many numbers the last row has, if each is the sum of its column; otherwise 0."""
    above = ordinary.copy()
    above[-1] = False
    present = [column for column in numeric if abs(column.values[-1]) > 0]
    if above.sum() < _FEWEST_UNLABELLED:
        return 0
    sums = all(
        np.count_nonzero(np.abs(column.values[above]) > 0) >= _FEWEST_UNLABELLED
        and _matches(column, -1, above, np.sum)
        for column in present
    )
    return len(present) if sums else 0


def _notes(
    totals: Mask, doubtful: list[int], labels: dict[int, str], lines: Ints, options: ReadOptions
) -> list[Note]:
    notes = []
    if totals.any():
        label = labels.get(int(totals.argmax()))
        where = numbered("line", lines[totals].tolist()) + (f", {quote(label)}" if label else "")
        text = f"Left out as a total or summary of other rows: {where}."
        notes.append(Note(text, False, replace(options, keep_totals=True), "Keep totals as data"))
    if doubtful:
        text = (
            f"Kept as data, but possibly a total: {numbered('line', lines[doubtful].tolist())}. "
            "If it is one, delete it from the file."
        )
        notes.append(Note(text, warning=True))
    return notes

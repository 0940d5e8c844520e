"""Finds rows that sum up other rows, which would be perfect outliers."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ...common.arrays import Floats, Ints, Mask
from ..columns.kinds import Column
from ..notes import Note, numbered, quote
from ..packed_cells import contains, distinct, may_contain
from ..read_options import ReadOptions
from .summaries import TOLERANCE, block_starts, chances, rounding

_SUMS = (
    "(?:grand |sub-?)?totals?|totale|totaal|totalt|sum|summe|gesamt|insgesamt|gesamtergebnis"
    "|zwischensumme|somme|suma|summa|razem|итого|всего|合計|合计|小計|総計|总计|Σ"
)
_MEANS = "mean|average|avg|median|mittelwert|durchschnitt|moyenne|promedio|gemiddelde|平均"
_OTHERS = (
    r"min|minimum|max|maximum|s\.?d|std|std?\.? ?(?:dev|err)\w*(?:\.[ps])?|stabw\w*|var|variance"
    r"|standard (?:deviation|error)|s\.?e(?:\.?m)?|%? ?(?:cv|rsd) ?%?|range|iqr|95 ?% ?ci|skew\w*"
    "|kurt\\w*|count|n|all|overall|media"
)
_CLEAR_LABEL = re.compile(rf"(?:.{{0,40}} )?(?:{_SUMS}|{_MEANS})\b.{{0,40}}", re.IGNORECASE)
_LABEL = re.compile(rf"{_CLEAR_LABEL.pattern}|(?:{_OTHERS})\.?(?: ?[:(].{{0,40}})?", re.IGNORECASE)
_WHOLE = re.compile(r"(?:all|overall|count)\b.*", re.IGNORECASE)
# Whatever _LABEL matches, this does, and far faster. RE2's \w knows only ASCII.
_LIKE_A_LABEL = rf"(?i){_SUMS}|{_MEANS}|^(?:{_OTHERS})(?:[. :(]|$)".replace(r"\w", ".")
_BARE_SUM = re.compile(rf"(?:{_SUMS}):?", re.IGNORECASE)
_BARE_SUMMARY = re.compile(rf"(?:{_SUMS}|mean|average|median|mittelwert):?", re.IGNORECASE)

# A label in more rows than this is a category, as "Total" is in a table by sex.
_MOST_LABELLED = 200
# Among fewer rows, one is too often the sum of the others by chance.
_FEWEST_UNLABELLED = 4
_MOST_COLUMNS = 30  # more add nothing to the proof
# How seldom data must agree so well for rows to be left out, and to be doubted. The first pair
# holds where a label, its lack or an empty line marks the rows.
_IF_MARKED, _IF_UNMARKED = (1e-3, 0.1), (1e-5, 3e-3)


def find_totals(
    columns: dict[str, Column], lines: Ints, options: ReadOptions
) -> tuple[Mask, list[Note]]:
    """The rows to leave out. It takes both a label and arithmetic, or very clear arithmetic."""
    totals = np.zeros(len(lines), bool)
    numeric = [column for column in columns.values() if column.kind == "number"][:_MOST_COLUMNS]
    if options.keep_totals or not numeric:
        return totals, []
    labels = _labelled_rows(columns)
    ordinary = np.ones(len(lines), bool)
    ordinary[list(labels)] = False
    if not ordinary.any():  # a table of summaries: there is nothing that they could sum up
        return totals, []
    marks = _nameless_rows(columns) | labels
    with np.errstate(all="ignore"):  # sums of huge values overflow, and then match nothing
        totals[[i for i in labels if _is_total(i, labels[i], numeric, ordinary)]] = True
        totals[list(_marked_summaries(marks, numeric))] = True
        closing, doubtful = _closing_block(numeric, totals, marks, lines)
        totals[closing] = True
        doubtful += [i for i in labels if _BARE_SUMMARY.fullmatch(labels[i])]
        # "SD" can be a state and "Max" a person, but hardly among the summaries below the table.
        below = range(np.flatnonzero(ordinary)[-1] + 1, len(lines))
        doubtful += below if totals[below].any() else []
        if ordinary[-1] and (summed := _columns_summed_by_last_row(numeric, ordinary)):
            is_named = any(c.kind != "number" and not c.missing[-1] for c in columns.values())
            # Gains and losses cancel, and an ordinary row is then often their sum by chance.
            beyond = [c for c in summed if abs(c.values[-1]) > _largest(c, ordinary)]
            totals[-1] |= len(beyond) > 1 and not is_named
            doubtful.append(len(lines) - 1)
    return totals, _notes(
        totals, sorted({i for i in doubtful if not totals[i]}), labels, lines, options
    )


def _nameless_rows(columns: dict[str, Column]) -> dict[int, str]:
    """The few rows whose first column is empty, or holds a word among numbers or dates."""
    for column in columns.values():
        where = np.flatnonzero(column.missing if column.kind == "text" else pd.isna(column.values))
        if 2 * len(where) < len(column.missing):
            return dict.fromkeys(where.tolist(), "") if len(where) <= _MOST_LABELLED else {}
    return {}


def _numbers(numeric: list[Column], rows: Mask | Ints | slice) -> Floats:
    return np.column_stack([column.values[rows] for column in numeric])


def _marked_summaries(marks: dict[int, str], numeric: list[Column]) -> Iterator[int]:
    """The marked rows that sum up the group above them or, at the table's ends, all of it."""
    if not marks:
        return
    size, positions = len(numeric[0].values), np.array(sorted(marks))
    unmarked = np.ones(size, bool)
    unmarked[positions] = False
    matched: dict[int, float] = {}
    start = 0
    for run in np.split(positions, np.flatnonzero(np.diff(positions) > 1) + 1):
        groups: list[Mask | slice] = [np.s_[start : run[0]]]
        if run[0] == 0 or run[-1] == size - 1:
            groups.append(unmarked)
        start = run[-1] + 1
        for group in groups:
            found = zip(
                run.tolist(), chances(_numbers(numeric, run), _numbers(numeric, group)), strict=True
            )
            known = {i: chance for i, chance in found if chance is not None}
            matched |= known
            is_clear = any(
                _CLEAR_LABEL.fullmatch(marks[i]) and known[i] < _least(marks[i]) for i in known
            )
            if is_clear or math.prod(known.values()) < _IF_MARKED[0]:
                yield from known
    # Three replicates prove little, but not so when every group has its summary.
    is_habit = len(matched) >= max(0.8 * len(marks), _FEWEST_UNLABELLED)
    if is_habit and math.prod(matched.values()) < _IF_MARKED[0]:
        yield from matched


def _least(label: str) -> float:
    """A firm called Total Wine must agree better than a bare Total."""
    return math.inf if _BARE_SUMMARY.fullmatch(label) else _IF_MARKED[1]


def _closing_block(
    numeric: list[Column], totals: Mask, marks: dict[int, str], lines: Ints
) -> tuple[list[int], list[int]]:
    """The last rows that sum up all before them, whatever their labels; and those that may."""
    best, start, found = 1.0, 0, []
    for t in block_starts([column.values for column in numeric], ~totals):
        # Nearly any value is one of the many statistics of a few rows.
        if len(totals) - t >= t and t not in marks and not _is_set_apart(t, lines):
            continue
        above = _numbers(numeric, np.flatnonzero(~totals[:t]))
        each = chances(_numbers(numeric, np.s_[t:]), above)
        known = [chance for chance in each if chance is not None]
        unknown = [i for i, chance in enumerate(each, t) if chance is None and i not in marks]
        starts_well = t not in unknown or _is_set_apart(t, lines)
        if starts_well and len(unknown) <= len(known) and math.prod(known) < best:
            best, start, found = math.prod(known), t, each
    block = list(range(start, start + len(found)))
    is_apart = bool(block) and _is_set_apart(start, lines)
    sure, possible = _IF_MARKED if is_apart or start in marks else _IF_UNMARKED
    if best >= sure:
        return [], block if best < possible else []
    # A row that no statistic explains goes too, if an empty line or other summaries enclose it.
    explained = [i for i, chance in zip(block, found, strict=True) if chance is not None]
    return [i for i in block if is_apart or i <= explained[-1]], block


def _is_set_apart(position: int, lines: Ints) -> bool:
    return bool(lines[position] - lines[position - 1] > lines[position - 1] - lines[position - 2])


def _labelled_rows(columns: dict[str, Column]) -> dict[int, str]:
    labels: dict[int, str] = {}
    for column in columns.values():
        words = ~column.missing if column.kind == "text" else column.unread
        if not words.any():
            continue
        different, which = distinct(column.cells[words])
        if not may_contain(different, _LIKE_A_LABEL):
            continue
        where = np.flatnonzero(words)[contains(different, _LIKE_A_LABEL)[which]]
        cells = column.cells[where].tolist()
        matching = set(filter(_LABEL.fullmatch, set(cells)))
        found = {i: cell for i, cell in zip(where.tolist(), cells, strict=True) if cell in matching}
        if len(found) <= _MOST_LABELLED:
            labels = found | labels
    return dict(sorted(labels.items()))


def _is_total(position: int, label: str, numeric: list[Column], ordinary: Mask) -> bool:
    is_at_end = not ordinary[position:].any()
    present = [column for column in numeric if not np.isnan(column.values[position])]
    if not present:
        return is_at_end and bool(_BARE_SUMMARY.fullmatch(label))
    group = ordinary.copy()  # the rows since the last labelled one
    group[position:] = False
    group[: max(np.flatnonzero(~ordinary[:position]), default=0)] = False
    is_clear = bool(_CLEAR_LABEL.fullmatch(label) or _WHOLE.fullmatch(label))
    for rows in (ordinary, group) if is_clear else ():
        if 2 * sum(_is_sum(c, position, rows) for c in present) >= len(present):
            return True
    # Anyone called Max can be near the mean, so such a label needs a number at the edge or beyond.
    if is_at_end:
        row, others = _numbers(present, np.array([position])), _numbers(present, ordinary)
        is_inside = ((others < row).any(axis=0) & (others > row).any(axis=0)).all()
        (chance,) = chances(row, others)
        if chance is not None and (is_clear or (chance < 0.5 and not is_inside)):
            return True
    # A total that was not updated, or that covers rows which are not shown, still dwarfs them.
    return (is_at_end and bool(_BARE_SUM.fullmatch(label))) and all(
        c.values[position] > 2 * np.nanmax(np.abs(c.values[ordinary]), initial=0) for c in present
    )


def _is_sum(column: Column, position: int, rows: Mask) -> bool:
    others = column.values[rows & ~np.isnan(column.values)]
    if len(others) < 2:
        return False
    value = float(column.values[position])
    return bool(abs(others.sum() - value) <= max(rounding(value), TOLERANCE * abs(value)))


def _columns_summed_by_last_row(numeric: list[Column], ordinary: Mask) -> list[Column]:
    """The columns in which the last row has a number, if each is the sum; otherwise none."""
    above = ordinary.copy()
    above[-1] = False
    present = [column for column in numeric if abs(column.values[-1]) > 0]
    if above.sum() < _FEWEST_UNLABELLED:
        return []
    sums = all(
        np.count_nonzero(np.abs(column.values[above]) > 0) >= _FEWEST_UNLABELLED
        and _is_sum(column, -1, above)
        for column in present
    )
    return present if sums else []


def _largest(column: Column, ordinary: Mask) -> float:
    """The largest size among the ordinary rows above the last."""
    return float(np.nanmax(np.abs(column.values[:-1][ordinary[:-1]])))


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
            "If it is a total, a mean or another summary, delete it from the file."
        )
        notes.append(Note(text, warning=True))
    return notes

"""How many of the table's rows a page rests on, and what became of the others."""

import numpy as np
import pandas as pd

from ..common.formatting import by_count, counted
from ..study import Study
from ..study.decisions import corrections_in
from ..study.split import Split
from ..study.study import left_out_sentence

# The Data page lists the others.
_MOST_REASONS = 3


def piled_rows(study: Study, subset_name: str | None = None) -> pd.Index:
    """The rows that are not tested because their value is one of the model's piles.

    Of a file in subsets, they are those of the subset with this name, or else of the open one.
    """
    subset, among = study, np.ones(len(study.table.frame), dtype=bool)
    if split := study.split:
        name = subset_name or study.settings.part or ""
        subset, among = split.subsets[name], split.places[name].rows
    if not subset.model.piles:
        return study.table.frame.index[:0]
    values = study.table.frame[subset.recorded].astype(float)
    for (row, column), value in corrections_in(study.decisions).items():
        if column == subset.recorded:
            values[row] = value
    return values.index[among & values.isin(subset.model.piles).to_numpy()]


def rows_used_line(study: Study) -> str:
    """The count for a list of settings, such as "70 of 100; 30 at a limit were not tested"."""
    line = f"{len(study.rows):,} of {study.table.row_count:,}"
    if piled := len(piled_rows(study)):
        line += f"; {piled:,} at a limit {by_count(piled, 'was', 'were')} not tested"
    return line


def rows_used_sentence(study: Study, *, whole_file: bool = False, reasons: bool = True) -> str:
    """How many of the table's rows are used, and why not the others. Empty if all are.

    Without `reasons` it does not name the rows that were left out.

    Of a file in subsets it speaks of the open one, or with `whole_file` of them all.
    """
    total, used = study.table.row_count, len(study.rows)
    if study.split and whole_file:
        piled = sum(len(piled_rows(study, name)) for name in study.subsets)
        counts = _in_all_subsets(study.split, total)
        return " ".join(filter(None, [counts, *_set_aside(study, piled)]))
    if used == total:
        return ""
    sentence, piled = f"{used:,} of the table's {total:,} rows are used", len(piled_rows(study))
    if study.split and (by := study.split.settings.by):
        sentence += f", from the group {by} = {study.settings.part}"
    elif study.split and used + piled + len(study.sample.left_out) < len(study.table.frame):
        sentence += f", from those with a value of {study.recorded}"
    left_out = left_out_sentence(study.sample, _MOST_REASONS) if reasons else ""
    return " ".join(filter(None, [f"{sentence}.", *_set_aside(study, piled), left_out]))


def _set_aside(study: Study, piled: int) -> list[str]:
    """The sentences on so many values in piles, and on the rows that the reader took for totals."""
    sentences = []
    if piled:
        are = by_count(piled, "is", "are")
        sentences.append(f"{counted(piled, 'value')} at a limit {are} not tested.")
    if totals := len(study.table.totals):
        are = by_count(totals, "is a total", "are totals")
        sentences.append(f"{counted(totals, 'row')} {are}.")
    return sentences


def _in_all_subsets(split: Split, total: int) -> str:
    by_column: dict[str, int] = {}
    for subset in split.subsets.values():
        by_column[subset.recorded] = by_column.get(subset.recorded, 0) + len(subset.rows)
    fewest, most = min(by_column.values()), max(by_column.values())
    if fewest == total:
        return ""
    used = f"{most:,}" if fewest == most else f"{fewest:,} to {most:,}"
    where = "in each column" if split.settings.each else "over all groups"
    return f"{used} of the table's {total:,} rows are used {where}."

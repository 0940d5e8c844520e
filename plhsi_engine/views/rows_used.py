"""How many of the table's rows a page rests on."""

from ..study import Study
from ..study.split import Split
from ..study.study import left_out_sentence

# The Data page lists the others.
_MOST_REASONS = 3


def rows_used_sentence(study: Study, *, whole_file: bool = False) -> str:
    """How many of the table's rows are used, and why not the others. Empty if all are.

    Of a file in subsets it speaks of the open one, or with `whole_file` of them all.
    """
    total, used = len(study.table.frame), len(study.rows)
    if study.split and whole_file:
        return _in_all_subsets(study.split, total)
    if used == total:
        return ""
    sentence = f"{used:,} of the table's {total:,} rows are used"
    if study.split and (by := study.split.settings.by):
        sentence += f", from the group {by} = {study.settings.part}"
    elif study.split and used + len(study.sample.left_out) < total:
        sentence += f", from those with a value of {study.recorded}"
    return f"{sentence}. {left_out_sentence(study.sample, _MOST_REASONS)}".strip()


def _in_all_subsets(split: Split, total: int) -> str:
    counts = [len(subset.rows) for subset in split.subsets.values()]
    if split.settings.by:
        fewest = most = sum(counts)
    else:
        fewest, most = min(counts), max(counts)
    if fewest == total:
        return ""
    used = f"{most:,}" if fewest == most else f"{fewest:,} to {most:,}"
    where = "over all groups" if split.settings.by else "in each column"
    return f"{used} of the table's {total:,} rows are used {where}."

"""A proofreading in words. Python, the command, the pages and the report all say it this way."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..common.formatting import beside_expected, by_count, counted, format_value, p_is
from ..common.row_names import join_some, join_words
from ..model.recipe import assumption_of
from .column_checks import SuspectCell
from .exact_rules import ExactRule

if TYPE_CHECKING:
    from .outcome import Proofreading

# A list in a sentence names so many, and counts the rest.
_NAMED = 4

ODD_DIGITS = "It has more decimals than the rest of its column."

# Plain text lists so many cells of each kind.
_MOST_PRINTED = 30


def headline(found: "Proofreading") -> str:
    """The answer in a sentence or two, with what was and was not checked."""
    return f"{finding(found)} {coverage(found)}"


def finding(found: "Proofreading") -> str:
    """What was found in the columns that were checked."""
    firm = [cell for cell in found.cells if cell.firm]
    columns = join_some(list(dict.fromkeys(cell.column for cell in firm)), _NAMED)
    split = [name for name, check in found.checks.items() if check.two_groups]
    broken = sum(len(rule.broken) for rule in found.exact_rules)
    said = []
    if firm:
        look = by_count(len(firm), "looks", "look")
        said.append(f"{counted(len(firm), 'cell')} {look} wrong, in {columns}.")
    elif found.cells:
        are = by_count(len(found.cells), "is", "are")
        said.append(f"No cell is firmly wrong, but {len(found.cells):,} {are} worth a look.")
    elif broken:
        said.append(
            f"{counted(broken, 'row')} {by_count(broken, 'breaks', 'break')} an exact rule."
        )
    if split:
        fall = by_count(len(split), "falls", "fall")
        said.append(f"{join_some(split, _NAMED)} {fall} into two separate groups.")
    if doubtful := [name for name, check in found.checks.items() if check.doubt]:
        said.append(f"Some values of {join_some(doubtful, _NAMED)} could not be judged.")
    return " ".join(said) or "No cell stands out."


def coverage(found: "Proofreading") -> str:
    """Which columns were checked, and which were not."""
    checked, skipped = found.checked, list(found.skipped)
    which = join_words(checked) if len(checked) <= _NAMED else counted(len(checked), "column")
    were = by_count(len(checked), "was", "were")
    if not skipped:
        return (
            f"{which} {were} checked." if len(checked) <= _NAMED else f"All {which} were checked."
        )
    others = join_words(skipped) if len(skipped) <= 2 else f"the other {len(skipped):,}"
    return f"{which} {were} checked, and {others} {by_count(len(skipped), 'was', 'were')} not."


def place(found: "Proofreading", position: int) -> str:
    """Where a row is, as in "P-117, on line 20" or "row 17, on line 20"."""
    sheet = found.sheet
    row = f"row {sheet.frame.index[position]}"
    name = "" if sheet.labels is None else str(sheet.labels.iloc[position])
    who = f"{name} ({row})" if name else row
    if found.from_file and sheet.table.lines[position] != sheet.frame.index[position]:
        return f"{who}, on line {sheet.table.lines[position]}"
    return who


def about_cell(found: "Proofreading", cell: SuspectCell) -> str:
    """One finding, with its hint."""
    values = beside_expected(cell.observed, cell.expected)
    where = place(found, cell.position)
    pause = "," if ", on line" in where else ""
    return f"{cell.column} of {where}{pause} is {values}. {hint(found, cell)}".strip()


def hint(found: "Proofreading", cell: SuspectCell) -> str:
    """What may have happened to a cell; empty if nothing suggests itself."""
    return f"{cell.remark} {_likely_cause(found, cell)}".strip()


def _likely_cause(found: "Proofreading", cell: SuspectCell) -> str:
    if cell.repeats > 1:
        more = f"The same value stands out in {cell.repeats - 1:,} more rows."
        return f"{more} {_cause(found, cell)}".strip()
    return _cause(found, cell)


def _cause(found: "Proofreading", cell: SuspectCell) -> str:
    """The likeliest slip, or else the rule that the cell's row breaks, or its odd decimals."""
    if cell.slips:
        slip = cell.slips[0]
        fits = f"{format_value(slip.values[cell.column])} would fit: {slip.story}."
        return f"{ODD_DIGITS} {fits}" if cell.by_digits else fits
    for rule in found.exact_rules:
        if cell.column in rule.members and cell.position in rule.broken:
            others = [name for name in (rule.column, *rule.predictors) if name != cell.column]
            return f"Its row breaks {rule.formula}, so {' or '.join(others)} may be wrong instead."
    return ODD_DIGITS if cell.by_digits else ""


def about_rule(found: "Proofreading", rule: ExactRule) -> str:
    """A rule, and the rows that break it."""
    if not len(rule.broken):
        return f"{rule.formula} holds in all {rule.rows:,} rows, up to rounding."
    rows = [place(found, position) for position in rule.broken[:_NAMED].tolist()]
    if len(rule.broken) > _NAMED:
        rows.append(f"and {len(rule.broken) - _NAMED:,} more")
    count = f"{len(rule.broken):,} of {rule.rows:,} rows"
    return f"{rule.formula} holds up to rounding, except in {count}: {'; '.join(rows)}."


def warnings(found: "Proofreading") -> list[str]:
    """What needs a look although no single cell is to blame."""
    said = []
    for name, check in found.checks.items():
        if check.two_groups:
            said.append(
                f"{name} falls into two separate groups: {check.two_groups}. Check for mixed "
                "units, or for a missing column that tells the groups apart."
            )
        if check.doubt:
            said.append(f"In {name}: {check.doubt}")
    return [*said, *_lone_values(found)]


def _lone_values(found: "Proofreading") -> Iterator[str]:
    """A column with one other value, too near the rest for a test, and values too large for one."""
    for name, check in found.checks.items():
        values = found.sheet.columns[name].values
        low, high = np.nanmin(values), np.nanmax(values)
        for usual, lone in (low, high), (high, low):
            others = np.flatnonzero((values != usual) & ~np.isnan(values))
            if len(others) == 1 and others[0] not in check.cells and check.rows > _NAMED:
                yield (
                    f"{name} is {format_value(usual)} everywhere but in "
                    f"{place(found, int(others[0]))}, where it is {format_value(lone)}."
                )
        lost = np.isnan(values) & found.sheet.frame[name].notna().to_numpy() & found.sheet.usable
        if len(rows := np.flatnonzero(lost)):
            where = f"{counted(len(rows), 'row')}, first in {place(found, int(rows[0]))}"
            yield f"{name} is infinite or too large to check in {where}."


def notes(found: "Proofreading") -> list[str]:
    """What was assumed, the rules that were found, and what was not tested or not listed."""
    said = _assumptions(found)
    said += dict.fromkeys(" ".join(c.notes) for c in found.checks.values() if c.notes)
    said += [about_rule(found, rule) for rule in found.exact_rules]
    piled = [
        f"{join_words([format_value(value) for value in check.plan.model.piles])} in {name}"
        for name, check in found.checks.items()
        if check.plan.model.piles
    ]
    if piled:
        said.append(
            f"Values that many rows share, as at a limit, were not tested: {join_some(piled, 12)}."
        )
    if tails := {name: check.in_tails for name, check in found.checks.items() if check.in_tails}:
        count = sum(tails.values())
        columns = join_some(list(tails), _NAMED)
        said.append(
            f"{counted(count, 'far value')} {by_count(count, 'is', 'are')} not listed, as "
            f"{columns} {by_count(len(tails), 'has', 'have')} such long tails anyway."
        )
    by_reason = defaultdict(list)
    for name, reason in found.skipped.items():
        by_reason[reason].append(name)
    for why, names in by_reason.items():
        if len(names) > 1 and why.startswith("it "):
            why = f"each {why.removeprefix('it ')}"
        said.append(f"Not checked: {join_some(names, 12)} ({why}).")
    return said


def _assumptions(found: "Proofreading") -> list[str]:
    """What the columns were taken to be. Those that were taken alike share a sentence."""
    first_to_say: dict[str, str] = {}
    for name, plan in found.plans.items():
        if sentence := assumption_of(plan.model, name):
            first_to_say.setdefault(sentence, name)
    alike = defaultdict(list)
    for sentence, name in first_to_say.items():
        alike[assumption_of(found.checks[name].plan.model, "")].append((name, sentence))
    said = []
    for (_, sentence), *others in alike.values():
        names = [name for name, _ in others]
        said.append(f"{sentence} The same goes for {join_some(names, 12)}." if names else sentence)
    return said


def basis(found: "Proofreading") -> str:
    """What the verdicts rest on."""
    return (
        f"α = {found.rule.alpha:g} holds for the whole table. Each column's model was chosen from "
        "the data, so the p-values are approximate. A firm cell stands out even under tails as "
        "heavy as its column's own."
    )


def in_words(found: "Proofreading") -> str:
    """The whole answer as plain text."""
    blocks = [headline(found)]
    for title, firm in ("Firm", True), ("Not firm, but worth a look", False):
        cells = [cell for cell in found.cells if cell.firm == firm]
        lines = [f"{about_cell(found, c)} ({p_is(c.log_pvalue)})" for c in cells[:_MOST_PRINTED]]
        if len(cells) > _MOST_PRINTED:
            lines.append(f"And {len(cells) - _MOST_PRINTED:,} more.")
        if lines:
            blocks.append(f"{title}:\n{_bullets(lines)}")
    if remarks := [*warnings(found), *notes(found)]:
        blocks.append(_bullets(remarks))
    return "\n\n".join([*blocks, basis(found)])


def _bullets(lines: Sequence[str]) -> str:
    return "\n".join(f"- {line}" for line in lines)

"""Which column plays which part, and a first choice that needs no clicks."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..common.errors import InputError
from .copies import RANK, ROUNDED, copy_of, exported_columns
from .identifiers import is_identifier, is_time_of_day, may_count_rows
from .notes import Note, listing, quote
from .packed_cells import distinct
from .sideways import SIDEWAYS, is_wide
from .table import Table

# A label should tell the rows apart, though two people may share a name.
_DISTINCT_SHARE = 0.8
_NEIGHBOURS = 20  # a rank or a rounded copy stands near the column that it comes from
_HAS_NUMBER = re.compile(r"-?\d+([.,]\d+)?( ?/ ?\d+| [^\W\d]+)?")
_COUNTS = "it seems to count or name the rows"
_CLOCK = "it is a time of day"


@dataclass(frozen=True)
class Roles:
    """The columns of an analysis."""

    response: str
    predictors: tuple[str, ...]
    label: str | None = None


def suggest_roles(table: Table, response: str | None = None, errors: str | None = None) -> Roles:
    """The last measure against all other measures, with a column that names the rows.

    `errors` names a column of standard errors, which is passed over.
    """
    return _suggest(table, response, errors and table.find(errors))[0]


def measured_columns(table: Table, by: str | None, predictors: Sequence[str] | None) -> list[str]:
    """The columns of numbers that measure something, but for those that have another role."""
    roles = suggest_roles(table)
    taken = {table.find(name) for name in (by, *(predictors or ())) if name}
    measured = {roles.response, *roles.predictors} - taken
    return [name for name in table.kinds if name in measured]


def passed_over(table: Table, response: str) -> dict[str, str]:
    """The columns that are not suggested as predictors of this response, each with the reason.

    Text and dates are never suggested, and are listed only if plhsi itself added them.
    """
    return _suggest(table, response, None)[1]


def notes_on_roles(table: Table) -> list[Note]:
    """Say which columns of numbers the suggestion passes over and why, or keeps in doubt."""
    if "number" not in table.kinds.values():
        return []
    roles, reasons = _suggest(table, None, None)
    names = defaultdict(list)
    for name, reason in reasons.items():
        # A copy is one of a particular response, and the user may choose another.
        if not copy_of(table, name, roles.response) or name in exported_columns(table):
            names[reason].append(name)
    said = [
        f"Not suggested as a predictor, because {reason}: {listing(found)}."
        for reason, found in names.items()
    ]
    said += [
        f"{name} runs in steps of one. If it only counts the rows, it is no predictor."
        for name in roles.predictors
        if may_count_rows(table, name)
    ]
    return [Note(text, is_about_roles=True) for text in said]


def _suggest(
    table: Table, response: str | None, errors: str | None
) -> tuple[Roles, dict[str, str]]:
    """The roles, and why each other column of numbers is passed over."""
    numeric = [name for name, kind in table.kinds.items() if kind == "number"]
    if not numeric and table.why_empty:
        raise InputError(next(iter(table.why_empty.values())))
    if not numeric:
        names = listing(map(quote, table.kinds))
        raise InputError(f"No column holds numbers: the table has {names}. {_advice(table)}")
    reasons = {name: _COUNTS for name in numeric if is_identifier(table, name)}
    reasons |= {name: _CLOCK for name in numeric if is_time_of_day(table, name)}
    reasons |= dict.fromkeys(exported_columns(table), "plhsi added it in an earlier analysis")
    measures = [name for name in numeric if name not in reasons]
    others = [name for name in measures if name != errors]
    response = last_measure(table, others or measures or numeric) if response is None else response
    response = table.find(response)
    reasons.pop(response, None)

    def candidates() -> list[str]:
        return [name for name in others if name != response and name not in reasons]

    for name in candidates():
        if relation := copy_of(table, name, response):
            reasons[name] = f"it is {relation} of {response}"
    reasons |= dict.fromkeys(_too_empty(table, response, candidates()), "too many cells are empty")
    filled = candidates()
    reasons |= {name: _COUNTS for name in filled if _is_spare_counter(table, name, filled)}
    return Roles(response, tuple(candidates()), _label(table, reasons)), reasons


def _advice(table: Table) -> str:
    """For a table without numbers."""
    if is_wide(table):
        return SIDEWAYS
    for name, kind in table.kinds.items():
        cells = table.cells[name][:_NEIGHBOURS].tolist()
        found = [cell for cell in cells if _HAS_NUMBER.fullmatch(cell)]
        if kind == "text" and 3 * len(found) > len(cells):
            return f"To read {quote(found[0])} as one, declare the type of {name} to be number."
    return "Check the separator, the header row and the sheet."


def last_measure(table: Table, names: list[str]) -> str:
    """The last column that is well filled, varies, and is no counter, status or rank, if any is."""
    counts = {name: _count_filled(table, name) for name in names}
    fullest = max(counts.values())

    def merit(name: str) -> tuple[bool, ...]:
        values = table.frame[name].to_numpy()
        low, high = np.fmin.reduce(values), np.fmax.reduce(values)
        # REDCap closes each form with a status of 0, 1 or 2.
        is_status = not ((low < values) & (values < high)).any() or (
            name.endswith("_complete") and high <= 2
        )
        is_filled = 2 * counts[name] >= fullest
        return is_filled, low < high, not may_count_rows(table, name), not is_status

    def is_coarse_copy(name: str) -> bool:
        earlier = names[: names.index(name)][-_NEIGHBOURS:]
        return any(copy_of(table, name, other) in (RANK, ROUNDED) for other in earlier)

    if all(merit(names[-1])) and not is_coarse_copy(names[-1]):  # as a rule, so spare the others
        return names[-1]
    ranked = sorted(names, key=merit)[::-1]
    return next((name for name in ranked[:_NEIGHBOURS] if not is_coarse_copy(name)), ranked[0])


def _count_filled(table: Table, name: str) -> int:
    return int(np.count_nonzero(~np.isnan(table.frame[name].to_numpy())))


def _too_empty(table: Table, response: str, names: list[str]) -> list[str]:
    """Take the fullest columns first, and pass over any that would leave under half the rows."""
    usable = table.frame[response].notna().to_numpy()
    needed = np.count_nonzero(usable) / 2
    present = {name: table.frame[name].notna().to_numpy() for name in names}
    sparse = set()
    for name in sorted(names, key=lambda name: -np.count_nonzero(present[name])):
        if np.count_nonzero(usable & present[name]) >= needed:
            usable = usable & present[name]
        else:
            sparse.add(name)
    return [name for name in names if name in sparse]


def _is_spare_counter(table: Table, name: str, candidates: list[str]) -> bool:
    """1, 2, 3… is the predictor itself unless another one says something more."""
    if not may_count_rows(table, name):
        return False
    with np.errstate(all="ignore"):
        steps = (np.diff(table.frame[other].to_numpy()) for other in candidates)
        return not all(np.allclose(step, step[0], atol=0) for step in steps)


def _label(table: Table, reasons: dict[str, str]) -> str | None:
    counters = [name for name in reasons if reasons[name] == _COUNTS]
    texts = [name for name, kind in table.kinds.items() if kind == "text" and name not in reasons]
    dates = [name for name, kind in table.kinds.items() if kind == "date"]
    clocks = [name for name in reasons if reasons[name] == _CLOCK]
    # A counter that equals the row number would say nothing new.
    ids = [name for name in counters if (table.frame[name] != table.frame.index).any()]
    for name in (*texts, *clocks, *ids, *dates):
        # As written, because IDs of 20 digits can round to the same number.
        written = table.cells[name][table.frame[name].notna().to_numpy()]
        if len(distinct(written)[0]) >= _DISTINCT_SHARE * len(table.frame):
            return name
    return None

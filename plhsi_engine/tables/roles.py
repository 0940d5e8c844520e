"""Which column plays which part, and a first choice that needs no clicks."""

from dataclasses import dataclass

import numpy as np

from ..common.errors import InputError
from .identifiers import is_identifier, may_count_rows
from .notes import Note, listing, quote
from .table import Table

# A label should tell the rows apart, though two people may share a name.
_DISTINCT_SHARE = 0.8


@dataclass(frozen=True)
class Roles:
    """The columns of an analysis. Those in `logged` are replaced by their natural log."""

    response: str
    predictors: tuple[str, ...]
    label: str | None = None
    logged: tuple[str, ...] = ()


def suggest_roles(table: Table, response: str | None = None, errors: str | None = None) -> Roles:
    """The last measure against all other measures, with a column that names the rows.

    `errors` names a column of standard errors, which is passed over.
    """
    return _suggest(table, response, errors and table.find(errors))[0]


def notes_on_roles(table: Table) -> list[Note]:
    """Say which columns of numbers the suggestion passes over and why, or keeps in doubt."""
    if "number" not in table.kinds.values():
        return []
    roles, counters, sparse = _suggest(table, None, None)
    reasons = {"it seems to count or name the rows": counters, "too many cells are empty": sparse}
    notes = [
        Note(f"Not suggested as a predictor, because {reason}: {listing(names)}.")
        for reason, names in reasons.items()
        if names
    ]
    return notes + [
        Note(f"{name} runs in steps of one. If it only counts the rows, it is no predictor.")
        for name in roles.predictors
        if may_count_rows(table, name)
    ]


def _suggest(
    table: Table, response: str | None, errors: str | None
) -> tuple[Roles, list[str], list[str]]:
    """The roles, then the columns passed over as counters, and as too empty."""
    numeric = [name for name, kind in table.kinds.items() if kind == "number"]
    if not numeric:
        raise InputError(
            f"No column holds numbers: the table has {listing(map(quote, table.kinds))}. "
            "Check the separator, the header row and the sheet."
        )
    identifiers = [name for name in numeric if is_identifier(table, name)]
    measures = [name for name in numeric if name not in identifiers]
    others = [name for name in measures if name != errors]
    response = _last_measure(table, others or measures or numeric) if response is None else response
    response = table.find(response)
    candidates = [name for name in others if name != response]
    sparse = _too_empty(table, response, candidates)
    candidates = [name for name in candidates if name not in sparse]
    counters = [name for name in identifiers if name != response]
    counters += [name for name in candidates if _is_spare_counter(table, name, candidates)]
    predictors = tuple(name for name in candidates if name not in counters)
    return Roles(response, predictors, _label(table, counters)), counters, sparse


def _last_measure(table: Table, names: list[str]) -> str:
    """The last column that is well filled, varies and does not count the rows, if any is."""
    counts = table.frame.count()
    fullest = counts[names].max()

    def merit(name: str) -> tuple[bool, bool, bool]:
        varies = table.frame[name].min() < table.frame[name].max()
        return 2 * counts[name] >= fullest, varies, not may_count_rows(table, name)

    return max(reversed(names), key=merit)


def _too_empty(table: Table, response: str, names: list[str]) -> list[str]:
    """Take the fullest columns first, and pass over any that would leave under half the rows."""
    usable = table.frame[response].notna().to_numpy()
    needed = usable.sum() / 2
    present = {name: table.frame[name].notna().to_numpy() for name in names}
    sparse = set()
    for name in sorted(names, key=lambda name: -present[name].sum()):
        if (usable & present[name]).sum() >= needed:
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


def _label(table: Table, counters: list[str]) -> str | None:
    texts = [name for name, kind in table.kinds.items() if kind == "text"]
    dates = [name for name, kind in table.kinds.items() if kind == "date"]
    # A counter that equals the row number would say nothing new.
    ids = [name for name in counters if (table.frame[name] != table.frame.index).any()]
    for name in (*texts, *ids, *dates):
        # As written, because IDs of 20 digits can round to the same number.
        written = table.cells[name][table.frame[name].notna().to_numpy()].tolist()
        if len(set(written)) >= _DISTINCT_SHARE * len(table.frame):
            return name
    return None

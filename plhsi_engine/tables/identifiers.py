"""Tells the columns that name or count the rows from those that measure something."""

import re

import numpy as np

from ..common.arrays import Floats
from .table import Table
from .wrapping import unwrap

# These name a case even where it has several rows.
_ID_WORDS = {"id", "uid", "uuid", "pid", "identifier"}
_CASES = "subject|participant|patient|respondent|student|person|customer|employee|user"
_CASE_NAME = re.compile(
    rf"{_CASES}|zip|zipcode|postcode|({_CASES}|subj|cust|emp|row|case|sample|record|order)id"
)
# These can be measures too (NO, a price index, case against control), so the values must agree.
_COUNTER_WORDS = {
    *("#", "№", "no", "nr", "num", "number", "nummer", "numero", "número", "index", "idx"),
    *("row", "rownames", "rownum", "obs", "observation", "case", "record", "serial", "code"),
    *("key", "sample", "item", "line", "seq", "sn", "lfd", "番号"),
}
# What people number when they take several rows from each.
_GROUP_WORDS = {
    *("site", "plot", "block", "station", "farm", "herd", "litter", "cage", "batch", "plate"),
    *("centre", "center", "clinic", "hospital", "district", "region", "county", "country", "firm"),
    *("team", "group", "animal", "rat", "mouse", "chick", "tree"),
}
# What people vary in steps of one.
_QUANTITY = re.compile(
    r"[xtz]\d*|(time|year|quarter|month|week|day|hour|minute|min|second|period|step|age|dose"
    r"|rank|level|size|length|distance|depth|height|weight|temperature|temp)s?|inches|[ckm]?m|[km]g"
    r"|zeit|jahr|monat|woche|tag"
)
# What people call the count of repeated measurements of one thing.
REPEAT_WORDS = {
    *("rep", "reps", "repl", "replicate", "replica", "replication", "repeat", "repetition"),
    *("dup", "duplicate", "triplicate", "determination", "aliquot", "wdh", "wiederholung"),
    *("run", "trial", "measurement", "messung"),
}
_CLOCK = re.compile(r"([01]?\d|2[0-4])(:\d\d){1,2}([.,]\d+)?|[\d:]+\s?[ap]m", re.IGNORECASE)
_CLOCK_WORDS = {"clock", "timestamp", "uhrzeit", "utc", "start", "end", "hour"}
_FIRST_COUNTS = (0, 1, 101, 1001, 10001)
_FEWEST_SHUFFLED = 8  # fewer whole numbers too often fill a range by chance
_UNNAMED = re.compile(r"Column 1|Unnamed: 0(\.\d)?|\.\.\.1")


def is_identifier(table: Table, name: str) -> bool:
    """Whether a column of numbers is an ID or a row counter, by its name and its values."""
    values = _whole_numbers(table, name)
    if not len(values):
        return False
    words = name_words(name) or [""]
    ordered = _sorted(values)
    distinct = 1 + np.count_nonzero(ordered[1:] > ordered[:-1])
    if {words[0], words[-1]} & _ID_WORDS or (_CASE_NAME.fullmatch("".join(words)) and distinct > 2):
        return True
    if distinct < 0.9 * len(values):  # a few duplicates may be the very errors looked for
        return False
    if _UNNAMED.fullmatch(name):
        return table.used.header_row != 0
    if words[-1] in _COUNTER_WORDS:
        is_plain = len(words) == 1 and words[0] != "index"
        return is_plain or words[-1] in ("no", "nr", "#") or bool((np.diff(values) >= 0).all())
    return any(re.fullmatch(r"0\d\d+", unwrap(cell)) for cell in table.cells[name][:100].tolist())


def may_count_rows(table: Table, name: str) -> bool:
    """Whether a column runs 1, 2, 3… under a name that is not that of a quantity.

    It may start at 0 or 101, and rows may since have been sorted, or a few deleted.
    """
    values = _whole_numbers(table, name)
    if len(values) < 3 or values.min() not in _FIRST_COUNTS:
        return False
    if not len(values) - 1 <= values.max() - values.min() < 1.1 * len(values) - 1:
        return False
    ordered = _sorted(values)
    counts = (ordered[1:] > ordered[:-1]).all() and (
        len(values) >= _FEWEST_SHUFFLED or (ordered == values).all()
    )
    # R calls row numbers X when it reads them back.
    return bool(counts) and (name == "X" or not is_quantity(name))


def numbers_groups(table: Table, name: str) -> bool:
    """Whether a column numbers groups of rows, as site does with 1 to 7.

    A slip breaks the order or leaves a hole in the numbers, so the column is checked after all.
    """
    values, word = _whole_numbers(table, name), "".join(name_words(name))
    distinct = np.unique(values)
    if len(distinct) < 3:
        return False
    if word.endswith("id"):  # So do "acid" and "lipid", but those do not come in order.
        return bool((np.diff(values) >= 0).all())
    return word in _GROUP_WORDS and bool(distinct[0] >= 0 and distinct[-1] <= 1.5 * len(distinct))


def counts_repeats(table: Table, name: str) -> bool:
    """Whether a column only numbers the repeats of one measurement, as Rep does with 1, 2, 3."""
    is_named = bool(REPEAT_WORDS.intersection(name_words(name)))
    return is_named and table.kinds[name] == "number" and may_count_rows(table, name)


def _whole_numbers(table: Table, name: str) -> Floats:
    """The column's values, or none if one has a fraction. The first rows mostly show that."""
    values = table.frame[name].to_numpy()
    if any((part > np.floor(part)).any() for part in (values[:100], values)):
        return values[:0]
    return values[~np.isnan(values)]


def _sorted(values: Floats) -> Floats:
    return values if (values[1:] >= values[:-1]).all() else np.sort(values)


def is_time_of_day(table: Table, name: str) -> bool:
    """Whether a column says when each row was taken, where a duration would measure it."""
    if table.kinds[name] != "number":
        return False
    cells = list(filter(None, map(unwrap, table.cells[name][:100].tolist())))
    if 2 * sum(bool(_CLOCK.fullmatch(cell)) for cell in cells) <= len(cells):
        return False
    if set(name_words(name)) & _CLOCK_WORDS or any(cell[-1] in "mM" for cell in cells):
        return True
    before = list(table.kinds).index(name) - 1
    if before >= 0 and list(table.kinds.values())[before] == "date" and len(cells[0]) in (5, 8):
        return name.casefold() in ("time", "zeit", "hora", "heure")
    steps = np.diff(table.frame[name].dropna().to_numpy()[:100])
    return len(steps) > 2 and bool(np.mean(steps == np.median(steps)) > 0.7)


def is_counter_name(name: str) -> bool:
    """Whether a name is one that people give to IDs and row numbers."""
    words = name_words(name) or [""]
    is_case = bool(_CASE_NAME.fullmatch("".join(words)))
    return is_case or bool({words[0], words[-1]} & (_ID_WORDS | _COUNTER_WORDS | {"name"}))


def is_quantity(name: str) -> bool:
    return any(map(_QUANTITY.fullmatch, name_words(name)))


def name_words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+|[#№]", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())

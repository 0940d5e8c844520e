"""A table as it was read, for the user to check."""

import pandas as pd

from ..common.formatting import counted
from ..study import Settings
from ..tables import Roles, Table, unused_columns

_MOST_CELLS = 20_000

KINDS = {"number": "Numbers", "text": "Text", "date": "Dates", "boolean": "True or false"}


def headline(table: Table, left_out: pd.DataFrame | None) -> str:
    """What was read. `left_out` has a line for each row that is not used, if that is known."""
    rows, columns = table.frame.shape
    read = f"{counted(rows, 'row')} and {counted(columns, 'column')} were read"
    if left_out is None:
        return f"{read}."
    if not len(left_out):
        return f"{read}, and every row is used."
    return f"{read}; {counted(len(left_out), 'row')} cannot be used."


def _shown(table: Table) -> int:
    return max(_MOST_CELLS // table.frame.shape[1], 20)


def preview(table: Table) -> pd.DataFrame:
    """The values as they were understood, in full. A cell that was not read keeps its text."""
    frame = table.frame.head(_shown(table))
    cells = {}
    for name, column in frame.items():
        text = column.map("{:.15g}".format) if table.kinds[name] == "number" else column.astype(str)
        unread = table.unread[name][: len(frame)]
        written = pd.Series(table.cells[name][: len(frame)].tolist(), frame.index, dtype=str)
        cells[name] = text.mask(column.isna()).mask(unread, "“" + written + "” (not read)")
    places = {"Row": frame.index, "Line in file": table.lines[: len(frame)]}
    if (places["Line in file"] == places["Row"] + 1).all():
        del places["Line in file"]
    # A trailing space keeps ours apart from a column of the same name.
    ours = {f"{name} " if name in frame else name: values for name, values in places.items()}
    return pd.DataFrame(ours | cells, index=frame.index)


def unused(table: Table, roles: Roles, settings: Settings) -> pd.DataFrame:
    """Every column that is neither the response nor a predictor, with the reason."""
    errors = settings.sigma_column if settings.noise == "column" else None
    reasons = unused_columns(table, roles, errors)
    lines = [(name, f"{why[0].upper()}{why[1:]}") for name, why in reasons.items()]
    return pd.DataFrame(lines, columns=["Column", "Reason"])


def column_tips(table: Table) -> dict[str, str]:
    return {name: KINDS[kind] for name, kind in table.kinds.items()}


def about_preview(table: Table) -> str:
    """The caption of the table's preview."""
    shown = _shown(table)
    some = f" The first {shown:,} are shown." if len(table.frame) > shown else ""
    return f"The values as they were understood. Rows count from 1, below the header.{some}"

"""A table as the user has decided it should be. The file itself is never changed."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from ..common.errors import InputError
from ..common.validation import finite, whole
from ..tables import Table

# What stands for the text of a blanked cell, so that a row that is lost with it says why.
_BLANKED = "blanked"


def require_rows(table: Table, rows: Iterable[int]) -> None:
    for row in rows:
        if whole("A row's number", row) not in table.frame.index:
            raise InputError(
                f"There is no row {row}: the table's rows run from 1 to {table.frame.index[-1]:,}. "
                "Name one of those."
            )


def decided(
    table: Table, leave_out: Mapping[int, str], corrections: Mapping[tuple[int, str], float | None]
) -> Table:
    """The table with rows left out and cells changed.

    `leave_out` gives each row's reason. `corrections` go by row and column, and None blanks a cell.
    """
    if not leave_out and not corrections:
        return table
    require_rows(table, [*leave_out, *(row for row, _ in corrections)])
    frame, cells, unread = table.frame.copy(), dict(table.cells), dict(table.unread)
    for (row, column), value in corrections.items():
        name, at = table.find(column), table.frame.index.get_loc(row)
        if value is not None and table.kinds[name] != "number":
            raise InputError(
                f"{name} does not hold numbers, so row {row} cannot be corrected there."
            )
        if cells[name] is table.cells[name]:
            cells[name], unread[name] = np.array(cells[name]), unread[name].copy()
        unread[name][at] = False
        if value is None:
            frame[name], cells[name][at] = frame[name].mask(frame.index == row), _BLANKED
        else:
            frame[name] = frame[name].astype(float)
            frame.loc[row, name] = number = finite(f"The correction of row {row}", value)
            cells[name][at] = f"{number:.15g}"
    reasons = {
        row: f"you decided so ({why})" if why else "you decided so"
        for row, why in leave_out.items()
    }
    return replace(table, frame=frame, cells=cells, unread=unread, broken=table.broken | reasons)

"""A table as the user has decided it should be. The file itself is never changed."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from ..common.errors import InputError
from ..common.validation import finite, whole
from ..tables import Table


def require_rows(table: Table, rows: Iterable[int]) -> None:
    for row in rows:
        if whole("A row's number", row) not in table.frame.index:
            raise InputError(
                f"There is no row {row}: the table's rows run from 1 to {table.frame.index[-1]:,}. "
                "Name one of those."
            )


def decided(
    table: Table, leave_out: Mapping[int, str], corrections: Mapping[tuple[int, str], float]
) -> Table:
    """`leave_out` gives each row's reason, and `corrections` go by row and column."""
    if not leave_out and not corrections:
        return table
    require_rows(table, [*leave_out, *(row for row, _ in corrections)])
    frame, cells, unread = table.frame.copy(), dict(table.cells), dict(table.unread)
    for (row, column), value in corrections.items():
        name, at = table.find(column), table.frame.index.get_loc(row)
        if table.kinds[name] != "number":
            raise InputError(
                f"{name} does not hold numbers, so row {row} cannot be corrected there."
            )
        if cells[name] is table.cells[name]:
            cells[name], unread[name] = np.array(cells[name]), unread[name].copy()
            frame[name] = frame[name].astype(float)
        frame.loc[row, name] = number = finite(f"The correction of row {row}", value)
        cells[name][at], unread[name][at] = f"{number:.15g}", False
    reasons = {
        row: f"you decided so ({why})" if why else "you decided so"
        for row, why in leave_out.items()
    }
    return replace(table, frame=frame, cells=cells, unread=unread, broken=table.broken | reasons)

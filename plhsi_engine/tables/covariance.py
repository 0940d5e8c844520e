"""A covariance matrix from a file."""

import numpy as np
import pandas as pd

from ..common.arrays import Floats, Mask
from ..common.errors import InputError
from .read_options import ReadOptions
from .reader import read_table
from .table import Table


def read_covariance(content: bytes, used: Mask, rows: pd.DataFrame) -> Floats:
    """`used` marks the usable ones among all of the data's rows, and `rows` holds their cells."""
    try:
        table = read_table(content, ReadOptions(header_row=0, keep_totals=True))
    except InputError as error:
        raise InputError(f"The covariance matrix cannot be read. {error}") from None
    for note in table.notes:
        if note.warning and note.fix and note.fix.decimal == "." != table.used.decimal:
            raise InputError(
                f"The covariance matrix is ambiguous. {note.text} Save it as a workbook."
            )
    _check_order(table, rows)
    matrix = table.frame.select_dtypes("number").to_numpy(dtype=float, na_value=np.nan)
    if len(matrix) not in (len(used), used.sum()) and _names_rows(matrix[:1].ravel()):
        matrix = matrix[1:]
    if matrix.shape[1] == len(matrix) + 1 and _names_rows(matrix[:, 0]):
        matrix = matrix[:, 1:]
    return matrix[np.ix_(used, used)] if matrix.shape == (len(used), len(used)) else matrix


def _check_order(matrix: Table, rows: pd.DataFrame) -> None:
    """Σ is matched to the data by position, so the names around it must not say otherwise."""
    across = [str(cells[0]) for cells in matrix.cells.values()]
    down = next(iter(matrix.cells.values())).tolist()
    for _, column in rows.select_dtypes(exclude="number").items():
        labels = column.astype(str).tolist()
        known = set(labels)
        for names in across, down:
            listed = [name for name in names if name in known]
            if len(known) == len(labels) == len(listed) and listed != labels:
                found, expected = next(p for p in zip(listed, labels, strict=True) if p[0] != p[1])
                raise InputError(
                    f"The covariance matrix is in another order than the data: it has {found} "
                    f"where they have {expected}. Sort its rows and columns as the data's rows."
                )


def _names_rows(cells: Floats) -> bool:
    """A header or an index column is text, or counts up."""
    return bool((np.diff(cells[~np.isnan(cells)]) == 1).all())

"""A program's DataFrame as a `Table`, so that its columns are judged as a file's would be."""

from typing import Any, cast

import numpy as np
import pandas as pd
from pandas.api import types

from ..common.errors import InputError
from .read_options import Kind, ReadOptions
from .table import Table


class _Spelled:
    """A column's cells as text. Only those that are asked for are spelled out."""

    def __init__(self, column: pd.Series) -> None:
        self._column = column

    def __getitem__(self, rows: Any) -> np.ndarray:
        cells = self._column.iloc[rows]
        return cells.astype(str).where(cells.notna(), "").to_numpy(dtype=object)


def table_of_frame(frame: pd.DataFrame) -> Table:
    """The table keeps the frame's index. Its columns are named by their labels as text."""
    names = [str(label) for label in frame.columns]
    if repeated := [name for name in dict.fromkeys(names) if names.count(name) > 1]:
        raise InputError(f"Two columns are called {repeated[0]}. Rename one.")
    typed = {name: _typed(frame.iloc[:, place]) for place, name in enumerate(names)}
    columns = {name: column for name, (column, _) in typed.items()}
    nothing = np.broadcast_to(False, len(frame))
    return Table(
        frame=pd.DataFrame(columns, copy=False).set_axis(frame.index),
        kinds={name: kind for name, (_, kind) in typed.items()},
        lines=np.arange(1, len(frame) + 1),
        used=ReadOptions(),
        sheets=(),
        notes=(),
        cells={name: cast(Any, _Spelled(column)) for name, column in columns.items()},
        places=tuple(range(len(names))),
        unread=dict.fromkeys(names, nothing),
        broken={},
        why_empty={},
        typed=True,
    )


def _typed(column: pd.Series) -> tuple[pd.Series, Kind]:
    """The column as the reader would hold it, and its kind."""
    column = column.reset_index(drop=True).infer_objects()
    if types.is_bool_dtype(column):
        return column, "boolean"
    if types.is_datetime64_any_dtype(column):
        return column, "date"
    if types.is_timedelta64_dtype(column):
        return column / pd.Timedelta(days=1), "number"
    if types.is_numeric_dtype(column) and not types.is_complex_dtype(column):
        return pd.Series(column.to_numpy(dtype=float, na_value=np.nan), copy=False), "number"
    return column.astype(str).where(column.notna()), "text"

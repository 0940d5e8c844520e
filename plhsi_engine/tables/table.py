"""A file as it was read."""

import unicodedata
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Literal

import pandas as pd

from ..common.arrays import Ints, Mask
from ..common.errors import InputError
from .grid import Cells
from .notes import Note, listing, quote
from .read_options import Kind, ReadOptions

TRANSPOSE = (
    "If the variables run across, one in each row, transpose the table: with "
    '"Variables run across" on the Data page, or with --transpose.'
)
_GLANCE = 200

Purpose = Literal["nominal", "weight"]

KIND_NAMES = {"number": "a number", "date": "a date", "boolean": "true or false", "text": "text"}


@dataclass(frozen=True, eq=False)
class Table:
    """Typed columns under the row numbers of the file, with every guess that led to them.

    The index of `frame` counts the rows of data from 1. `lines` says where each of them stands
    in the file or sheet. `used` holds the options with every guess filled in.
    """

    frame: pd.DataFrame
    kinds: dict[str, Kind]
    lines: Ints
    used: ReadOptions
    sheets: tuple[str, ...]
    notes: tuple[Note, ...]
    cells: dict[str, Cells] = field(repr=False)  # as written
    places: tuple[int, ...] = field(repr=False)  # of the columns, among the cells of a line
    unread: dict[str, Mask] = field(repr=False)  # cells that are not of their column's kind
    broken: dict[int, str] = field(repr=False)  # by row: why its cells cannot be trusted
    why_empty: dict[str, str] = field(repr=False)  # for the columns that only seem to be empty
    typed: bool  # whether the file itself declares its header and its columns' types
    # The columns of numbers that the file itself declares to be codes, or the cases' weights.
    declared: dict[str, Purpose] = field(default_factory=dict)
    totals: tuple[int, ...] = ()  # the rows left out of `frame` as totals or summaries of others

    @property
    def row_count(self) -> int:
        """How many rows the file has, with those that were left out as totals."""
        return len(self.frame) + len(self.totals)

    def find(self, name: str) -> str:
        """The column that `name` means, whatever its case and spaces."""
        try:
            return find_column(name, self.kinds)
        except InputError as error:
            first = next(iter(self.kinds))
            found = sum(same_name(name, cell) for cell in self.cells[first][:_GLANCE].tolist())
            if found != 1 or len(self.kinds) < 4:
                raise
            raise InputError(f"{error} But a row is called so. {TRANSPOSE}") from None

    def text(self, column: str, among: Mask | None = None) -> pd.Series:
        """The cells as the user wrote them: 007 stays 007, and an empty cell is ""."""
        name = self.find(column)
        rows = slice(None) if among is None or among.all() else among
        return pd.Series(
            self.cells[name][rows].tolist(), self.frame.index[rows], dtype=str, name=name
        )


def find_column(name: str, names: Collection[str]) -> str:
    if name in names:
        return name
    alike = [candidate for candidate in names if same_name(candidate, name)]
    if len(alike) == 1:
        return alike[0]
    if alike:
        raise InputError(f"{quote(name)} could be {listing(map(quote, alike))}. Spell it exactly.")
    raise InputError(
        f"There is no column {quote(name)}. The table has {listing(map(quote, names), most=30)}."
    )


def same_name(one: str, other: str) -> bool:
    return _folded(one) == _folded(other)


def _folded(name: str) -> str:
    return "".join(unicodedata.normalize("NFKC", name).casefold().replace("_", " ").split())

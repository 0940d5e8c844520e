"""What a format declares, and what it makes of a file."""

from collections.abc import Callable
from dataclasses import dataclass, field

from ...common.arrays import Mask
from ...common.errors import InputError
from ..grid import Cells, Grid
from ..notes import Note
from ..read_options import Kind, ReadOptions


@dataclass(frozen=True, eq=False)
class Declared:
    """What a typed file says of a column. Without a `kind`, it is guessed after all."""

    kind: Kind | None
    missing: Mask
    # The cells if the user chooses another kind: the codes behind labels, or a date's number.
    readings: dict[Kind, Cells] = field(default_factory=dict)
    is_nominal: bool = False  # by its level of measurement
    is_weight: bool = False  # the variable that weights the cases


@dataclass(frozen=True)
class Unseen:
    """What a sheet's cells do not show. Lines count from 1, and columns are the grid's."""

    hidden_lines: list[int] = field(default_factory=list)
    hidden_columns: list[int] = field(default_factory=list)
    # Pairs of a column and the lines of its formulas that were never calculated.
    empty_formulas: list[tuple[int, list[int]]] = field(default_factory=list)
    zero_formulas: list[tuple[int, list[int]]] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Contents:
    """A file's cells as written. `used` holds the options with the format's guesses filled in.

    A typed file has its names in the grid's first row, and one `Declared` for each.
    """

    grid: Grid
    used: ReadOptions
    notes: list[Note]
    sheets: tuple[str, ...] = ()
    declared: tuple[Declared, ...] = ()
    unseen: Unseen = field(default_factory=Unseen)


@dataclass(frozen=True)
class Packed:
    """The file inside an archive. If there are `others` to choose from, they count as sheets."""

    content: bytes
    name: str = ""
    others: tuple[str, ...] = ()


@dataclass(frozen=True)
class Format:
    title: str
    recognizes: Callable[[bytes], bool]
    read: Callable[[bytes, ReadOptions], Contents | Packed]


class SheetError(InputError):
    """A refusal that another of the file's `sheets` may escape."""

    def __init__(self, message: str, sheets: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.sheets = sheets

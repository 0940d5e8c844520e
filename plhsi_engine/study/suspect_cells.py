"""The suspect cells of a proofread table, as the user goes through them."""

from collections.abc import Collection

from ..proofreading.column_checks import SuspectCell
from ..tables import Table
from .decisions import Decision, Record, corrections_in, in_force
from .every_column import TableStudy
from .settings import Settings


def cell_key(cell: SuspectCell) -> str:
    """A cell's name in `Settings.selected` and in a figure, such as "12:weight"."""
    return _key(cell.row, cell.column)


def _key(row: object, column: str | None) -> str:
    return f"{row}:{column}"


def decided_cells(study: TableStudy) -> dict[str, Decision]:
    """The decision in force on each listed cell that has one, by the cell's key."""
    by_place: dict[tuple[object, str | None], Decision] = {
        (entry.row, entry.column): entry for entry in in_force(study.decisions)
    }
    return {
        cell_key(cell): entry
        for cell in study.found.cells
        if (entry := by_place.get((cell.row, cell.column)) or by_place.get((cell.row, None)))
    }


def waiting_cells(study: TableStudy) -> list[SuspectCell]:
    """The listed cells that are still to be decided, the strongest first."""
    decided = decided_cells(study)
    return [cell for cell in study.found.cells if cell_key(cell) not in decided]


def current_cell(study: TableStudy) -> SuspectCell | None:
    """The selected cell while it is listed, and otherwise the first that is waiting."""
    for cell in study.found.cells:
        if cell_key(cell) == study.settings.selected:
            return cell
    return next(iter(waiting_cells(study)), None)


def next_key(study: TableStudy, cell: SuspectCell, done: Collection[str] = ()) -> str | None:
    """The waiting cell after this one, round the end. Its row's columns in `done` are passed by."""
    cells, decided = study.found.cells, decided_cells(study)
    place = cells.index(cell)
    for other in [*cells[place + 1 :], *cells[:place]]:
        if cell_key(other) not in decided and not (other.row == cell.row and other.column in done):
            return cell_key(other)
    return None


def one_column(study: TableStudy) -> Settings:
    """The settings that open the current cell's column, or else the first that was checked."""
    if cell := current_cell(study) or next(iter(study.found.cells), None):
        return study.opened(cell.column, cell.row)
    return study.opened(study.found.checked[0])


def back_to_table(settings: Settings) -> Settings:
    """The way back from one column: every column, with the selected row's cell selected."""
    kind, _, row = (settings.selected or "").partition(" ")
    selected = _key(row, settings.response) if kind == "row" else None
    return settings.for_every_column().changed(selected=selected)


def last_step(record: Record, table: Table) -> Record:
    """The entries that one Undo takes back: the last, or the last two if they swapped two cells."""
    if len(record) < 2 or record[-2].row != record[-1].row:
        return record[-1:]
    earlier = corrections_in(record[:-2])

    def took_value_of(entry: Decision, other: Decision) -> bool:
        if entry.action != "correct" or other.column in (None, entry.column):
            return False
        if other.column not in table.kinds or other.row not in table.frame.index:
            return False
        recorded = table.frame.loc[other.row, other.column]
        return bool(entry.value == earlier.get((other.row, other.column or ""), recorded))

    first, second = record[-2:]
    is_swap = took_value_of(first, second) and took_value_of(second, first)
    return record[-2:] if is_swap else record[-1:]


def key_of_entry(entry: Decision) -> str | None:
    """The key of the cell that a decision is about, if it is about one."""
    return _key(entry.row, entry.column) if entry.column else None

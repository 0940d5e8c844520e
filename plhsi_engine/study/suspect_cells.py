"""The suspect cells of a proofread table, as the user goes through them."""

from ..proofreading.column_checks import SuspectCell


def cell_key(cell: SuspectCell) -> str:
    """A cell's name in `Settings.selected` and in a figure, such as "12:weight"."""
    return f"{cell.row}:{cell.column}"

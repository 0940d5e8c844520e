"""Decisions that wait, with their table, while another table is open."""

from dataclasses import dataclass

from plhsi_engine.common.formatting import counted
from plhsi_engine.study import Settings, Source
from plhsi_engine.tables import Table

# Each holds a whole file, so a visit keeps only the latest so many.
MOST_SET_ASIDE = 10


def layout_of(source: Source, table: Table) -> object:
    """What must be the same for a row's number and a column's name to mean the same cell."""
    return source.content, table.used.sheet, tuple(table.kinds), table.lines.tobytes()


@dataclass(frozen=True, eq=False)
class SetAside:
    """A table that was left, with its settings. `layout` is from `layout_of`."""

    source: Source
    settings: Settings
    layout: object

    @property
    def title(self) -> str:
        sheet = self.source.options.sheet
        name = f"{self.source.name} ({sheet})" if sheet else self.source.name
        return f"{name}, with {counted(len(self.settings.decisions), 'decision')}"

    @property
    def notice(self) -> str:
        return (
            "Decisions belong to the table that they were made on. To go back to yours, choose "
            f'"{self.title}" under Data.'
        )

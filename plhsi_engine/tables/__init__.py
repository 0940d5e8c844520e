"""From a user's file to the rows of a regression: bytes → `Table` → `Selection`."""

from plhsi_engine.tables.limits import MAX_FILE_BYTES
from plhsi_engine.tables.notes import Note
from plhsi_engine.tables.options import Kind, ReadOptions
from plhsi_engine.tables.reader import read_table
from plhsi_engine.tables.roles import Roles, suggest_roles
from plhsi_engine.tables.selection import Selection, select
from plhsi_engine.tables.table import Table

__all__ = [
    "MAX_FILE_BYTES",
    "Kind",
    "Note",
    "ReadOptions",
    "Roles",
    "Selection",
    "Table",
    "read_table",
    "select",
    "suggest_roles",
]

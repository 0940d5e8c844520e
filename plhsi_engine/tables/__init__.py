"""From a user's file to the rows of a regression: bytes → `Table` → `Selection`."""

from .limits import MAX_FILE_BYTES
from .notes import Note
from .options import Kind, ReadOptions
from .reader import read_table
from .roles import Roles, suggest_roles
from .selection import Selection, select
from .table import Table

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

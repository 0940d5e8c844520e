"""From the bytes of a user's file to a `Table`."""

from .file_limits import MAX_FILE_BYTES
from .notes import Note
from .read_options import Kind, ReadOptions
from .reader import read_table
from .roles import Roles, suggest_roles
from .table import Table

__all__ = [
    "MAX_FILE_BYTES",
    "Kind",
    "Note",
    "ReadOptions",
    "Roles",
    "Table",
    "read_table",
    "suggest_roles",
]

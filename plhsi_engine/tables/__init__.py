"""From the bytes of a user's file to a `Table`."""

from .copies import copy_of, exported_columns
from .file_limits import MAX_FILE_BYTES
from .formats import FORMATS
from .formats.base import SheetError
from .notes import Note
from .read_options import Kind, ReadOptions
from .reader import read_table
from .roles import Roles, passed_over, suggest_roles
from .table import Table
from .unused import unused_columns

__all__ = [
    "FORMATS",
    "MAX_FILE_BYTES",
    "Kind",
    "Note",
    "ReadOptions",
    "Roles",
    "SheetError",
    "Table",
    "copy_of",
    "exported_columns",
    "passed_over",
    "read_table",
    "suggest_roles",
    "unused_columns",
]

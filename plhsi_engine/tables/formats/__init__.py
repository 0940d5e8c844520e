"""From a file's bytes to a grid of cells. Each kind of file has a module and a line in FORMATS."""

from dataclasses import replace

from ...common.errors import InputError
from ..read_options import ReadOptions
from .base import Contents, Format, Packed, SheetError
from .delimited import DELIMITED
from .gzip_files import GZIP
from .json_records import JSON_RECORDS
from .parquet import PARQUET
from .sas import SAS
from .signatures import check_file
from .spss import SPSS
from .stata import STATA
from .workbooks import WORKBOOK
from .zip_files import ZIP_ARCHIVE

# The first that recognizes a file reads it. Text takes whatever is left.
FORMATS: tuple[Format, ...] = (
    WORKBOOK,
    SPSS,
    STATA,
    SAS,
    PARQUET,
    JSON_RECORDS,
    ZIP_ARCHIVE,
    GZIP,
    DELIMITED,
)

_MOST_WRAPPINGS = 2


def read_cells(content: bytes, options: ReadOptions, wrappings: int = 0) -> Contents:
    """The cells as written, whatever the format. Any bytes give them or an InputError."""
    check_file(content)
    found = next(each for each in FORMATS if each.recognizes(content)).read(content, options)
    if isinstance(found, Contents):
        return found
    if wrappings == _MOST_WRAPPINGS:
        raise InputError("The file holds archives within archives. Unpack it, and open the table.")
    if not found.others:
        return read_cells(found.content, options, wrappings + 1)
    try:
        inner = read_cells(found.content, replace(options, sheet=None), wrappings + 1)
    except InputError as error:
        raise SheetError(str(error), found.others) from None
    return replace(inner, used=replace(inner.used, sheet=found.name), sheets=found.others)


def unpacked(content: bytes, options: ReadOptions) -> tuple[Format, bytes]:
    """The format and the bytes of the file that `read_cells` read, inside any archives."""
    kind = next(each for each in FORMATS if each.recognizes(content))
    if kind in (ZIP_ARCHIVE, GZIP) and isinstance(found := kind.read(content, options), Packed):
        return unpacked(found.content, replace(options, sheet=None) if found.others else options)
    return kind, content

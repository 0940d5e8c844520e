"""A table inside a zip archive."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from ...common.errors import InputError
from ..notes import listing, quote
from ..read_options import ReadOptions
from .base import Format, Packed, SheetError
from .signatures import SAVE_AGAIN, read_unpacked

ZIP_START = b"PK\x03\x04"

_LITTER = re.compile(r"/$|(^|/)(__MACOSX/|\.[^./]|~\$|Thumbs\.db$|desktop\.ini$)")
_COMPANION = re.compile(
    r"(^|/)(read.?me|licen[cs]e|copying|citation|codebook|changelog)[^/]*$"
    r"|\.(md|pdf|docx?|rtf|html?|xml|png|jpe?g|gif|svg|py|r|do|sps|names)$",
    re.IGNORECASE,
)
_DOCUMENT_MEMBERS = {"[Content_Types].xml", "mimetype", "Index/Document.iwa"}
_DAMAGE = (zipfile.BadZipFile, zlib.error, ValueError, OSError, EOFError, OverflowError)


@contextmanager
def open_zip(content: bytes) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            yield archive
    except InputError:
        raise
    except NotImplementedError:
        raise InputError(
            "The zip archive is damaged, or packed by a method that cannot be read. "
            "Unpack it, and open the table."
        ) from None
    except _DAMAGE:
        raise InputError(
            "The workbook or zip archive is damaged or cut short. Download or save it again."
        ) from None


def _unpack(content: bytes, options: ReadOptions) -> Packed:
    with open_zip(content) as archive:
        if _DOCUMENT_MEMBERS & set(archive.namelist()):
            raise InputError(f"The file is a document, not a workbook. {SAVE_AGAIN}")
        files = [name for name in archive.namelist() if not _LITTER.search(name)]
        tables = tuple([name for name in files if not _COMPANION.search(name)] or files)
        name = _choose(tables, options.sheet)
        member = archive.getinfo(name)
        if member.flag_bits & 1:
            raise InputError("The zip archive has a password. Unpack it, and open the table.")
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise NotImplementedError  # zipfile unpacks the others without a bound on memory
        with archive.open(member) as stream:
            return Packed(read_unpacked(stream), name, tables if len(tables) > 1 else ())


def _choose(tables: tuple[str, ...], wanted: str | None) -> str:
    if not tables:
        raise InputError("The zip archive is empty. Choose one that holds a table.")
    if len(tables) == 1:
        return tables[0]
    if wanted in tables:
        return str(wanted)
    alike = [name for name in tables if name.rpartition("/")[2].lower() == (wanted or "").lower()]
    if len(alike) == 1:
        return alike[0]
    raise SheetError(
        f"The zip archive holds {len(tables):,} files: {listing(map(quote, tables), most=20)}. "
        "Choose one as the sheet, or unpack it.",
        tables,
    )


ZIP_ARCHIVE = Format("zip", lambda content: content.startswith((ZIP_START, b"PK\5\6")), _unpack)

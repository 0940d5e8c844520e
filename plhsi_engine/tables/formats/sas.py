"""The data files of SAS: sas7bdat, and the transport file xpt."""

import re
from dataclasses import replace

from ...common.errors import InputError
from ..notes import Note, listing, quote
from ..read_options import ReadOptions
from .base import Contents, Format, SheetError
from .typed_files import read_isolated

_DATA_SET_START = bytes(12) + b"\xc2\xea\x81\x60"
_TRANSPORT_START = b"HEADER RECORD*******LIB"

# A transport file is made of records of 80 bytes. Each of its data sets starts with this one, and
# has its name in the second after it: in 8 characters, or from version 8 in 32.
_RECORD = 80
_MEMBER = re.compile(rb"HEADER RECORD\*{7}MEMB(?:ER|(?P<long>V8))  HEADER RECORD!{7}")
_NAME_AT = 2 * _RECORD + 8


def _read(content: bytes, options: ReadOptions) -> Contents:
    if content.startswith(_DATA_SET_START):
        return read_isolated("readstat_parser", "SAS file", content, ".sas7bdat", options)
    members = _members(content)
    if len(members) < 2:
        return _read_transport(content, options)
    names = tuple(members)
    wanted = names[0] if options.sheet is None else options.sheet
    name = next((each for each in names if each.casefold() == wanted.casefold()), None)
    if name is None:
        choices = listing(map(quote, names), most=20)
        raise SheetError(f"There is no data set {quote(wanted)}. The file has {choices}.", names)
    try:
        found = _read_transport(
            content[: members[names[0]].start] + content[members[name]], options
        )
    except InputError as error:
        raise SheetError(str(error), names) from None
    notes = found.notes
    if options.sheet is None:
        notes = [Note(f"Of the {len(names)} data sets, {quote(name)} was read."), *notes]
    return replace(found, used=replace(found.used, sheet=name), sheets=names, notes=notes)


def _read_transport(content: bytes, options: ReadOptions) -> Contents:
    return read_isolated("readstat_parser", "SAS transport file", content, ".xpt", options)


def _members(content: bytes) -> dict[str, slice]:
    """Where each data set lies. pyreadstat would take the later ones for rows of the first."""
    headers = [match for match in _MEMBER.finditer(content) if match.start() % _RECORD == 0]
    ends = [*(match.start() for match in headers[1:]), len(content)]
    members: dict[str, slice] = {}
    for match, end in zip(headers, ends, strict=False):
        at = match.start() + _NAME_AT
        name = content[at : at + (32 if match["long"] else 8)].decode("latin-1").strip()
        if name in members:
            name = f"{name} ({len(members) + 1})"
        members[name] = slice(match.start(), end)
    return members


SAS = Format("SAS", lambda content: content.startswith((_DATA_SET_START, _TRANSPORT_START)), _read)

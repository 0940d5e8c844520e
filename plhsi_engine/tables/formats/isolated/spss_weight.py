"""Finds the weight variable of an SPSS file, which pyreadstat does not report."""

import re
import struct
from pathlib import Path

_LAYOUT_CODE_AT, _WEIGHT_INDEX_AT, _VARIABLES_AT = 64, 76, 176
_VARIABLE_RECORD, _NUMERIC = 2, 0
_PORTABLE_HEADER_BYTES, _PORTABLE_LINE = 4096, 80
_PORTABLE_RECORD = re.compile(r"(?P<tag>[1-6]) *(?P<number>[0-9A-T]+)/")


def sav_weight(path: str, numeric_names: list[str]) -> str | None:
    """The name of the variable that weights the cases, if the file has one.

    The header gives its place among the variable records. A text can take several records, but
    a number takes one, so the numeric ones are counted.
    """
    with Path(path).open("rb") as file:
        header = file.read(_VARIABLES_AT)
        order = "<" if header[_LAYOUT_CODE_AT] else ">"  # the code is 2 or 3
        (place,) = struct.unpack_from(f"{order}i", header, _WEIGHT_INDEX_AT)
        record = struct.Struct(f"{order}4i16x")
        numbers_seen, width = 0, None
        for _ in range(place):
            tag, width, has_label, missing_codes = record.unpack(file.read(record.size))
            if tag != _VARIABLE_RECORD:
                return None
            if has_label:
                (length,) = struct.unpack(f"{order}i", file.read(4))
                file.read(length + -length % 4)  # padded to a multiple of 4 bytes
            file.read(8 * abs(missing_codes))
            if width == _NUMERIC:
                numbers_seen += 1
    return numeric_names[numbers_seen - 1] if width == _NUMERIC else None


def por_weight(path: str) -> str | None:
    """The name of a portable file's weight variable, which the record with tag 6 holds."""
    with Path(path).open("rb") as file:
        lines = file.read(_PORTABLE_HEADER_BYTES).splitlines()
    text = "".join(line.decode("latin-1").ljust(_PORTABLE_LINE) for line in lines)
    # After the signature come a version's letter, and then the date and the time.
    position = text.find("SPSSPORT") + len("SPSSPORTA8/yyyymmdd6/hhmmss")
    while record := _PORTABLE_RECORD.match(text, position):
        position = record.end()
        if record["tag"] in "45":  # a number; in the other records it is the length of a text
            continue
        position += int(record["number"], 30)
        if record["tag"] == "6":
            return text[record.end() : position]
    return None

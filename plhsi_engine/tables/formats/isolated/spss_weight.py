"""Finds the weight variable of a sav file, which pyreadstat does not report."""

import struct
from pathlib import Path

_LAYOUT_CODE_AT, _WEIGHT_INDEX_AT, _VARIABLES_AT = 64, 76, 176
_VARIABLE_RECORD, _NUMERIC = 2, 0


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

"""XlsxWriter's worksheet, corrected where it would change a number or a text.

XlsxWriter has no options for this, so two of its private methods are replaced. If a later version
stops calling them, tests/report/test_xlsx.py fails.
"""

import re
from typing import Any

from xlsxwriter.worksheet import Worksheet

_NOT_IN_XML = "\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff"
# These are spelled like _x001B_, and so is an underscore that would open such a spelling.
_SPELLED_OUT = re.compile(f"[{_NOT_IN_XML}]|_(?=x[0-9A-Fa-f]{{4}}[_{_NOT_IN_XML}])")


class _AllDigits:
    """A number that prints in full, whichever format is asked for."""

    def __init__(self, number: float) -> None:
        self._number = number

    def __float__(self) -> float:
        return float(self._number)

    def __format__(self, _: str) -> str:
        return str(self._number).removesuffix(".0")


class ExactWorksheet(Worksheet):  # type: ignore[misc]
    """A worksheet whose cells read back as they were written. It needs `constant_memory`."""

    def write_exact_number(self, row: int, column: int, number: float, cell_format: Any) -> None:
        """Writes all 17 digits that a float may need, where `write_number` rounds to 16."""
        self.write_number(row, column, _AllDigits(number), cell_format)

    @staticmethod
    def _escape_control_characters(text: str) -> str:
        """The text with what XML cannot hold spelled out.

        XlsxWriter's version garbles _x0041_x0042_, and fails on half of a surrogate pair.
        """
        return _SPELLED_OUT.sub(lambda found: f"_x{ord(found[0]):04X}_", text)

    def _escape_data(self, value: object) -> str:
        """A value as XML. A carriage return is not spelled _x000D_, which pandas would show."""
        return super()._escape_data(str(value)).replace("\r", "&#13;")

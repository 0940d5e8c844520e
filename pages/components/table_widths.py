"""Estimates how wide a table's columns must be, in pixels.

Streamlit measures only the first values that a table holds, and cuts longer ones later.
"""

from heapq import nlargest
from unicodedata import east_asian_width

import pandas as pd

from plhsi_engine.views.records import Formats

_MEASURED_ROWS = 5000
_PADDING = 22
_WIDEST = 500
# A long name must not push the results off a tablet. It is whole in the sentence about its row.
_WIDEST_LABEL = 180
_UNUSUAL_WIDTHS = {
    letter: pixels
    for pixels, letters in ((3, " .,"), (4, "()-fijlI"), (5, "rt⁻⁰¹²³⁴⁵⁶⁷⁸⁹"), (11, "mwMW%@"))
    for letter in letters
}


def column_widths(frame: pd.DataFrame, formats: Formats) -> dict[str, int]:
    widths = {}
    for name, column in frame.head(_MEASURED_ROWS).items():
        texts = map(formats.get(name, str), column.tolist())
        longest = nlargest(5, texts, key=len)
        needed = max(sum(map(_pixels, text)) for text in (name, *longest))
        widths[name] = min(needed + _PADDING, _WIDEST_LABEL if name == "Label" else _WIDEST)
    return widths


def _pixels(letter: str) -> int:
    """About its width in a table's font."""
    if east_asian_width(letter) in ("W", "F"):
        return 14
    return _UNUSUAL_WIDTHS.get(letter, 9 if letter.isupper() else 7)

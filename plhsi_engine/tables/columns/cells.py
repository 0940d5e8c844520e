"""What one cell looks like, before its column has a type."""

import re

from ..wrapping import unwrap
from .dates import is_date
from .notations import notation_of
from .numerals import PLAIN_NUMERAL, is_accounting_zero, parse_numeral

# Missing in any column. "None" and "-" can be categories, so they count only outside text.
MISSING_TEXT = frozenset(
    {"", ".", "?", "NA", "N/A", "n/a", "n.a.", "#N/A", "<NA>", "NaN", "nan", "NULL", "null"}
)
_MISSING_VALUE = frozenset(
    {cell.casefold() for cell in MISSING_TEXT}
    | {"..", "...", "…", "-", "--", "---", "–", "—", "−", ":", "\\n", "(null)", "(blank)"}
    | {"n.a", "n. a.", "#na", "nat", "-nan", "none", "nil", "missing", "k.a.", "k. a."}
    | {"#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!", "#nv", "#wert!"}
)
# Eurostat's colon with a flag that gives the reason, and an empty cell as ="".
_FLAGGED_GAP = re.compile(r': [a-z]{1,3}|=""')

BOOLEANS = {
    **dict.fromkeys(("true", "yes", "wahr", "vrai", "verdadero"), True),
    **dict.fromkeys(("false", "no", "falsch", "faux", "falso"), False),
}


def is_missing(cell: str) -> bool:
    """Whether a cell is a usual spelling of a missing number or date."""
    if cell.casefold() in _MISSING_VALUE:
        return cell != "Na"  # sodium
    return cell[:1] in ":=" and bool(_FLAGGED_GAP.fullmatch(cell))


def is_value(cell: str) -> bool:
    """Whether a cell is a number or a date, in any format."""
    if PLAIN_NUMERAL.fullmatch(cell):
        return True
    cell = unwrap(cell)
    return parse_numeral(cell) is not None or is_date(cell) or is_accounting_zero(cell)


def values_in(row: list[str]) -> list[str]:
    """The cells that are values, or may be. Alone on its line, "5 mg" may be two cells."""
    return [cell for cell in row if is_value(cell) or (len(row) > 1 and notation_of(cell))]


def is_word(cell: str) -> bool:
    return not is_missing(cell) and not is_value(cell)

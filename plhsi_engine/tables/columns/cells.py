"""What one cell looks like, before its column has a type."""

from .dates import is_date
from .numerals import parse_numeral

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

BOOLEANS = {
    **dict.fromkeys(("true", "yes", "wahr", "vrai", "verdadero"), True),
    **dict.fromkeys(("false", "no", "falsch", "faux", "falso"), False),
}


def is_missing(cell: str) -> bool:
    """Whether a cell is a usual spelling of a missing number or date."""
    return cell.casefold() in _MISSING_VALUE and cell != "Na"  # sodium


def is_value(cell: str) -> bool:
    """Whether a cell is a number or a date, in any format."""
    return parse_numeral(cell) is not None or is_date(cell)


def is_word(cell: str) -> bool:
    return not is_missing(cell) and not is_value(cell)

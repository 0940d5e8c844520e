"""Numbers as people read them."""

import math

_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

MISSING = "–"

# Below 10 to this power, digits say more about the assumed tail than about the data.
_LEAST_DECADE = -100


def format_p(log_p: float, *, plain: bool = False) -> str:
    """A p-value from its natural log, so that none shows as 0. `plain` writes 1.2e-05."""
    if math.isnan(log_p):
        return MISSING
    if log_p >= math.log(0.001):
        return f"{math.exp(log_p):#.3g}"
    decades = log_p / math.log(10)
    if decades < _LEAST_DECADE:
        return f"<1e{_LEAST_DECADE}" if plain else f"< 10{_raised(_LEAST_DECADE)}"
    exponent = math.floor(decades)
    mantissa = round(10 ** (decades - exponent), 2)
    if mantissa == 10:
        mantissa, exponent = 1.0, exponent + 1
    if plain:
        return f"{mantissa:.2f}e{exponent:03d}"
    return f"{mantissa:.2f} × 10{_raised(exponent)}"


def p_is(log_p: float) -> str:
    """As "p = 0.0123", or with the bound's own sign."""
    text = format_p(log_p)
    return f"p {text}" if text.startswith("<") else f"p = {text}"


def _raised(exponent: int) -> str:
    return str(exponent).translate(_SUPERSCRIPT)


def format_number(value: float, digits: int = 4) -> str:
    if math.isnan(value):
        return MISSING
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    return f"{value:,.0f}" if 10**digits <= abs(value) < 1e12 else f"{value + 0.0:.{digits}g}"


def format_value(value: float, digits: int = 10) -> str:
    """A value of a table, without the commas that many would read as decimal ones."""
    if 10**digits <= abs(value) < 1e15:
        return f"{value:.0f}"
    return format_number(value, digits)


def recorded_and_expected(recorded: float, expected: float) -> tuple[str, str]:
    """A value as it stands, and the expected one with enough digits to tell them apart."""
    digits = max(digits_to_tell(recorded, expected) - 1, 3)
    return format_value(recorded), format_value(expected, digits)


def beside_expected(recorded: float, expected: float) -> str:
    """Completes "The value is …"."""
    return "{} where about {} is expected".format(*recorded_and_expected(recorded, expected))


def digits_to_tell(a: float, b: float) -> int:
    """Enough significant digits to tell two numbers apart."""
    gap = abs(b - a)
    spare = math.log10(max(abs(a), abs(b)) / gap) if 0 < gap < math.inf else 0
    return min(max(4, int(spare) + 3), 15)


def format_interval(low: float, high: float) -> str:
    if math.isnan(low):
        return MISSING
    digits = digits_to_tell(low, high)
    return f"{format_number(low, digits)} to {format_number(high, digits)}"


def by_count(count: int, one: str, many: str) -> str:
    """The words that agree with a count: `one` for exactly 1, and `many` otherwise, also for 0."""
    return one if count == 1 else many


def counted(count: int, noun: str) -> str:
    """A count with its noun, as "1 row" or "1,200 rows"."""
    return f"{count:,} {by_count(count, noun, noun + 's')}"


def shortened(text: str, most: int | None) -> str:
    return f"{text[: most - 1]}…" if most and len(text) > most else text


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, leaves the other letters alone."""
    return text[:1].upper() + text[1:]


def unbroken(text: str) -> str:
    """No line ends inside a number such as 1.2 × 10⁻⁵."""
    return text.replace(" × 10⁻", "\u00a0×\u00a010⁻")

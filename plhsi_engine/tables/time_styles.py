"""How a column writes its times: 24:22, 1:31:31, 8:30 PM, 2 days 01:00:00, 1h 30m or PT45S."""

import re
from decimal import Decimal

from .cell_styles import Example
from .columns.durations import parse_time
from .columns.notations import notation_of
from .columns.numerals import parse_numeral
from .columns.unit_suffixes import split_unit

DAY = 86_400
_COLONS = re.compile(
    r"(?P<days>-?\d+(?P<days_word> ?[dD][a-zA-Z]*,? )\+?)?[-−+]?\d+:\d\d(?P<third>:\d\d)?"
    r"(?:(?P<mark>[.,])(?P<decimals>\d+))?(?P<after>.*)"
)
_HALF = re.compile(r"[aApP](?=\.?[mM])")
_WORD = re.compile(r"\d( ?([dhms])[a-z]*)", re.IGNORECASE)
_SIZES = {"d": DAY, "h": 3600, "m": 60, "s": 1}


def time_examples(examples: list[Example]) -> list[Example]:
    """The cells that were read as times; none if the column holds other numbers."""
    times = [(cell, x) for cell, x in examples if notation_of(cell) and parse_time(cell)]
    if 2 * len(times) <= len(examples):
        return []
    # 45 min is read as 45, unless other cells make the column one of times.
    return [] if all(_is_read_as_written(cell, x) for cell, x in times) else times


def _is_read_as_written(cell: str, value: float) -> bool:
    numeral = (found := split_unit(cell)) and parse_numeral(found[0])
    return bool(numeral and value in (numeral.point, numeral.comma))


def is_short(cell: str) -> bool:
    """Whether a time has two fields, which may be hours and minutes, or minutes and seconds."""
    return bool((time := parse_time(cell)) and time.is_short)


def day_if_past_midnight(times: list[Example]) -> int:
    """The length of a day in the column's unit, if some times count as the next day's; else 0."""
    for cell, value in times:
        if time := parse_time(cell):
            for day in (DAY, DAY // 60):
                if abs(value - time.seconds - day) < 1e-6 and value != 60 * time.seconds:
                    return day
    return 0


def write_time(value: float, times: list[Example]) -> str:
    """The value, in the column's unit, written like the time that is nearest to it."""
    if day := day_if_past_midnight(times):
        value %= day
    number = Decimal(f"{value:.15g}")
    cells = [cell for cell, _ in sorted(times, key=lambda example: abs(example[1] - value))]
    with_colons = [cell for cell in cells if _COLONS.fullmatch(cell)]
    if 2 * len(with_colons) < len(cells):
        return _in_words(number, cells)
    # Among times with three fields, one with two could be read in either way.
    model = next((cell for cell in with_colons if not is_short(cell)), with_colons[0])
    is_padded = not any(re.search(r"(?<![\d:])\d:", cell) for cell in with_colons)
    return _with_colons(number, model, is_padded)


def _with_colons(number: Decimal, model: str, is_padded: bool) -> str:
    match = _COLONS.fullmatch(model)
    fields = match.groupdict("") if match else {}
    whole, _, decimals = f"{abs(number):f}".partition(".")
    minutes, seconds = divmod(int(whole), 60)
    hours, before, after = minutes // 60, "-" if number < 0 else "", fields["after"]
    has_hours = bool(fields["third"] or fields["days"])
    if _HALF.search(after):
        has_hours = True
        if 0 <= number < DAY:
            letter = "a" if hours < 12 else "p"
            after = _HALF.sub(letter.upper() if after.isupper() else letter, after)
            hours = hours % 12 or 12
        else:
            after = ""
    elif fields["days"] and number >= 0:
        days, hours = divmod(hours, 24)
        before = f"{days}{fields['days_word']}"
    width = 2 if is_padded else 1
    if not has_hours:
        digits = f"{minutes:0{width}}:{seconds:02}"
    elif fields["third"] or seconds or decimals or not (before or after):
        digits = f"{hours:0{width}}:{minutes % 60:02}:{seconds:02}"
    else:
        digits = f"{hours:0{width}}:{minutes % 60:02}"
    if decimals := decimals.ljust(len(fields["decimals"]), "0"):
        digits += (fields["mark"] or ".") + decimals
    return before + digits + after


def _in_words(number: Decimal, cells: list[str]) -> str:
    if number < 0:  # words have no sign
        return _with_colons(number, "0:00:00", is_padded=False)
    # By unit, its word in the nearest cell that has one.
    words = {
        _SIZES["h" if word.strip().lower() == "std" else letter.lower()]: word
        for cell in reversed(cells)
        for word, letter in _WORD.findall(cell)
    }
    is_iso = cells[0].startswith("P")
    for letter, size in _SIZES.items():
        if size < min(words) and number % min(words):
            words[size] = letter.upper() if is_iso else letter
    pieces: dict[int, str] = {}
    for size in sorted(words, reverse=True):
        count = number if size == 1 else number // size
        number -= count * size
        if count or (size == min(words) and not pieces):
            pieces[size] = f"{count:f}{words[size]}"
    if is_iso:
        return f"P{pieces.pop(DAY, '')}T{''.join(pieces.values())}".removesuffix("T")
    is_spaced = any(re.search(r"[a-zA-Z],? \d", cell) for cell in cells)
    return (" " if is_spaced else "").join(pieces.values())

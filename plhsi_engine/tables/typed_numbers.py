"""A number that the user types for a column, in the notation of its cells."""

import math
import re

import numpy as np

from ..common.errors import InputError
from .cell_styles import Example, NumberStyle, examples_of, number_style
from .columns.durations import parse_time
from .columns.notations import mixed_numbers
from .columns.numerals import parse_numeral
from .columns.unit_suffixes import base_unit, split_unit
from .notes import quote
from .table import Table
from .time_styles import day_if_past_midnight, is_short, time_examples, write_time
from .wrapping import unwrap
from .written import as_written, is_percentage

# The two readings of 24:22 are 60 times apart. One counts if it is within this factor of the
# column's usual times, and the other is not.
_PLAUSIBLE_FACTOR = 4


def parse_typed(content: bytes, table: Table, column: str, text: str) -> float:
    """The value that `text` would have in a column of numbers, on the scale of `table.frame`.

    It takes 20,7, 8.2%, $1,204, 5 mg or 24:22 where they fit the column, and refuses what could
    be read in two ways. `content` is the file, which alone knows a sheet's percent formats.
    """
    name, text = table.find(column), unwrap(text.strip())
    if table.kinds[name] != "number":
        raise InputError(f"{name} does not hold numbers, so its cells cannot be corrected here.")
    if not text:
        raise InputError(f"No value was typed for {name}. Type the right one.")
    examples = examples_of(table, name)
    if times := time_examples(examples):
        return _time(text, name, times)
    style = number_style(examples, table.used.decimal or ".")
    if text.endswith("%") and "%" not in style.positive[1]:
        cells = as_written(content, table).iloc[:, list(table.kinds).index(name)]
        if any(map(is_percentage, cells)):  # the sheet shows 8.2% and stores 0.082
            return _tidy(_number(text[:-1].strip(), name, style, examples) / 100)
    return _number(text, name, style, examples)


def _number(text: str, name: str, style: NumberStyle, examples: list[Example]) -> float:
    bare, factor = _without_unit(text, style)
    if fraction := mixed_numbers({0: bare}):
        return _tidy(fraction[0] * factor)
    numeral = parse_numeral(bare)
    if not numeral or numeral.unit not in "".join(style.positive):
        model = style.write(float(np.median([x for _, x in examples])) if examples else 12.5)
        raise InputError(
            f"{quote(text)} is not a number as {name} has them. Type it like {quote(model)}."
        )
    if math.isnan(numeral.point) or math.isnan(numeral.comma) or numeral.point == numeral.comma:
        return _tidy((numeral.comma if math.isnan(numeral.point) else numeral.point) * factor)
    # Such as 1,204. Only a column that has this mark itself says what it means.
    typed = "," if "," in bare else "."
    is_decimal = typed == style.mark and (style.shows_mark or typed == ".")
    if is_decimal or typed == style.thousands:
        return _tidy((numeral.point if style.mark == "." else numeral.comma) * factor)
    small, large = sorted((numeral.point, numeral.comma), key=abs)
    raise InputError(
        f"{quote(text)} could be {small:.15g} or {large:.15g}, and the cells of {name} do not show "
        f"which. Type {large:.15g}, or {bare[numeral.digits]}0 if the mark is a decimal one."
    )


def _without_unit(text: str, style: NumberStyle) -> tuple[str, float]:
    """The text without the column's unit, and the factor that converts another metric prefix."""
    after = style.positive[1].strip()
    if (typed := split_unit(text)) and (usual := split_unit(f"1 {after}")):
        (base, size), (usual_base, usual_size) = base_unit(typed[1]), base_unit(usual[1])
        if base == usual_base:
            return typed[0], size / usual_size
    ending = r"\s*".join(map(re.escape, after.replace(" ", "")))  # such as "/ 150"
    return re.sub(rf"(?<=\d)\s*{ending}$", "", text), 1.0


def _time(text: str, name: str, times: list[Example]) -> float:
    values = np.array([value for _, value in times])
    model = quote(write_time(float(np.quantile(values, 0.5, method="lower")), times))
    readings, is_certain = _time_readings(text, all(is_short(cell) for cell, _ in times))
    if not readings:
        raise InputError(f"{quote(text)} is not a time as {name} has them. Type it like {model}.")
    if (day := day_if_past_midnight(times)) and ":" in text:
        # It is on the day that brings it nearer to the others.
        middle = (values.min() + values.max()) / 2
        readings = [x + day if x + day / 2 < middle else x for x in readings]
    if is_certain:
        return readings[0]
    low, high = np.quantile(np.abs(values), [0.1, 0.9])
    fitting = {x for x in readings if low / _PLAUSIBLE_FACTOR <= abs(x) <= high * _PLAUSIBLE_FACTOR}
    if len(fitting) != 1:
        raise InputError(
            f"{quote(text)} could count hours, minutes or seconds, and the times in {name} do not "
            f"show which. Type it like {model}."
        )
    return fitting.pop()


def _time_readings(text: str, among_short: bool) -> tuple[list[float], bool]:
    """What the text could be in the column's unit, and whether its form leaves no doubt."""
    if numeral := parse_numeral(text):  # in the unit in which plhsi counts the column
        both = [x for x in (numeral.point, numeral.comma) if not math.isnan(x)]
        return [] if numeral.unit else both, False
    if not (time := parse_time(text)):
        return [], False
    if time.is_short == among_short:
        return [time.seconds], True
    return [time.seconds, time.seconds / 60 if among_short else time.seconds * 60], False


def _tidy(value: float) -> float:
    """0.082 rather than the 0.08199999999999999 that a division leaves."""
    return float(f"{value:.15g}")

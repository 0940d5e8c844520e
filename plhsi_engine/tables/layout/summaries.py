"""The arithmetic that shows a row to sum up others."""

import math

import numpy as np

from ...common.arrays import Floats, Mask

# The rows are often shown rounded, and the summary computed before rounding.
TOLERANCE = 1e-3
_LONGEST_BLOCK = 20
_FEWEST_ABOVE = 4  # among fewer rows, one is too often a summary of the others by chance
_TRIES = 10  # about how many of the statistics a row of data could be near
# As shares of the standard deviation: the error of arithmetic, by which 72.3 - 70.2 and
# 65.4 - 63.3 differ, and the larger one of single precision or of rounding a converted value.
_ARITHMETIC, _NEAR_STEP = 1e-9, 1e-3
_FAR_RANGES = 2  # no ordinary value is so many times the data's range from their mean
_MOST_STEPS_IN_GAP = 10  # a few values need not include two neighbours


def rounding(value: float) -> float:
    """How far the number may have been from what is shown."""
    return max(min(_half_step(value), 0.02 * abs(value)), 1e-12 * abs(value))


def _half_step(value: float) -> float:
    return 0.5 * 10.0 ** -len(np.format_float_positional(value).partition(".")[2])


def _without_error(value: float, spread: float) -> float:
    """2.1 for 2.1000000000000085, whose last digits are no evidence of anything."""
    if not 0 < _ARITHMETIC * spread < math.inf:
        return value
    return round(float(value), -math.floor(math.log10(_ARITHMETIC * spread)))


def _statistics(values: Floats) -> Floats:
    n, mean, sd = len(values), values.mean(), values.std(ddof=1)
    low, q1, median, q3, high = np.quantile(values, [0, 0.25, 0.5, 0.75, 1])
    error, cv = sd / math.sqrt(n), sd / mean
    t = 1.96 + 2.4 / (n - 1) + 3 / (n - 1) ** 2  # Student's 97.5% point, to 0.2% from n = 7
    places = mean, median, low, high, q1, q3, np.exp(np.log(values).mean())
    spreads = sd, values.std(), sd**2, values.var(), error, 1.96 * error, t * error, cv, 100 * cv
    limits = (mean + k * sd for k in (-3, -2, 2, 3))
    return np.array([n * mean, n, high - low, q3 - q1, *places, *spreads, *limits])


def chances(rows: Floats, others: Floats) -> list[float | None]:
    """For each of `rows`, the chance that data would agree so well with a statistic of `others`.

    None if no one statistic accounts for most of its numbers.
    """
    columns = [column[~np.isnan(column)] for column in others.T]
    known = {j: _statistics(column) for j, column in enumerate(columns) if len(column) > 1}
    steps = {j: _common_step(columns[j]) for j in known}
    found: list[float | None] = []
    for row in rows:
        present = [j for j in known if not np.isnan(row[j])]
        each = np.array([_nearness(row[j], known[j], columns[j], steps[j]) for j in present])
        matched = (~np.isnan(each)).sum(axis=0) if len(each) else np.zeros(0, int)
        products = [
            float(np.nanprod(each[:, k])) * math.comb(len(each), int(matched[k]))
            for k in np.flatnonzero(3 * matched >= 2 * len(each))
        ]
        found.append(min(1.0, _TRIES * min(products)) if products else None)
    return found


def _common_step(values: Floats) -> float:
    """The step of which all the values are a whole number apart, or NaN if they have none.

    Digits do not show it: differences of tenths, means of three scores and inches converted to
    centimetres fill all their digits, and yet take few values.
    """
    ordered, error = np.unique(values), _NEAR_STEP * values.std()
    gaps = np.diff(ordered)
    gaps = gaps[gaps > error]
    if not len(gaps):
        return math.nan
    offsets = ordered - ordered[0]
    for count in range(1, _MOST_STEPS_IN_GAP + 1):
        step = offsets[-1] / np.round(count * offsets[-1] / gaps.min())
        # Any value is near a multiple of a step that is hardly larger than the error.
        if step > 10 * error and _are_multiples(offsets, step, error):
            return float(step)
    return math.nan


def _are_multiples(offsets: Floats | float, step: float, error: float) -> bool:
    return bool(np.all(np.abs(offsets - step * np.round(offsets / step)) <= error))


def _nearness(value: float, statistics: Floats, values: Floats, common_step: float) -> Floats:
    """The chance of coming as near to each statistic; NaN for those that the value is not."""
    misses, least, spread = np.abs(statistics - value), rounding(value), values.std()
    step = max(least, min(_half_step(_without_error(x, spread)) for x in [value, *values[:5]]))
    distance = max(spread, abs(value - values.mean()))  # an outlier can fall anywhere so far out
    # A value that the column holds, as it does its maximum, can simply come again.
    least_chance = float(np.mean(np.abs(values - value) <= _ARITHMETIC * spread))
    if _are_multiples(value - values[0], common_step, _NEAR_STEP * spread):
        least_chance = max(least_chance, common_step / 2 / distance)
    chance = np.maximum(np.maximum(misses, step) / spread, least_chance)
    if distance > _FAR_RANGES * np.ptp(values) > 0:
        # Only an outlier could match, and it would have to be in this row, of all rows.
        chance = np.fmax(np.maximum(misses, step) / distance, least_chance) / len(values)
    # Where the data are 1000 ± 1, a thousandth of the value would reach them all.
    reach = min(TOLERANCE * abs(value), 0.02 * distance)
    return np.where(misses <= max(least, reach), np.fmin(chance, 1), np.nan)


def block_starts(columns: list[Floats], counted: Mask) -> list[int]:
    """Where closing summaries may start: a row from there on has the sums, means or SDs above.

    Running sums keep this cheap for a long table, which seldom has any.
    """
    first = max(len(counted) - _LONGEST_BLOCK, _FEWEST_ABOVE)
    if first >= len(counted):
        return []
    size = len(counted) - first
    hits, present = np.zeros((4, size, size), int), np.zeros(size, int)
    for column in columns:
        is_in = counted & ~np.isnan(column)
        centre = column[is_in.argmax()]
        centred = column - centre
        centred[~is_in] = 0
        head, tail = centred[:first], centred[first:]
        n = np.cumsum([np.count_nonzero(is_in[:first]), *is_in[first:-1]])
        sums = np.cumsum([head.sum(), *tail[:-1]])
        squares = np.cumsum([np.einsum("i,i", head, head), *tail[:-1] ** 2]) - sums**2 / n
        mean = centre + sums / n
        anchors = np.array([mean, n * mean, np.sqrt(squares / (n - 1)), np.sqrt(squares / n)])
        values = column[first:]
        reach = np.maximum(list(map(rounding, values)), TOLERANCE * np.abs(values))
        hits += np.abs(anchors[:, :, None] - values) <= reach
        present += ~np.isnan(values)
    agrees = np.any((3 * hits >= 2 * present) & (hits > 0), axis=0)
    return (first + np.flatnonzero(np.triu(agrees).any(axis=1))).tolist()

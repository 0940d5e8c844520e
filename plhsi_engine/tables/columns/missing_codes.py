"""Notices numbers such as -999 that stand for a missing value."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...common.arrays import Floats, Ints
from ..notes import Note, listing, numbered
from ..read_options import ReadOptions
from .cells import is_missing
from .kinds import Column

_NINES = [10.0**digits - 1 for digits in range(2, 10)] + [99.9, 99.99, 999.9, 999.99, 9999.9]
_USUAL_CODES = np.array([*_NINES, *(-code for code in _NINES), -999.25, -888, -8888, -32768])
# Surveys' 77, 98 and 9997, loggers' -6999, and the limits of machine numbers.
_CODE_LIKE = re.compile(
    r"-?(?:([5-9])\1+(?:\.\1+)?|9+[5-8]|9{2,}0|\d9{3,}|9{3,}\.\d+|32767|65535|214748364[78]"
    r"|4294967295|[\d.]+e\+[23]\d)"
)
_SCALE_POINTS = 12  # a rating has no more
_EXTREMES = 6  # how many values at each end can be codes
_FEWEST_OTHERS = 8
LONG_COLUMN = 10_000


def notes_on_codes(columns: dict[str, Column], rows: Ints, options: ReadOptions) -> list[Note]:
    """`rows` holds the number of each row."""
    return [*_suspected_codes(columns, rows, options), *_applied_codes(columns, rows)]


def _suspected_codes(
    columns: dict[str, Column], rows: Ints, options: ReadOptions
) -> Iterator[Note]:
    numeric = {name: column.values for name, column in columns.items() if column.numbers}
    suspects = defaultdict(list)
    for name, values in numeric.items():
        for code in _far_codes(values):
            suspects[code].append(name)
    for code, names in suspects.items():
        text = f"{code:.15g}"
        found = [f"{n} ({numbered('row', rows[numeric[n] == code].tolist())})" for n in names]
        # Where another column holds the same number in earnest, the code must spare it.
        is_shared = any((numeric[name] == code).any() for name in numeric if name not in names)
        codes = [f"{name}={text}" for name in names] if is_shared else [text]
        yield Note(
            f"{text} in {listing(found)} looks like a code for missing, but was read as a number. "
            f"If it is one, add {listing(codes)} to the codes for missing.",
            warning=True,
            fix=replace(options, missing=(*options.missing, *codes)),
            fix_label=f"Treat {text} as missing",
        )


def _far_codes(values: Floats) -> list[float]:
    """The values that lie well apart from the others, and look like codes or recur."""
    if len(values) > LONG_COLUMN and _has_quiet_ends(values):
        return []
    distinct, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    if len(distinct) < 2:
        return []
    with np.errstate(over="ignore", invalid="ignore"):  # a huge spread leaves nothing far
        found = {*_usual_codes(distinct), *_negative_codes(distinct, counts)}
        others = ~np.isin(distinct, list(found))
        return sorted({*found, *_other_codes(distinct[others], counts[others])})


def _has_quiet_ends(values: Floats) -> bool:
    """Whether the extremes rule out any code, which spares a long column its sorting."""
    sample = values[:: len(values) // 1000 + 1]
    sample = sample[~np.isnan(sample)]
    if len(seen := np.unique(sample)) <= 2 * _SCALE_POINTS:
        return False
    ends = np.flatnonzero((values <= seen[_EXTREMES]) | (values >= seen[-_EXTREMES - 1]))
    distinct, counts = np.unique(values[ends], return_counts=True)
    if distinct[0] < 0 <= distinct[_EXTREMES] and distinct[0] == round(distinct[0]):
        return False
    with np.errstate(over="ignore", invalid="ignore"):
        narrow = np.ptp(np.quantile(sample, [0.25, 0.75])) / 8
        for end in np.s_[: _EXTREMES + 1], np.s_[-_EXTREMES - 1 :]:
            texts = map("{:.15g}".format, distinct[end])
            is_odd = counts[end].max() > 1 or any(map(_CODE_LIKE.fullmatch, texts))
            is_close = np.diff(distinct[end]).max() < narrow
            if np.isin(distinct[end], _USUAL_CODES).any() or (is_odd and not is_close):
                return False
    return True


def _usual_codes(distinct: Floats) -> list[float]:
    is_code = np.isin(distinct, _USUAL_CODES)
    if not is_code.any() or is_code.all():
        return []
    # One code must not hide another, as 98 would hide 99.
    ends = {*distinct[:_EXTREMES].tolist(), *distinct[-_EXTREMES:].tolist()}
    alike = np.isin(distinct, [end for end in ends if _CODE_LIKE.fullmatch(f"{end:.15g}")])
    rest = distinct[~is_code & ~alike]
    if len(rest) < 3 or any(_is_near(code, rest) for code in distinct[alike].tolist()):
        rest = distinct[~is_code]
    low, high = float(rest[0]), float(rest[-1])

    def is_far(code: float) -> bool:
        # 99 is an ordinary number too, so it must stand out more than 9999.
        margin = high - low if abs(code) < 100 else (high - low) / 4
        return code < 0 <= low or not low - margin <= code <= high + margin

    return list(filter(is_far, distinct[is_code].tolist()))


def _is_near(value: float, rest: Floats) -> bool:
    """998 is no code among values of about 1000, however little those vary."""
    return bool(np.abs(rest - value).min() < 0.1 * abs(value))


def _is_rating(values: Floats) -> bool:
    steps = np.abs(np.diff(values))
    return len(values) <= _SCALE_POINTS and values.min() in (0, 1) and bool((steps == 1).all())


def _negative_codes(distinct: Floats, counts: Ints) -> list[float]:
    """A few whole negative numbers, apart from a column that otherwise has none."""
    below = distinct < 0
    codes, rest = distinct[below], distinct[~below]
    if not 0 < len(codes) <= _EXTREMES or len(rest) < 2 or (codes != np.round(codes)).any():
        return []
    if counts[below].sum() > counts[~below].sum():
        return []
    gap = rest[0] - codes[-1]
    is_apart = gap > 1.5 * np.diff(rest[: _SCALE_POINTS // 2]).max()
    if _is_rating(rest):  # but not a factor coded -1 and 1, or a scale from -2 to 2
        return codes.tolist() if is_apart and not np.isin(-codes, rest[-1]).any() else []
    # -1 can follow 0 in earnest, but then it is no commoner than its neighbours.
    is_heap = counts[below].max() > 3 * counts[~below][:3].max()
    is_recurring = counts[below].mean() >= 1.5 or (is_apart and np.isin(codes, (-1, -8, -9)).all())
    is_recurring = is_recurring and counts[~below].sum() >= _FEWEST_OTHERS
    return codes.tolist() if is_recurring and (is_apart or is_heap) else []


def _other_codes(distinct: Floats, counts: Ints) -> list[float]:
    """Any value beyond a wide gap, if it looks like a code or recurs where the others vary."""
    found: list[float] = []
    for ordered, times in ((distinct, counts), (distinct[::-1], counts[::-1])):
        for k in reversed(range(1, min(_EXTREMES, len(ordered) - 1))):
            rest, others = ordered[k:], times[k:]
            # Without the far end, where an outlier or another code may lie.
            bulk = rest[: np.searchsorted(others.cumsum(), 0.85 * others.sum()) + 1]
            width = abs(bulk[-1] - bulk[0]) or abs(rest[-1] - rest[0])
            gap = abs(rest[0] - ordered[k - 1]) / width
            if gap > 0.5 and times[:k].sum() < others.sum() and not _is_near(ordered[k - 1], rest):
                pairs = list(zip(ordered[:k].tolist(), times[:k].tolist(), strict=True))
                found += [code for code, n in pairs if _is_code(code, n, gap, rest, others)]
    return found


def _is_code(value: float, count: int, gap: float, rest: Floats, counts: Ints) -> bool:
    """`gap` is in widths of the bulk of the `rest`."""
    is_rating = _is_rating(rest)
    if _CODE_LIKE.fullmatch(f"{value:.15g}") and gap > 1:
        return count > 1 or is_rating or abs(value) > 100
    if is_rating:  # 8 and 9 after a scale of 1 to 5
        return value in (8, 9) and counts.min() > 1 and count < counts.max()
    is_varied = len(rest) >= _FEWEST_OTHERS and count > 1.5 * float(np.median(counts))
    if value == 0:
        return is_varied and count > 2 and gap > 0.75
    return is_varied and gap > (2 if count > 2 or value == round(value) else 5)


def _applied_codes(columns: dict[str, Column], rows: Ints) -> Iterator[Note]:
    """A code applies to every column, so say which cells it took."""
    places = []
    for name, column in columns.items():
        if column.numbers:
            gaps = np.flatnonzero(column.missing)
            coded = gaps[[not is_missing(cell) for cell in column.cells[gaps].tolist()]]
            if len(coded):
                places.append(f"{name} ({numbered('row', rows[coded].tolist())})")
    if places:
        yield Note(f"Codes for missing were found in {listing(places)}.")

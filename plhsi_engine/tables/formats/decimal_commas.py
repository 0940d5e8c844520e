"""Decides whether lines such as 12,5 hold two columns or one number with a decimal comma."""

import re
from dataclasses import replace

import numpy as np

from ..columns.cells import is_value
from ..notes import Note, quote
from ..read_options import ReadOptions

# A separator that does not occur in such lines, and so leaves them whole.
_UNSPLIT = ";"

# Decimals that were cut off their numbers fill at least this share of the way from 0 to 1.
_LEAST_RANGE = 0.6

_PAIR = re.compile(r"(-?\d{1,15}),(\d{1,15})")


def settle_commas(
    sample: list[str], separator: str, options: ReadOptions
) -> tuple[str, list[Note]]:
    """The separator for these first lines, and a warning if they can be read both ways.

    A header such as x,y settles it, and `separator` is the guess so far.
    """
    if separator != "," or len(sample) < 2:
        return separator, []
    header_is_split = not is_value(sample[0]) and re.search(r",\S", sample[0])
    if header_is_split or not all(map(_PAIR.fullmatch, sample[1:])):
        return separator, []
    example = quote(sample[1])
    if options.decimal == "," or (options.decimal is None and _look_like_decimals(sample)):
        text = f"Lines such as {example} were read as one number, but could be two columns."
        fix = replace(options, separator=",", decimal=None, column_types=())
        return _UNSPLIT, [Note(text, options.decimal is None, fix, "Read as two columns")]
    text = f"Lines such as {example} were read as two columns, but could be one number."
    fix = replace(options, separator=_UNSPLIT, column_types=())
    return separator, [Note(text, True, fix, "Read as one column")]


def _look_like_decimals(sample: list[str]) -> bool:
    """Whether what follows the commas is unlike a column of its own."""
    pairs = [match.groups() for line in sample if (match := _PAIR.fullmatch(line))]
    if any(len(after) > 1 and after[0] == "0" for _, after in pairs):
        return True
    wholes = np.array([int(before) for before, _ in pairs])
    fractions = np.array([float(f"0.{after}") for _, after in pairs])
    if np.ptp(wholes) == 0:
        return True
    # An x, or the codes of groups, would be in order, and its y need not be.
    if (np.diff(wholes) >= 0).all() or np.ptp(fractions) < _LEAST_RANGE:
        return False
    lengths = {len(after) for _, after in pairs}
    if len(lengths) > 1 and any(after.endswith("0") for _, after in pairs):
        return False  # Decimals differ in length only where their last zeros were dropped.
    return lengths == {1} or 2 * len(set(wholes)) <= len(wholes)

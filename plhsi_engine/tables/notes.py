"""What the reader tells the user, and the phrases it does so with."""

from collections.abc import Iterable
from dataclasses import dataclass

from ..common.formatting import by_count
from ..common.row_names import join_words
from .read_options import ReadOptions

_LONGEST_QUOTE = 40


@dataclass(frozen=True)
class Note:
    """A remark in plain words. With `warning`, the result may be wrong unless the user looks.

    `fix` holds the user's options, changed so that they take the other reading.
    `predictor` names a column that the note advises to add to the predictors.
    `is_about_roles` marks a remark on the guessed predictors, which proofreading does not use.
    """

    text: str
    warning: bool = False
    fix: ReadOptions | None = None
    fix_label: str = ""
    is_about_roles: bool = False
    predictor: str | None = None


def quote(cell: str) -> str:
    """A cell in quotation marks, on one line and cut short."""
    text = " ".join(cell.split())
    return f'"{text}"' if len(text) <= _LONGEST_QUOTE else f'"{text[:_LONGEST_QUOTE]}…"'


def listing(items: Iterable[object], most: int = 5, total: int | None = None) -> str:
    """'a, b and c', or 'a, b and 7 more'. Give `total` if `items` are only the first few."""
    every = list(items)
    words = [str(item) for item in every[:most]]
    rest = (total or len(every)) - len(words)
    if rest:
        words.append(f"{rest:,} more")
    return join_words(words)


def numbered(noun: str, numbers: Iterable[int]) -> str:
    """'line 3', 'lines 3 and 7' or 'lines 3 to 9'."""
    every = list(numbers)
    if len(every) > 2 and every[-1] - every[0] == len(every) - 1:
        return f"{noun}s {every[0]} to {every[-1]}"
    return f"{by_count(len(every), noun, noun + 's')} {listing(every)}"

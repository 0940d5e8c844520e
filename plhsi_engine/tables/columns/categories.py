"""The labels in a column of text: which are one category, and when NA is one."""

import unicodedata
from collections import Counter, defaultdict

import numpy as np

from ...common.arrays import Ints
from ..grid import Cells

# Missing as a rule, but also North America, Namibia, or the answer "not applicable".
POSSIBLE_LABELS = frozenset({"NA", "N/A", "n/a", "NaN", "nan", "NULL", "null"})


def usual_spellings(labels: Cells, counts: Ints) -> dict[str, str]:
    """For each label that differs from a commoner one only in case or spaces, that one."""
    if np.count_nonzero(counts) > 0.8 * counts.sum():  # names or keys, in which case can matter
        return {}
    groups: dict[str, Counter[str]] = defaultdict(Counter)
    seen = counts > 0
    for label, count in sorted(zip(labels[seen].tolist(), counts[seen].tolist(), strict=True)):
        groups["".join(unicodedata.normalize("NFKC", label).casefold().split())][label] = count
    ranked = (
        group.most_common() for group in groups.values() if len(group) > 1 and _is_slip(group)
    )
    return {label: usual for (usual, _), *others in ranked for label, _ in others}


def _is_slip(group: Counter[str]) -> bool:
    """Not so the genotypes AA, Aa and aa, or treatments A and a in like numbers."""
    (usual, count), *_ = group.most_common()
    letters = [c for c in usual.casefold() if c.isalpha()]
    if len(letters) > 1 and letters[::2] == letters[1::2]:
        return False
    return len(letters) > 1 or 4 * count >= 3 * group.total()

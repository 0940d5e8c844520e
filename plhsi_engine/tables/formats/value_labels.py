"""Whether a column whose values all have labels holds categories, or the points of a scale."""

from dataclasses import dataclass

import numpy as np

from ..grid import TEXT, Cells

# Fewer labelled points than a Likert scale has are more often categories, whatever is declared.
_FEWEST_POINTS = 5


@dataclass(frozen=True)
class Labelled:
    """A column in which every value has a label."""

    name: str
    is_numeric: bool
    level: str | None  # of measurement, as SPSS declares it
    labels: dict[str, str]  # by code
    present: set[str]  # the codes that occur

    def in_words(self, codes: Cells) -> Cells:
        """The label of each cell. Two codes stay two categories, even under one label."""
        labels = self.labels
        if len(set(labels.values())) < len(labels) or not all(map(str.strip, labels.values())):
            labels = {code: f"{label} ({code})".strip() for code, label in labels.items()}
        return np.array([labels.get(code, code) for code in codes.tolist()], TEXT)


def find_scales(columns: dict[int, Labelled]) -> list[int]:
    """The columns that are declared to be scales, or whose labels are mostly their own numbers."""
    # Where even yes and no are called a scale, that is only the program's default.
    trusts_levels = not any(
        column.level == "scale" and len(column.present) == 2 for column in columns.values()
    )
    return [j for j, column in columns.items() if _is_scale(column, trusts_levels)]


def _is_scale(column: Labelled, trusts_levels: bool) -> bool:
    labels = column.labels
    if not column.is_numeric or column.level == "nominal" or len(labels) < _FEWEST_POINTS:
        return False
    if column.level == "scale" and trusts_levels:
        return True
    return 2 * sum(label.strip() == code for code, label in labels.items()) > len(labels)

"""The result of proofreading a table."""

from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from ..analysis.analyze import Analysis
from ..analysis.kinds import ColumnPlan
from ..analysis.results import probability
from ..common.errors import InputError
from ..method.rules import Scan
from . import sentences
from .column_checks import ColumnCheck, SuspectCell, analysis_of
from .exact_rules import ExactRule
from .proof_sheet import ProofSheet


class Proofreading:
    """The suspect cells of a table. `found[column]` is that column's `Analysis`.

    checked: the names of the columns that were tested.
    skipped: each other column, with the reason.
    """

    def __init__(
        self,
        sheet: ProofSheet,
        rule: Scan,
        checks: Mapping[str, ColumnCheck],
        rules: Sequence[ExactRule],
        skipped: dict[str, str],
        from_file: bool,
    ) -> None:
        self.sheet, self.rule, self.skipped, self.from_file = sheet, rule, skipped, from_file
        self.checked = [name for name in sheet.table.kinds if name in checks]
        self.checks = {name: checks[name] for name in self.checked}
        # Each rule once: the sum or product without a minus, or else that of its last column.
        best = sorted(rules, key=lambda rule: min(rule.coefficients) > 0)
        self.exact_rules = list({rule.members: rule for rule in best}.values())

    @cached_property
    def cells(self) -> list[SuspectCell]:
        """The listed cells: the firm ones first, and the strongest first among each."""
        cells = [cell for check in self.checks.values() for cell in check.cells.values()]
        return sorted(cells, key=lambda cell: (not cell.firm, cell.log_pvalue, cell.position))

    @property
    def plans(self) -> dict[str, ColumnPlan]:
        """Each checked column's predictors and model."""
        return {name: check.plan for name, check in self.checks.items()}

    def __getitem__(self, column: Hashable) -> Analysis:
        """The scan of one column's values. It is made anew, as there may be no room for all."""
        name = self.sheet.table.find(str(column))
        if name not in self.checks:
            raise InputError(
                f"{name} was not checked: {self.skipped[name]}. Choose another column."
            )
        return analysis_of(self.sheet, name, self.checks[name].plan, self.rule)

    def __contains__(self, column: Hashable) -> bool:
        return str(column) in self.checks

    __iter__ = None  # Otherwise Python would ask `__getitem__` for 0, 1, 2 and so on.

    def to_frame(self) -> pd.DataFrame:
        """A line for each listed cell, the firm and then the strongest first.

        `row` is from the caller's index, and `adjusted_pvalue` holds for the whole table.
        """
        cells = self.cells
        positions = np.array([cell.position for cell in cells], dtype=np.intp)
        return pd.DataFrame(
            {
                "row": self.sheet.frame.index[positions].to_flat_index(),
                "column": pd.Series([cell.column for cell in cells], dtype=str),
                "observed": np.array([cell.observed for cell in cells], dtype=float),
                "expected": np.array([cell.expected for cell in cells], dtype=float),
                "adjusted_pvalue": np.array([probability(c.log_pvalue) for c in cells], float),
                "verdict": pd.Series([cell.verdict for cell in cells], dtype=str),
                "firm": np.array([cell.firm for cell in cells], dtype=bool),
                "hint": pd.Series([sentences.hint(self, cell) for cell in cells], dtype=str),
            }
        )

    def __str__(self) -> str:
        return sentences.in_words(self)

    def __repr__(self) -> str:
        return f"<{sentences.headline(self)}>"

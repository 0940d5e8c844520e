"""A finished analysis together with the file and the settings that it came from."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..analysis.analyze import Analysis
from ..analysis.results import SelectiveTest, Test
from ..analysis.second_opinions import Opinion
from ..analysis.slips import Slip, SlipFinder
from ..analysis.verdicts import Verdict
from ..common.arrays import Ints, Mask
from ..common.formatting import counted
from ..model.recipe import Model
from ..model.sample import Sample
from ..model.scales import Scale
from ..tables import Table
from .cleaned import Cleaned
from .decisions import Record, in_force
from .noise_choices import Given
from .settings import Settings
from .source import Source

if TYPE_CHECKING:
    from .split import Split


@dataclass(frozen=True, eq=False)
class Study:
    source: Source
    settings: Settings
    given: Given
    result: Analysis
    model: Model
    before: "Study | None"  # Without the decisions, if they change the data.
    split: "Split | None" = None
    shares: int = 1  # Its α is one of so many equal shares of the whole file's.
    is_overview: bool = False  # No subset was asked for, so this one only stands in for them all.
    remarks: tuple[str, ...] = ()  # How a command took its arguments.

    @property
    def stored(self) -> Settings:
        """What brings this study back: of a subset, the whole file's settings."""
        if not self.split:
            return self.settings
        return self.split.settings.changed(part=self.settings.part, selected=self.settings.selected)

    @property
    def as_left(self) -> Settings:
        """What a saved file or a link holds: `stored`, with no subset open unless one was."""
        return self.stored.changed(part=None) if self.is_overview else self.stored

    @property
    def decisions(self) -> Record:
        """The whole file's record, with its superseded entries."""
        return (self.split or self).settings.decisions

    @property
    def looked(self) -> list[int]:
        """The rows of the whole file that were changed once they had been flagged."""
        return sorted({entry.row for entry in in_force(self.decisions) if entry.is_hindsight})

    @property
    def flagged_rows(self) -> set[int]:
        """The rows that any subset flags, with the decisions or without them."""
        subsets = self.subsets.values()
        studies = [*subsets, *(subset.before for subset in subsets if subset.before)]
        return {row for study in studies for row in study.rows[study.result.flagged].tolist()}

    @property
    def subsets(self) -> dict[str, "Study"]:
        """Every subset of the file by its name; of a whole file, this study under no name."""
        return self.split.subsets if self.split else {"": self}

    @property
    def table(self) -> Table:
        return self.given.table

    @property
    def sample(self) -> Sample:
        return self.given.sample

    @cached_property
    def rows(self) -> Ints:
        """The row number at each position."""
        return self.sample.y.index.to_numpy()

    @property
    def scale(self) -> Scale:
        """The scale on which the response is tested."""
        return self.result.scale

    @property
    def predictors(self) -> list[str]:
        """The predictors as the model has them, such as log(weight)."""
        terms = self.result.design.terms
        if not self.result.design.structure:
            return terms.predictor_titles
        names = [predictor.table_name for predictor in terms.predictors]
        titles = dict(zip(names, terms.predictor_titles, strict=True))
        return [titles.get(name, name) for name in self.result.predictors]

    @property
    def response(self) -> str:
        """On the model's scale."""
        return self.scale.title(self.recorded)

    @property
    def recorded(self) -> str:
        """The response's own name."""
        return self.given.response

    @property
    def level(self) -> float:
        return 1 - self.settings.alpha

    def log_for_file(self, log_pvalue: float) -> float:
        """A log p-value, raised to allow for the subsets that share the whole file's α."""
        return float(np.minimum(log_pvalue + np.log(self.shares), 0))

    def name(self, position: int, *, capital: bool = False, most: int | None = None) -> str:
        return self.result.names(int(position), capital=capital, most=most)

    def label(self, position: int) -> str:
        return self.result.names.label(int(position))

    def short_name(self, position: int, *, capital: bool = False) -> str:
        return self.label(position) or self.name(position, capital=capital)

    def verdict(self, test: SelectiveTest) -> Verdict:
        return test.judged(self.settings.alpha, self.settings.adjust)

    @cached_property
    def verdicts(self) -> list[Verdict]:
        """In the order of the flagged rows."""
        return [self.verdict(test) for test in self.result.tests]

    @cached_property
    def firm(self) -> Mask:
        """In the order of the flagged rows."""
        judged = self.settings.alpha, self.settings.adjust
        return np.array([test.firm(*judged) for test in self.result.tests], dtype=bool)

    @cached_property
    def opinions(self) -> list[Opinion]:
        return self.result.opinions(self.settings.alpha)

    def with_verdict(self, verdict: Verdict) -> Ints:
        return self.result.flagged[np.array(self.verdicts, dtype=str) == verdict]

    @cached_property
    def ranked(self) -> list[int]:
        """Indices into the tests: confirmed rows first, and the largest estimates among them."""
        order = list(Verdict).index
        size = np.nan_to_num([abs(test.statistic) for test in self.result.tests])
        return sorted(range(len(size)), key=lambda k: (order(self.verdicts[k]), -size[k]))

    @cached_property
    def cleaned(self) -> Cleaned:
        return Cleaned(self.result, self.settings, self.given)

    @cached_property
    def _slip_finder(self) -> SlipFinder:
        numbers = [name for name, kind in self.table.kinds.items() if kind == "number"]
        return SlipFinder(self.result, self.table.frame[numbers], self.recorded)

    def slips(self, position: int) -> list[Slip]:
        """The slips that would explain the row at this position, the likeliest first."""
        return self._slip_finder.at(position, self.table.frame.index.get_loc(self.rows[position]))

    def row_key(self, position: int) -> str:
        return f"row {self.rows[position]}"

    @cached_property
    def row_tests(self) -> dict[str, SelectiveTest]:
        keys = [self.row_key(position) for position in self.result.flagged]
        return {keys[k]: self.result.tests[k] for k in self.ranked}

    def test(self, key: str) -> Test | None:
        """The test of a flagged row, "row 18", or one of `Cleaned.titles`."""
        if key in self.row_tests:
            return self.row_tests[key]
        return self.cleaned.test(key) if key in self.cleaned.titles else None

    @property
    def selected(self) -> str | None:
        """The user's pick while it is still tested, and otherwise the strongest row."""
        key = self.settings.selected
        if key in self.row_tests or key in self.cleaned.titles:
            return key
        return next(iter(self.row_tests), None)

    @property
    def reading_warnings(self) -> list[str]:
        found = [note.text for note in (*self.table.notes, *self.sample.notes) if note.warning]
        return [*found, *filter(None, [left_out_sentence(self.sample), self.source.remark])]

    @property
    def scale_warnings(self) -> list[str]:
        settings, found = self.settings, list(self.remarks)
        if not self.result.method.adjustable and settings.adjust == "fdr":
            found.append(
                "The scan holds α for the whole table, so the false discovery rate is not in use. "
                "For that, flag rows by a threshold."
            )
        if self.result.method.adjustable and settings.among > 1:
            found.append(
                f"Only the scan shares α among {settings.among:,} columns. These p-values are for "
                "this column alone."
            )
        if self.model.response != "plain" and settings.noise in ("column", "covariance"):
            found.append(
                f"The noise that you gave is taken to be that of {self.response}. If it is that "
                f"of {settings.response}, convert it or use the plain scale."
            )
        return found

    @property
    def warnings(self) -> list[str]:
        return [*self.reading_warnings, *self.result.warnings, *self.scale_warnings]

    @property
    def notes(self) -> list[str]:
        return [note.text for note in (*self.table.notes, *self.sample.notes) if not note.warning]


def left_out_sentence(sample: Sample, most: int = 5) -> str:
    """Names the first rows that a sample leaves out, with their reasons."""
    return about_left_out(sample.left_out, most)


def about_left_out(left_out: pd.DataFrame, most: int = 5) -> str:
    """The same for any rows with the columns `label` and `reason`. Empty if there are none."""
    if left_out.empty:
        return ""
    reasons = [
        f"{f'{label} (row {row})' if label else f'row {row}'}, where {reason}"
        for row, label, reason in left_out.head(most).itertuples()
    ]
    if len(left_out) > most:
        reasons.append(f"and {len(left_out) - most:,} more")
    verb = "was" if len(left_out) == 1 else "were"
    return f"{counted(len(left_out), 'row')} {verb} left out: {'; '.join(reasons)}."

"""Where the two methods tell two different stories. The other wording is the same for both."""

from abc import ABC, abstractmethod

import numpy as np

from ...analysis.methods import FlaggedSet, Method, Scanning
from ...analysis.results import SelectiveTest, Test
from ...analysis.summary import about_adjustment, grouped_statuses, of_column, values_of
from ...analysis.verdicts import Verdict
from ...common.arrays import Ints
from ...common.formatting import (
    beside_expected,
    by_count,
    capitalised,
    counted,
    format_number,
    p_is,
)
from ...method.statuses import Cause
from ...study import Study
from .places import place

_BEYOND = "by more than chance and selection explain"


class Story(ABC):
    """The sentences about a study that depend on its method."""

    def __init__(self, study: Study) -> None:
        self.study, self.result = study, study.result
        self.confirmed = study.verdicts.count(Verdict.CONFIRMED)

    @abstractmethod
    def headline(self) -> str:
        """The answer in one sentence, where the model is not in doubt."""

    def farthest(self) -> str | None:
        """What to say of the farthest row in place of a list of verdicts, if anything."""
        return None

    @abstractmethod
    def obstacles(self) -> list[str]:
        """A sentence for each reason that a row has no p-value."""

    @abstractmethod
    def compared_with(self, test: SelectiveTest) -> str:
        """The name of the fit that a row's shift is measured from."""

    def about_interval(self, test: SelectiveTest) -> str:
        """Why a row's interval seems to contradict its verdict, if it does."""
        return ""

    @abstractmethod
    def removal(self, fit: str) -> str:
        """Which rows the cleaned model leaves out. `fit` names its kind of least squares."""

    @abstractmethod
    def why_missed(self) -> str | None:
        """The method's reason, if it has one, that a classical test misses a row we confirm."""

    @abstractmethod
    def why_added(self, added: Ints) -> str | None:
        """The method's reason, if it has one, that a classical test names these rows too."""

    def about_region(self, test: Test, where: str) -> str:
        """What stays the same within 𝒵. `where` completes "The same rows are flagged …"."""
        signs = self.result.conditioning == "signs"
        same = "rows and signs are selected" if signs else "rows are flagged"
        text = (
            f"The observed statistic is z = {format_number(test.statistic)}. The same "
            f"{same} {where}. That is the truncation region 𝒵, and the "
            "selective p-value compares z with those values only."
        )
        if not isinstance(test, SelectiveTest):
            return text
        alpha, adjust = self.study.settings.alpha, self.study.settings.adjust
        if test.pvalue <= alpha and not test.outward:
            text += " Here it is small only because z is barely inside 𝒵, which is no evidence."
        elif self.result.method.is_barely_flagged(test, alpha, adjust):
            text += " Here z is barely inside 𝒵, which leaves little to compare it with."
        return text


class FlaggedSetStory(Story):
    """Some rows were flagged, and some of those stand out."""

    def headline(self) -> str:
        flagged, confirmed = len(self.study.verdicts), self.confirmed
        if not flagged:
            return f"No value {of_column(self.study.recorded)} was flagged."
        start = (
            f"{values_of(flagged, self.study.recorded)} {by_count(flagged, 'was', 'were')} flagged"
        )
        if self.study.verdicts.count(Verdict.NOT_TESTABLE) == flagged:
            return f"{start}, but {by_count(flagged, 'it cannot', 'none can')} be tested."
        if flagged == 1:
            return f"{start}; it {'stands' if confirmed else 'does not stand'} out {_BEYOND}."
        if not confirmed:
            return f"{start}; none stands out {_BEYOND}."
        return f"{start}; {confirmed:,} {by_count(confirmed, 'stands', 'stand')} out {_BEYOND}."

    def obstacles(self) -> list[str]:
        return grouped_statuses(self.result.tests)

    def compared_with(self, test: SelectiveTest) -> str:
        return "the clean fit"

    def removal(self, fit: str) -> str:
        flagged, confirmed = len(self.study.verdicts), self.confirmed
        if not flagged:
            return "No row is flagged, so none is removed. The correction allows for having looked."
        rows = by_count(flagged, "the flagged row", f"all {flagged:,} flagged rows")
        count = f"{confirmed:,}" if confirmed else "none"
        some = f" ({count} confirmed)" if confirmed < flagged else ""
        return (
            f"The cleaned model is {fit} without {rows}, confirmed or not{some}. "
            "The corrected results allow for the data having chosen what to remove."
        )

    def why_missed(self) -> str | None:
        if self.confirmed == 1:
            return "it estimates σ with its uncertainty, and we take σ as known"
        return None

    def why_added(self, added: Ints) -> str | None:
        if np.isin(added, self.result.flagged).any():
            return "it does not condition on which rows were flagged"
        return "it tests every row, and we only those that our rule flags"


class ScanStory(Story):
    """Some rows stand out, or else none does and the farthest is named."""

    def headline(self) -> str:
        name = self.study.recorded
        if count := self.confirmed:
            return f"{values_of(count, name)} {by_count(count, 'stands', 'stand')} out."
        if any(test.obstacle and test.obstacle.cause != Cause.TIE for test in self.result.tests):
            return f"The most suspect value {of_column(name)} cannot be tested."
        return f"No value {of_column(name)} stands out."

    def farthest(self) -> str | None:
        if self.confirmed:
            return None
        if not (tested := [test for test in self.result.tests if not test.obstacle]):
            return ""
        test = min(tested, key=lambda test: test.log_adjusted_pvalue)
        who = place(self.study, test.position, then=",")
        if test.by_digits:
            start = f"The value of {who} has more decimals than the rest. It is"
        else:
            start = f"The farthest is {place(self.study, test.position)}, at"
        log_p = self.study.log_for_file(test.log_adjusted_pvalue)
        values = beside_expected(test.observed, test.expected)
        scope = about_adjustment(self.result.method, self.study.settings.adjust)
        return f"{start} {values}: {p_is(log_p)} {scope}. Not confirmed does not mean fine."

    def obstacles(self) -> list[str]:
        # The scan's reasons name their rows themselves.
        return [capitalised(test.advice) for test in self.result.tests if test.obstacle]

    def compared_with(self, test: SelectiveTest) -> str:
        count = len(test.removed)
        if test.by_digits or count == 1:
            return "the others' fit"
        return f"the fit without the {count} farthest rows"

    def about_interval(self, test: SelectiveTest) -> str:
        low, high = test.confidence_interval(self.study.level)
        if self.study.verdict(test) != Verdict.CONFIRMED or not low <= 0 <= high:
            return ""
        return "Its interval still holds 0: that splits α between two sides, and the test has one."

    def removal(self, fit: str) -> str:
        if not self.confirmed:
            return f"No row is confirmed, so none is removed: this is {fit} on all rows."
        return (
            f"The cleaned model is {fit} without {counted(self.confirmed, 'confirmed row')}. The "
            "corrected results allow, approximately, for the data having chosen what to remove."
        )

    def why_missed(self) -> str | None:
        return None

    def why_added(self, added: Ints) -> str | None:
        if self.result.noise.source == "given":
            return "it estimates σ, and we use the one that you gave"
        return None

    def about_region(self, test: Test, where: str) -> str:
        if not isinstance(test, SelectiveTest) or test.index is None:
            return super().about_region(test, where)  # A test of the cleaned model.
        k = len(test.removed)
        who = f"The {k} farthest rows stay so" if k > 1 else "The row stays the farthest"
        curve = "the normal curve"
        if test.df < np.inf:
            curve = f"a t with {counted(int(test.df), 'degree')} of freedom"
        if test.by_digits:
            return (
                f"The observed statistic is z = {format_number(test.statistic)}. The row was "
                "picked for its decimals and not for its size, so only its side of the fit is held "
                f"fixed. It keeps that side {where}. That is the truncation region 𝒵, and the "
                f"selective p-value is the tail of {curve}, cut down to 𝒵."
            )
        return (
            f"The observed statistic is z = {format_number(test.statistic)}, at step {k} of the "
            f"scan. {who}, on the same side of the fit, {where}. That is the truncation region 𝒵, "
            f"and the selective p-value is the tail of {curve}, cut down to 𝒵."
        )


_STORIES: dict[type[Method], type[Story]] = {FlaggedSet: FlaggedSetStory, Scanning: ScanStory}


def story_of(study: Study) -> Story:
    """The story that suits the study's method."""
    return _STORIES[type(study.result.method)](study)

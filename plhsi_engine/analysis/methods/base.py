"""What a method of testing rows does, and what it says about itself."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import ClassVar

from ...common.arrays import Ints
from ...common.formatting import format_number
from ...common.progress import Progress
from ...common.row_names import join_words
from ...diagnostics.finding import Findings
from ...method.estimators import Estimator
from ...method.event import SelectionEvent
from ...method.family import Tested
from ...method.multiplicity import Adjust
from ...method.noise import Noise
from ...method.problem import Problem
from ...method.procedure import Procedure
from ...method.rules.base import Rule
from ...method.stepwise import Scanned
from ..results import SelectiveTest
from ..verdicts import Verdict

# How each method's sentences in a methods paragraph begin.
ROWS_WERE_TESTED = (
    "Each flagged row's deviation from the least-squares fit to the unflagged rows was tested by "
    "conditional selective inference (Tsukurimichi et al.)"
)


class Method(ABC):
    """One run of a method: making it tests the rows. The class holds what is true of every run."""

    # Whether it leaves no fit to choose and no setting to vary.
    automatic: ClassVar[bool]
    # Whether the user's adjustment for testing several rows has a say in the verdicts.
    adjustable: ClassVar[bool]
    # Whether a row's p-value is one tail, given its side of the fit. Then there is no kind of
    # two-sided p-value to choose, and no further conditioning on signs.
    one_sided: ClassVar[bool]
    # Whether it always weights the rows by their standard errors, where those are given.
    weighs_rows: ClassVar[bool]
    # Whether it estimates σ without the outliers, so that the user need not name them.
    sets_rows_aside: ClassVar[bool]
    # The verdicts of the rows that an overview of many subsets marks.
    marked: ClassVar[tuple[Verdict, ...]]
    # The glossary's term for its adjusted p-value.
    adjustment_term: ClassVar[str]
    # The checks that have nothing to tell its users.
    skipped_checks: ClassVar[tuple[Callable[[SelectionEvent], Findings], ...]] = ()

    procedure: Procedure
    event: SelectionEvent  # The selection that the clean model is tested under.
    family: Tested  # The numbers of the rows' tests.
    scan: Scanned | None = None  # The steps, of a method that takes any.

    @abstractmethod
    def __init__(self, problem: Problem, procedure: Procedure, progress: Progress | None) -> None:
        """Flag rows and test them."""

    @staticmethod
    @abstractmethod
    def detect(problem: Problem, estimator: Estimator, rule: Rule) -> Ints:
        """The sorted positions of the rows that it would test."""

    @abstractmethod
    def cautions(self, tests: Sequence[SelectiveTest]) -> Findings:
        """Findings about the tests themselves."""

    @abstractmethod
    def is_barely_flagged(self, test: SelectiveTest, alpha: float, adjust: Adjust) -> bool:
        """Whether a row is unconfirmed, and so near losing its flag that little is left to test."""

    @abstractmethod
    def describe_adjustment(self, adjust: Adjust) -> str:
        """How several tests are allowed for, in words that can follow a p-value or an α."""

    @abstractmethod
    def adjusted_name(self, adjust: Adjust) -> str:
        """The heading of a column of adjusted p-values."""

    @abstractmethod
    def describe_pvalue(self) -> str:
        """A row's kind of p-value, and what it is conditioned on."""

    @abstractmethod
    def describe_noise(self) -> str:
        """The noise level, and whether results that rest on it are exact."""

    @abstractmethod
    def tuning_caveat(self) -> str:
        """What the response chose, where that makes the p-values approximate; or else nothing."""

    @abstractmethod
    def describe_testing(self, noise: str, alpha: float, adjust: Adjust) -> str:
        """The sentences of a methods paragraph on the test and the verdict.

        `noise` completes "The noise was taken to be …".
        """

    @abstractmethod
    def describe_count(self, confirmed: int) -> str:
        """The start of a methods paragraph's sentence on how many rows were confirmed."""

    def log_decisive(self, test: SelectiveTest, adjust: Adjust) -> float:
        """The log of the p-value that a row's verdict compares with α."""
        if self.adjustable and adjust == "none":
            return test.log_pvalue
        return test.log_adjusted_by(adjust)

    def qualifier(self, test: SelectiveTest, alpha: float, adjust: Adjust) -> str:
        """What there is to add to a verdict, if anything."""
        if test.judged(alpha, adjust) == Verdict.CONFIRMED:
            return "firm" if test.firm(alpha, adjust) else "not firm"
        return "barely flagged" if self.is_barely_flagged(test, alpha, adjust) else ""


def name_noise(noise: Noise) -> str:
    """The noise level as the subject of a sentence."""
    if noise.covariance is not None:
        return "a full covariance matrix Σ"
    if isinstance(noise.sigma, float) and not noise.weighted:
        return f"σ = {format_number(noise.sigma, 5)}"
    return "each row's standard error"


def about_tuning(procedure: Procedure) -> str:
    """A clause on the settings that the response chose. It is empty if there are none."""
    if not (tuned := procedure.tuned):
        return ""
    how = "chosen from the data" if "model" in procedure.from_data else "set from the residuals"
    return f"{join_words(tuned)} {'was' if len(tuned) == 1 else 'were'} {how}"

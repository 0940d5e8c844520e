"""What a check returns, and what several checks look at."""

from collections.abc import Callable, Iterator
from enum import Enum, IntEnum
from typing import NamedTuple, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from ..common.arrays import Floats, Mask
from ..common.formatting import capitalised
from ..common.remarks import Remark
from ..common.row_names import RowNames
from ..method.estimators import Fit
from ..method.event import SelectionEvent
from ..method.noise import Core, refit, robust_scale

T = TypeVar("T")


class Strength(IntEnum):
    REMARK = 1  # The p-values stand.
    DOUBT = 2  # They may be weak, or somewhat off.
    FAULT = 3  # Verdicts may well be wrong.


class Remedy(Enum):
    RESIST = "resist leverage points"
    LEAVE_OUT = "compare with an analysis that leaves them out"
    CURVE = "add that curve"
    OTHER_EQUATION = "try another equation, or take the doses as groups"
    FIT_SPREAD = "let the noise level vary with the fitted value"
    SCREEN = "let plhsi choose a model (screen)"
    SCAN = "use the scan (Automatic), which needs no threshold and no σ"
    FLAG_FEWER = "flag fewer rows"
    GIVE_SIGMA = "give σ if you know it"
    CHECK_SIGMA = "check σ and its units"
    ESTIMATE_SIGMA = "let it be estimated"
    LOG_RESPONSE = "try the log of the response"
    GIVE_ERRORS = "give a standard error for each row"
    CHECK_UNITS = "check for mixed units"
    ADD_PREDICTOR = "look for a missing predictor"


class Finding(NamedTuple):
    kind: str
    strength: Strength
    remark: Remark
    remedies: tuple[Remedy, ...] = ()

    @property
    def rows(self) -> tuple[int, ...]:
        return self.remark.rows

    @property
    def column(self) -> str | None:
        """The predictor that it concerns, if there is one."""
        return None if (name := self.remark.facts.get("column")) is None else str(name)

    def sentence(self, names: RowNames) -> str:
        """The finding in words, followed by its remedies."""
        said = self.remark.sentence(names)
        advice = capitalised(", or ".join(remedy.value for remedy in self.remedies))
        return f"{said} {advice}." if advice else said


Findings = Iterator[Finding]


def per_fit(compute: Callable[[Fit, Floats], T]) -> Callable[[Fit, Floats], T]:
    """Keeps the answer as long as the fit is kept, so that a new rule costs no refit."""
    known: WeakKeyDictionary[Fit, T] = WeakKeyDictionary()
    return lambda fit, y: known[fit] if fit in known else known.setdefault(fit, compute(fit, y))


def _is_scanned(event: SelectionEvent) -> bool:
    """Whether the scan made this selection, so that its rows are verdicts and not mere flags."""
    return event.procedure.rule.stepwise


def log_if_possible(event: SelectionEvent) -> tuple[Remedy, ...]:
    """The remedy of a log, unless the response has one already or cannot have one."""
    if event.problem.model.response != "log" and event.problem.observed.min() > 0:
        return (Remedy.LOG_RESPONSE,)
    return ()


def scan_if_possible(event: SelectionEvent) -> tuple[Remedy, ...]:
    """The remedy of the scan, unless it is in use or the rows are correlated."""
    if event.noise.covariance is None and not _is_scanned(event):
        return (Remedy.SCAN,)
    return ()


def screen_if_new(event: SelectionEvent) -> tuple[Remedy, ...]:
    """The remedy of screening, unless that is where the model came from."""
    return () if "model" in event.procedure.from_data else (Remedy.SCREEN,)


def set_apart(event: SelectionEvent) -> Mask:
    """The rows before the gap where the scan stopped, shape (n,). Other rules set none apart."""
    return event.flagged if _is_scanned(event) else np.zeros(len(event.y), dtype=bool)


def has_noise(event: SelectionEvent) -> bool:
    return bool(event.noise.typical and robust_scale(event.problem.lad))


def ordinary(event: SelectionEvent) -> Core:
    """Least squares on the rows near the fit. Rows that the scan confirms are none of them."""
    core = event.problem.core
    if not _is_scanned(event) or not core.rows[event.clean.rows].any():
        return core
    rows = core.rows.copy()
    rows[event.clean.rows] = False
    return core._replace(rows=rows, residuals=refit(event.fit, rows)[0])


def scaled_residuals(event: SelectionEvent) -> Floats | None:
    """In units of σ. None for correlated rows, which are no sample from one distribution."""
    sample = has_noise(event) and event.noise.covariance is None
    return ordinary(event).residuals / event.noise.sigma if sample else None

"""The classical tests for outliers, on least squares with the same columns, and ROUT."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from ..common.arrays import Floats, Ints, Mask
from ..common.formatting import counted
from ..method.contrasts import LOST
from ..method.distributions import student
from ..method.estimators import Fit, LeastSquares
from ..method.ladder import most_steps
from ..method.problem import Problem
from ..model.assay_curves import Ending, FittedAssay, assay_of
from .rout import Q, rout

# The ESD test takes out up to a tenth of the rows, within these limits and the scan's own.
ESD_STEPS = 10, 100

# Tukey's fences stand this many interquartile ranges beyond the quartiles.
FENCE = 1.5

_NUMBERS = "statistic", "critical", "studentised", "pvalue", "log_pvalue"


@dataclass(frozen=True, eq=False)
class Opinion:
    """One test. Arrays have an entry for each of `rows`; a test that cannot be made has none.

    A row passes where its `statistic` exceeds `critical` in size. `log_pvalue` is two-sided, and
    Bonferroni's for the `studentised` residual. ROUT's is that of its `statistic`, unadjusted.
    """

    key: str
    name: str
    assumes: str
    rows: Ints
    outlier: Mask
    statistic: Floats
    critical: Floats
    studentised: Floats
    log_pvalue: Floats

    @property
    def pvalue(self) -> Floats:
        return np.maximum(np.exp(self.log_pvalue), np.finfo(float).tiny)

    @property
    def outliers(self) -> Ints:
        return self.rows[self.outlier]


def opinions(problem: Problem, alpha: float) -> list[Opinion]:
    fit = problem.lad
    n, d = fit.design.shape
    rows, studentised, first = _peeled(fit, min(most_steps(n, d), np.clip(n // 10, *ESD_STEPS)))
    found = [
        _bonferroni(problem, first, alpha),
        _esd(rows, studentised, n, d, alpha),
        _tukey(problem.fit(LeastSquares())),
    ]
    if assay := assay_of(problem.design.structure):
        found.append(_rout(problem, assay))
    return found


def opinions_frame(found: list[Opinion], index: pd.Index) -> pd.DataFrame:
    frames = [
        pd.DataFrame({"test": each.name, "row": index[each.rows], "outlier": each.outlier})
        .assign(**{name: getattr(each, name) for name in _NUMBERS})
        .assign(assumes=each.assumes)
        for each in found
    ]
    return pd.concat([frame for frame in frames if len(frame)] or frames[:1], ignore_index=True)


def _peeled(fit: Fit, count: int) -> tuple[Ints, Floats, Floats]:
    """The row with the largest studentised residual, again and again, with that residual.

    Third, every row's at the start; NaN where the other rows cannot predict it, or have no noise.
    """
    q, (n, d) = fit.design.q, fit.design.shape
    kept, inverse, free = np.ones(n, dtype=bool), np.eye(d), 1 - fit.design.row_norms**2

    def residuals() -> Floats:
        # Anew from LAD's each time, so that a gross outlier leaves no rounding behind.
        r = fit.residuals * kept
        for _ in range(2):
            r = (r - q @ (inverse @ (q.T @ r))) * kept
        return r

    rows, values, first, r = [], [], np.full(n, np.nan), residuals()
    for step in range(count):
        scaled = r / np.sqrt(np.where(kept & (free > LOST), free, np.nan))
        if np.isnan(scaled).all():
            break
        row, squares = int(np.nanargmax(np.abs(scaled))), r @ r - scaled**2
        pull = inverse @ q[row]
        inverse += np.outer(pull, pull) / free[row]
        free -= (q @ pull) ** 2 / free[row]
        kept[row] = False
        r = residuals()
        squares[row] = r @ r
        scatter = np.sqrt(np.maximum(squares, 0.0) / (n - step - d - 1))
        studentised = scaled / np.where(scatter > fit.tolerance, scatter, np.nan)
        if np.isnan(studentised[row]):
            break
        first = first if step else studentised
        rows.append(row)
        values.append(studentised[row])
    return np.array(rows, dtype=np.intp), np.array(values), first


def _log_bonferroni(studentised: Floats, n: Ints | int, d: int) -> Floats:
    return np.minimum(student.log_naive(studentised, n - d - 1) + np.log(n), 0.0)


def _deviate(studentised: Floats, n: Ints | int, d: int) -> Floats:
    """On the scale of Grubbs' G, which it is when there is no predictor."""
    return np.abs(studentised) * (n - d) / np.sqrt(n * (n - d - 1 + studentised**2))


def _critical(n: int, d: int, alpha: float) -> float:
    return float(-special.stdtrit(n - d - 1, alpha / n / 2))


def _named(score: Floats, outlier: Mask) -> Ints:
    """The outliers, farthest first, or else the farthest row."""
    count = max(np.count_nonzero(outlier), int(not np.isnan(score).all()))
    return np.argsort(-score, kind="stable")[:count]


def _bonferroni(problem: Problem, studentised: Floats, alpha: float) -> Opinion:
    n, d = problem.design.shape
    limit, name = _critical(n, d, alpha), "Studentised Bonferroni test"
    rows = _named(np.abs(studentised), np.abs(studentised) > limit)
    t = statistic = studentised[rows]
    critical = np.full(len(rows), limit)
    if d == 1 and problem.design.intercept and isinstance(problem.levels, float):
        name, statistic, critical = "Grubbs' test", _deviate(t, n, d), _deviate(critical, n, d)
    assumes = "Normal noise of one level, and a single outlier: several can mask each other."
    numbers = statistic, critical, t, _log_bonferroni(t, n, d)
    return Opinion("bonferroni", name, assumes, rows, np.abs(t) > limit, *numbers)


def _esd(rows: Ints, studentised: Floats, n: int, d: int, alpha: float) -> Opinion:
    left = n - np.arange(len(rows))
    limits = np.array([_critical(size, d, alpha) for size in left.tolist()])
    outlier = np.logical_or.accumulate((np.abs(studentised) > limits)[::-1])[::-1]
    assumes = (
        f"Normal noise of one level, and at most {counted(max(len(rows), 1), 'outlier')}. Under "
        "about 25 rows, it gives more false verdicts than α."
    )
    deviates = _deviate(studentised, left, d), _deviate(limits, left, d)
    numbers = *deviates, studentised, _log_bonferroni(studentised, left, d)
    return Opinion("esd", "Generalised ESD test", assumes, rows, outlier, *numbers)


def _tukey(fit: Fit) -> Opinion:
    low, high = np.quantile(fit.residuals, [0.25, 0.75])
    width = high - low if high - low > fit.tolerance else np.nan
    beyond = np.maximum(low - fit.residuals, fit.residuals - high)
    outlier = beyond > FENCE * width + fit.tolerance
    rows = _named(beyond / width, outlier)
    assumes = (
        "Nothing, and it has no α: a rule of thumb that marks about 0.7% of normal rows, and more "
        "in a small table."
    )
    none = np.full(len(rows), np.nan)
    numbers = beyond[rows] / width, np.full(len(rows), FENCE), none, none
    return Opinion("tukey", "Tukey's fences", assumes, rows, outlier[rows], *numbers)


def _rout(problem: Problem, assay: FittedAssay) -> Opinion:
    """Each curve is tested on its own. Without outliers, it names the row nearest to being one."""
    wells = assay.wells.weighted(problem.levels)
    curves = [curve for curve in assay.curves if curve.ending is not Ending.TOO_FEW_DOSES]
    tests = [made for curve in curves if (made := rout(wells, assay.vectors, curve.rows))]
    name = f"ROUT at Q = {Q:.0%} (our own implementation)"
    assumes = (
        "Normal noise around the curve, and under 30% outliers. It follows Motulsky and Brown "
        "(2006), has its own Q in place of α, and may differ from Prism's."
    )
    if not tests:
        rows, none = np.empty(0, dtype=np.intp), np.empty(0)
        return Opinion("rout", name, assumes, rows, np.empty(0, dtype=bool), none, none, none, none)
    rows, outlier, ratios, critical, log_p = map(np.concatenate, zip(*tests, strict=True))
    if outlier.any():
        named = np.flatnonzero(outlier)[np.argsort(-np.abs(ratios[outlier]), kind="stable")]
    else:
        named = np.array([np.argmax(np.abs(ratios) / critical)])
    numbers = ratios[named], critical[named], np.full(len(named), np.nan), log_p[named]
    return Opinion("rout", name, assumes, rows[named], outlier[named], *numbers)

"""One test written out as in the paper: y(z) = a + b·z with z = η'y, and the law of z."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..common.arrays import Floats
from ..method.distributions import chi, student
from ..method.intervals import IntervalSet
from .results import GroupTest, Test

# b is read off the line this many standard errors out, where a is lost in the rounding of b·z.
_FAR_OUT = 2.0**120

# Beyond this many times the size of the observed z, y(z) keeps too few of the data's digits.
_REACH = 1e6

Tail = Literal["equal-tailed", "absolute", "upper", "lower"]


@dataclass(frozen=True, eq=False)
class LineTerms:
    """y, a, b and η, each (n,), for the response on the model's scale."""

    y: Floats
    a: Floats
    b: Floats
    eta: Floats


@dataclass(frozen=True, eq=False)
class RefitTerms:
    """What a refit on the line needs besides X and y(z). Arrays are (n,); a number is for all rows.

    band, top: the shape of the loss, as in `Estimator`.
    sigma: the noise's standard deviation, or None where a covariance matrix was given.
    levels, weights, widths: as in `Problem` and `Design`.
    """

    band: float
    top: float
    sigma: float | Floats | None
    levels: float | Floats
    weights: float | Floats
    widths: float | Floats


@dataclass(frozen=True)
class NullLaw:
    """How z / `scale` is distributed before truncation, and which `tail` gives the p-value."""

    family: Literal["normal", "t", "chi"]
    scale: float
    df: float
    tail: Tail


def unit(test: Test) -> float:
    """The standard error of z. A χ is counted in standard errors already."""
    return 1.0 if isinstance(test, GroupTest) else test.std_error


def reach(test: Test) -> float:
    """The greatest size of z at which the data are still worth drawing or refitting."""
    return _REACH * (unit(test) + abs(test.statistic))


def line_terms(test: Test) -> LineTerms:
    """The vectors of the test's line. The method itself never needs them written out."""
    z, error = test.statistic, unit(test)
    y, step = test.path.response(z), _FAR_OUT * error
    b = (test.path.response(z + step) - y) / step

    # b = Ση / η'Ση. The method's Σ is that of y divided by the levels.
    noise, levels = test.event.noise, test.event.problem.levels
    if noise.covariance is None:
        eta = b * (error / (noise.sigma * levels)) ** 2
    else:
        eta = np.linalg.solve(noise.covariance, b / levels) * error**2 / levels
    # Where η is known to be 0 or 1, no rounding is left in it.
    eta[test.removed] = 0.0
    if not isinstance(test, GroupTest) and test.index is not None:
        eta[test.index] = 1.0
    return LineTerms(y, y - b * z, b, eta)


def refit_terms(test: Test) -> RefitTerms:
    """The loss and the rows' scales, which stay fixed along the test's line."""
    fit, noise, levels = test.event.fit, test.event.noise, test.event.problem.levels
    sigma = noise.sigma * levels if noise.covariance is None else None
    weights = 1.0 if fit.design.weights is None else fit.design.weights
    loss = fit.estimator
    return RefitTerms(loss.band, loss.top, sigma, levels, weights, fit.design.widths)


def design_matrix(test: Test) -> Floats:
    """(n, d) X: the columns in use, as the model made them."""
    problem, design = test.event.problem, test.event.fit.design
    columns = design.terms.columns(problem.predictor_columns, problem.names)
    if design.structure:
        columns = np.column_stack([columns, *design.structure.columns.values()])
    intercept = np.ones((len(columns), int(design.intercept)))
    return np.hstack([intercept, columns])[:, design.kept]


def null_law(test: Test) -> NullLaw:
    """The distribution that the test truncates to 𝒵."""
    scale = unit(test) * test.widening
    if isinstance(test, GroupTest):
        return NullLaw("chi", scale, test.df, "upper")
    if not test.one_sided:
        return NullLaw("normal", scale, math.inf, test.two_sided)
    family: Literal["normal", "t"] = "t" if test.df < math.inf else "normal"
    return NullLaw(family, scale, test.df, "upper" if test.side > 0 else "lower")


def log_pvalue_on(test: Test, region: IntervalSet) -> float:
    """ln of the test's p-value with `region` for 𝒵; NaN unless the observed z lies inside it."""
    if test.obstacle or not any(low < test.statistic < high for low, high in region):
        return math.nan
    law = null_law(test)
    ends, z = np.array(list(region)) / law.scale, test.statistic / law.scale
    if law.family == "chi":
        return chi.log_upper_tail(ends, z, int(law.df))
    if law.tail == "lower":
        ends, z = -ends[:, ::-1], -z
    support = student.truncated(ends[None, :, 0] - z, ends[None, :, 1] - z, law.df)
    two_sided = {"equal-tailed": support.log_equal_tailed, "absolute": support.log_absolute}
    return float(two_sided.get(law.tail, support.log_upper)(np.array([-z]))[0])

"""Step 5: the normal cut to 𝒵, its p-values on pure noise, and the interval that inverts it."""

from dataclasses import dataclass

import numpy as np

from ..analysis.results import SelectiveTest
from ..common.arrays import Floats
from ..method.distributions.normal import Support, log_naive, normal_quantile
from ..method.intervals import IntervalSet
from ..views.region.density import Curve, Density, density
from .controls import Slider
from .draws import SETS, PValues, pure_noise
from .line import SLIDE, WINDOW, in_view, observed, retest
from .once import once
from .sample import ALPHA

CUT = Slider(SLIDE.label, 2.8, 5.0, 0.1, 3.0)
INVERT = Slider(SLIDE.label, -5.9, 7.9, 0.1, SLIDE.start)

# Holds the interval at every position of the slider.
SHIFTS = np.linspace(-24.0, 12.0, 361)


@dataclass(frozen=True, eq=False)
class Cut:
    """`naive` and `selective` are the p-values of step 2's data sets."""

    test: SelectiveTest
    region: IntervalSet
    curves: Density
    naive: PValues
    selective: PValues


@dataclass(frozen=True, eq=False)
class Inverted:
    """By method: the p-value of each of `SHIFTS`, and the intervals' outline on each piece of 𝒵.

    Outside 𝒵 there is no test, and so there are no p-values.
    """

    z: float
    test: SelectiveTest | None
    region: IntervalSet
    pvalues: dict[str, Floats]
    outlines: dict[str, list[Curve]]


def cut(z: float) -> Cut:
    test = retest(z)
    assert test is not None, "the slider stays within 𝒵"
    return Cut(test, in_view(), density(test, WINDOW, test._family.two_sided), *_on_noise())


def inverted(z: float) -> Inverted:
    test, pvalues = retest(z), {}
    if test is not None:
        means = (SHIFTS - z) / test.std_error
        selective = _seen_from(np.array([z])).log_equal_tailed(means[:, None])[:, 0]
        pvalues = {"naive": np.exp(log_naive(means)), "selective": np.exp(selective)}
    return Inverted(z, test, in_view(), pvalues, _outlines())


@once
def _on_noise() -> tuple[PValues, PValues]:
    tests = (pure_noise(number).analysis(1).tests[0] for number in range(SETS))
    naive, selective = np.array([(test.naive_pvalue, test.pvalue) for test in tests]).T
    return PValues(naive), PValues(selective)


@once
def _outlines() -> dict[str, list[Curve]]:
    se, level = observed().std_error, 1 - ALPHA
    outlines: dict[str, list[Curve]] = {"naive": [], "selective": []}
    for low, high in in_view():
        # Closer together near the ends, where the limits move fast.
        z = low + (high - low) * np.sin(np.linspace(0.05, np.pi / 2 - 0.05, 60)) ** 2
        reaches = {
            "naive": normal_quantile(level) * np.array([[-1.0], [1.0]]),
            "selective": _seen_from(z).confidence_limits(level),
        }
        for method, reach in reaches.items():
            lower, upper = z + se * reach
            outlines[method].append((np.r_[z, z[::-1]], np.r_[lower, upper[::-1]]))
    return outlines


def _seen_from(zs: Floats) -> Support:
    """𝒵 in standard errors from each z."""
    test = observed()
    return Support.of([(np.array(list(test.region)) - z) / test.std_error for z in zs])

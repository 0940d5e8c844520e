"""Where somebody else's region parts from a test's 𝒵, and which of them a refit bears out."""

import math
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from ..common.arrays import Ints
from ..method.intervals import IntervalSet
from ..method.region import SLIVER
from .crosscheck import ACCURACY, AT_END, check_region, refit_residuals
from .line_terms import log_pvalue_on, reach, unit
from .pasted_region import PastedRegion
from .results import GroupTest, Test

# Two fits are different solutions once they are this many times the solver's accuracy apart.
_CLEARLY_APART = 100

# A pasted 0 has no digit to tell its rounding by, so that is at most this many standard errors.
_ROUNDING_OF_ZERO = 0.1


class Ruling(Enum):
    """What a refit says at a z that only one of the two regions holds."""

    TRACED_IS_RIGHT = auto()
    PASTED_IS_RIGHT = auto()
    NOT_UNIQUE = auto()
    UNDECIDED = auto()
    TOO_FAR = auto()


class Mismatch(Enum):
    """Another way to measure z, under which the two regions are the same."""

    STANDARDISED = auto()
    MIRRORED = auto()
    CENTRED = auto()


@dataclass(frozen=True, eq=False)
class Difference:
    """A stretch from `low` to `high` that only one region holds, and the ruling at a `z` in it.

    `traced` says that it is the test's 𝒵 that holds it. At z, the path no longer flags the rows
    `leaving`, and newly flags those `entering`.
    """

    low: float
    high: float
    z: float
    traced: bool
    ruling: Ruling
    leaving: Ints
    entering: Ints


@dataclass(frozen=True, eq=False)
class Dispute:
    """A pasted `region` against a test's 𝒵. `log_pvalue` is NaN unless it holds the observed z.

    stretches: where they differ by more than the pasted rounding, and enough for a refit to tell.
    slivers: where they differ by more than that rounding, but too near an end for a refit.
    settled: the first of the stretches and, if it is another, the one nearest to the observed z.
    """

    region: IntervalSet
    log_pvalue: float
    stretches: IntervalSet
    slivers: IntervalSet
    settled: list[Difference]
    mismatch: Mismatch | None

    @property
    def refitted(self) -> list[float]:
        """Each z at which a refit was made."""
        return [each.z for each in self.settled if each.ruling != Ruling.TOO_FAR]


def settle(test: Test, pasted: PastedRegion) -> Dispute:
    """Compare the regions, and refit from scratch where they differ."""
    region, error, z = pasted.intervals, unit(test), test.statistic
    if isinstance(test, GroupTest):  # χ is a length, so what lies below 0 says nothing.
        region &= IntervalSet([(0.0, math.inf)])
    rounding = _rounding(pasted, error)
    differing = _either_alone(test.region, region)
    beyond_rounding = _without(differing, rounding)
    # A refit cannot tell so near an end of 𝒵, nor where pasted pieces fail to meet by a hair.
    at_ends = [(end.z, AT_END * (error + abs(end.z) / 10)) for end in test.region_ends]
    at_ends += [(end, SLIVER * (error + abs(end))) for end, _ in pasted.rounding]
    clear = _without(beyond_rounding, _around(at_ends))

    # A stretch is told whole, but refitted only where it is clear of both kinds of doubt.
    starts = np.array([low for low, _ in differing])
    pieces: dict[tuple[float, float], tuple[float, float]] = {}
    for piece in clear:
        pieces.setdefault(differing[int(starts.searchsorted(piece[0], "right")) - 1], piece)
    chosen = list(pieces)[:1]
    if pieces:
        nearest = min(pieces, key=lambda ends: max(ends[0] - z, z - ends[1]))
        if nearest not in chosen:
            chosen.append(nearest)
    settled = [_judged(test, stretch, _within(*pieces[stretch], error)) for stretch in chosen]
    stretches = IntervalSet(pieces)
    return Dispute(
        region=region,
        log_pvalue=log_pvalue_on(test, region),
        stretches=stretches,
        slivers=_without(beyond_rounding, stretches),
        settled=settled,
        mismatch=_mismatch(test, pasted) if settled else None,
    )


def _rounding(pasted: PastedRegion, error: float) -> IntervalSet:
    """Where each pasted end may have lain before it was rounded."""
    most_at_zero = _ROUNDING_OF_ZERO * error
    return _around([(z, half if z else min(half, most_at_zero)) for z, half in pasted.rounding])


def _around(points: list[tuple[float, float]]) -> IntervalSet:
    """The points within each (centre, distance)."""
    return IntervalSet((centre - distance, centre + distance) for centre, distance in points)


def _without(whole: IntervalSet, removed: IntervalSet) -> IntervalSet:
    """What is left of `whole`. One sweep, since a pasted region can have thousands of pieces."""
    edges = np.unique([*whole, *removed])
    inner = np.nextafter(edges[:-1], math.inf)
    left = whole.contains(inner) & ~removed.contains(inner)
    return IntervalSet(zip(edges[:-1][left], edges[1:][left], strict=True))


def _either_alone(one: IntervalSet, other: IntervalSet) -> IntervalSet:
    """The points that exactly one of the sets holds."""
    return IntervalSet([*_without(one, other), *_without(other, one)])


def _within(low: float, high: float, error: float) -> float:
    """A z of few digits, well inside this interval and near its first finite end."""
    if low > -math.inf:
        high = min(high, low + error + abs(low) / 10)
    else:
        high = high if high < math.inf else 0.0
        low = high - error - abs(high) / 10
    # Rounding to a tenth of the width keeps the middle well inside.
    return round((low + high) / 2, 1 - math.floor(math.log10(high - low)))


def _judged(test: Test, stretch: tuple[float, float], z: float) -> Difference:
    """The ruling at this z of the stretch."""
    ruling, flagged = Ruling.TOO_FAR, test.flagged
    if abs(z) <= reach(test):
        ruling, flagged = _ruling(test, z), test.path.flagged(z)
    leaving = np.flatnonzero(test.flagged & ~flagged)
    entering = np.flatnonzero(flagged & ~test.flagged)
    return Difference(*stretch, z, z in test.region, ruling, leaving, entering)


def _ruling(test: Test, z: float) -> Ruling:
    """Which region a refit bears out, at a z on which they disagree."""
    refit = check_region(test, np.array([z])).iloc[0]
    if math.isnan(refit["gap"]):  # The solver gave up.
        return Ruling.UNDECIDED
    if refit["outcome"] == "other optimum":
        return Ruling.NOT_UNIQUE
    bears_out_the_path = refit["same_rows"] == refit["in_region"]
    if refit["outcome"] == "disagrees":
        return Ruling.UNDECIDED if bears_out_the_path else Ruling.PASTED_IS_RIGHT
    if not bears_out_the_path:  # A residual lies on the cut-off, to the solver's accuracy.
        return Ruling.UNDECIDED
    return Ruling.NOT_UNIQUE if _rests_on_the_tie_rule(test, z) else Ruling.TRACED_IS_RIGHT


def _rests_on_the_tie_rule(test: Test, z: float) -> bool:
    """Whether the opposite tie rule finds an equally good fit that puts z on the other side of 𝒵.

    The refit breaks ties as the path does, but other people's code need not.
    """
    fit, levels = test.event.fit, test.event.problem.levels
    design = replace(fit.design, tilt=-fit.design.tilt)
    other = refit_residuals(fit.estimator, design, test.path.response(z) / levels)
    traced = test.path.residuals(z) / levels
    tolerance = ACCURACY * float(np.median(np.abs(traced))) + fit.tolerance
    if not np.abs(other - traced).max() > _CLEARLY_APART * tolerance:
        return False
    flagged = test.rule.flag(fit.design, other / fit.design.widths, tolerance)
    return np.array_equal(flagged, test.flagged) != np.array_equal(
        test.path.flagged(z), test.flagged
    )


def _mismatch(test: Test, pasted: PastedRegion) -> Mismatch | None:
    """The usual other measure of z, if there is one, in which 𝒵 is the pasted region."""
    ends, error = np.array(list(test.region)), unit(test)
    measures = {
        Mismatch.STANDARDISED: (ends / error, 1.0),
        Mismatch.MIRRORED: (-ends[:, ::-1], error),
        Mismatch.CENTRED: (ends - test.statistic, error),
    }
    for mismatch, (measured, its_error) in measures.items():
        differing = _either_alone(IntervalSet(map(tuple, measured)), pasted.intervals)
        left = _without(differing, _rounding(pasted, its_error))
        if all(high - low <= AT_END * its_error for low, high in left):
            return mismatch
    return None

"""The scan: the paper's top-K test (17), studentised, at each K where the ladder shows a gap.

Given that the k farthest rows keep their sides, LAD stands still, so each row's region 𝒵 is one
interval with no path to trace. A row's p-value at a step counts only as far as the last row's gap
does, and the row is tested at its best step.

Where the model allows for rounding, a row whose value has more decimals than the rest is also
tested on its own. Its digits picked it, not its size, so it needs no gap. α is then split equally
between the two ways of looking.

Here k is a step, and `test` is a position in `Scanned.tested_rows`.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..common.arrays import Floats, Ints
from ..common.limits import MAX_FLAGGED
from ..common.progress import Progress, unwatched
from . import statuses
from .contrasts import Contrasts
from .distributions import circle, normal, student
from .estimators.base import TIE_MARGIN
from .event import SelectionEvent
from .family import BARELY, Tested, heavier
from .homotopy import STILL
from .intervals import IntervalSet
from .ladder import climb, log_overall
from .multiplicity import Adjust
from .path import Path, RegionEnd
from .rules import TopK
from .rules.scan import Rung, SingledOut

# A density that falls by less than this share across a region is taken to be level there.
_LEVEL = 1e-6


@dataclass(frozen=True, eq=False)
class _Step:
    """The tests of the k farthest rows, in the order of the data.

    Distances are in standard errors, and positive away from the fit.

    sides: (k,) 1 for a row above the fit, and −1 for one below.
    std_error: (k,) that of each row's shift, in the units of the response.
    z: (k,) each row's shift.
    gaps: (k,) how far each row can fall before it meets the farthest unflagged one.
    ends: (k, 2) the inner and the outer end of each row's region, measured from its z.
    leaving: (k, 2) the row that loses its flag at each end.
    nearest: the places of the flagged rows that are nearest to the fit; several if they tie.
    rival: the farthest unflagged row, if it is what a flagged row meets at an end.
    log_looks: ln of the number of ways that α is shared, beside the scan's own steps.
    """

    event: SelectionEvent
    contrasts: Contrasts
    sides: Floats
    std_error: Floats
    z: Floats
    gaps: Floats
    ends: Floats
    leaving: Ints
    nearest: Ints
    rival: int | None
    log_looks: float

    def log_row_pvalues(self, df: float) -> Floats:
        """(k,) ln of each row's one-sided p-value, from a t truncated to its region."""
        inner, outer = self.ends.T
        # So far out, a t's density is level across a short region, whose two tails have no digits.
        level = df * (outer - inner) < _LEVEL * self.z
        log_p = np.empty(len(self.z))
        log_p[level] = np.log(outer[level] / (outer[level] - inner[level]))
        support = student.truncated(inner[~level, None], outer[~level, None], df)
        log_p[~level] = support.log_upper(-self.z[~level])
        return log_p

    def log_overall(self, df: float) -> Floats:
        """(k,) ln of the larger of each row's p-value and the gap's, allowing for the scan."""
        if isinstance(self.event.rule, SingledOut):
            return np.minimum(self.log_row_pvalues(df) + self.log_looks, 0.0)
        low = -self.gaps[self.nearest, None]
        above_the_gap = student.truncated(low, np.full_like(low, np.inf), df)
        log_gap_pvalue = above_the_gap.log_upper(-self.z[self.nearest]).max()
        larger = np.maximum(self.log_row_pvalues(df), log_gap_pvalue)
        overall = log_overall(larger, len(self.z), *self.event.fit.design.shape)
        return np.minimum(overall + self.log_looks, 0.0)

    def log_overall_under_heavy_tails(self) -> Floats:
        """(k,) `log_overall` under the noise that a firm verdict allows for."""
        return self.log_overall(heavier(self.event.spare, self.event.problem.tails))


class Scanned(Tested):
    """The confirmed rows' tests or, if there are none, the farthest row's at the first step.

    A row that its digits single out is then reported in place of the farthest.

    confirmed: the confirmed rows, sorted.
    step: (tests,) the k at which each row is tested, or −1 − row if its digits singled it out.
    stop: the largest such k of a confirmed row, or 0.
    event: the selection that the clean model is tested under. It removes confirmed rows only.
    log_looks: ln of the number of columns and ways of looking that share α.
    passed_over: why some other rows could not be judged.
    """

    def __init__(self, start: SelectionEvent) -> None:
        known = start.problem.rounding, start.problem.outside_noise
        self.ladder = ladder = climb(start.fit, start.noise, *known)
        self.passed_over: list[statuses.Obstacle] = []
        self._start = start
        self._steps: dict[int, _Step] = {}
        self._limits: dict[float, Floats] = {}
        odd_rows = start.problem.rounding.odd_rows
        self._odd_rows = odd_rows[start.fit.residuals[odd_rows] != 0]
        ways = 2 if len(odd_rows) else 1
        self.log_looks = math.log(ways * start.rule.settings.get("among", 1))

        log_alpha = np.log(start.rule.risk)
        log_best, log_best_heavy, best_step = self._best_steps(log_alpha)
        if len(ladder.noiseless):
            self.passed_over.append(statuses.noiseless(ladder.order[: ladder.noiseless[0]]))
        self.confirmed = confirmed = np.flatnonzero(log_best <= log_alpha)
        self.stop = int(best_step[confirmed].max(initial=0))
        if len(confirmed):
            self.event = start.under(TopK(self.stop) if self.stop else self._rung(0), confirmed)
            self.tested_rows, self.step = confirmed, best_step[confirmed]
            self._collect()
            self.log_adjusted, self._log_heavy = log_best[confirmed], log_best_heavy[confirmed]
        elif np.isfinite(log_best[self._odd_rows]).any():
            self.event = start.under(self._rung(0), confirmed)
            rows = self._odd_rows[[log_best[self._odd_rows].argmin()]]
            self.tested_rows, self.step = rows, -1 - rows
            self._collect()
            self.log_adjusted = self._steps[self.step[0]].log_overall(self.df[0])
            self._log_heavy = self._steps[self.step[0]].log_overall_under_heavy_tails()
        else:
            self.event = start.under(self._rung(0), confirmed)
            count = min(len(ladder.gaps), 1)  # There is no step if all rows lie on the fit.
            self.tested_rows, self.step = ladder.order[:count].copy(), np.ones(count, dtype=np.intp)
            self._collect()
            if count:
                self._only_the_farthest()

    def _best_steps(self, log_alpha: float) -> tuple[Floats, Floats, Ints]:
        """Each row's least ln p over the steps that pass, the same under heavy tails, and its step.

        Each is (n,). A row that no such step flags has +∞, and step 0.
        """
        n = len(self._start.y)
        log_best, log_best_heavy = np.full(n, np.inf), np.full(n, np.inf)
        best_step = np.zeros(n, dtype=np.intp)
        passing = np.flatnonzero(self.ladder.log_pvalues + self.log_looks <= log_alpha) + 1
        for k in [*(-1 - self._odd_rows).tolist(), *reversed(passing.tolist())]:
            if k > MAX_FLAGGED:
                raise statuses.too_many(k, self._start.rule)
            step = self._take(k)
            if step is None:
                continue
            rows, log_p = step.contrasts.tested_rows, step.log_overall(step.event.noise.df)
            for place, obstacle in statuses.lone_witnesses(step.event.clean).items():
                if log_p[place] <= log_alpha:
                    self.passed_over.append(obstacle)
                log_p[place] = np.inf
            best_step[rows[log_p <= log_best[rows]]] = k
            log_best[rows] = np.minimum(log_best[rows], log_p)
            if not (log_p <= log_alpha).any():
                continue
            log_heavy = np.maximum(log_p, step.log_overall_under_heavy_tails())
            log_best_heavy[rows] = np.minimum(log_best_heavy[rows], log_heavy)
        return log_best, log_best_heavy, best_step

    def _rung(self, k: int) -> Rung:
        """The rule of step k. That of step 0 flags no row."""
        if k < 0:
            row = np.array([-1 - k])
            return SingledOut(row, np.sign(self._start.fit.residuals[row]))
        rows = np.sort(self.ladder.order[:k])
        margin = float(self.ladder.margins[k - 1]) if k else 0.0
        return Rung(rows, np.sign(self._start.fit.residuals[rows]), margin)

    def _take(self, k: int) -> _Step | None:
        """Step k or, if it cannot be taken, None, with the reason added to `passed_over`."""
        if k not in self._steps:
            rung = self._rung(k)
            event = self._start.under(rung, rung.rows)
            if obstacle := statuses.common_obstacle(event):
                self.passed_over.append(obstacle)
                return None
            if k < 0:
                looks = self.log_looks + math.log(len(self._odd_rows))
                self._steps[k] = _step(event, rung, 0.0, None, looks)
            else:
                cutoff = self.ladder.sizes[k] + rung.margin
                meets_a_row = self.ladder.sizes[k] and not rung.margin
                rival = int(self.ladder.order[k]) if meets_a_row else None
                self._steps[k] = _step(event, rung, cutoff, rival, self.log_looks)
        return self._steps[k]

    def _collect(self) -> None:
        """Copy each tested row's numbers from its step. They stay NaN if it cannot be taken."""
        count = len(self.tested_rows)
        self.obstacles, self.widening = [None] * count, np.ones(count)
        self.outward = np.ones(count, dtype=bool)
        self.statistic, self.std_error, self.df, self.log_pvalue = np.full((4, count), np.nan)
        self._sides, self._gaps = np.full((2, count), np.nan)
        self._ends = np.full((2, count), np.nan)  # The inner ends, then the outer ones.
        for k in np.unique(self.step).tolist():
            step = self._take(k) if k < 0 or self.ladder.gaps[k - 1] else None
            if step is None:
                continue
            tests, df = self.step == k, step.event.noise.df
            places = step.contrasts.tested_rows.searchsorted(self.tested_rows[tests])
            self.statistic[tests] = step.contrasts.statistic[places]
            self.std_error[tests] = step.std_error[places]
            self.df[tests] = df
            self.log_pvalue[tests] = step.log_row_pvalues(df)[places]
            self._sides[tests] = step.sides[places]
            self._gaps[tests] = step.gaps[places]
            self._ends[:, tests] = step.ends[places].T
        self.log_naive_pvalue = student.log_naive(self.statistic / self.std_error, self.df)
        self.barely = self._gaps < BARELY
        self.log_adjusted = self._log_heavy = np.full(count, np.nan)

    def _only_the_farthest(self) -> None:
        """Report the farthest row's test, unless that would hide a step that could not be taken."""
        ladder, step = self.ladder, self._steps.get(1)
        reasons = list(statuses.lone_witnesses(step.event.clean).values()) if step else []
        reasons += reversed(self.passed_over)
        if not ladder.gaps[0]:
            tied = ladder.sizes >= ladder.sizes[0] - TIE_MARGIN * self._start.fit.tolerance
            self.tested_rows = ladder.order[tied].min(keepdims=True)
            tie = statuses.tie_for_first if tied.sum() > 1 else statuses.within_rounding
            reasons.append(tie(ladder.order[tied]))
        self.passed_over = []
        if reasons:
            self.obstacles, self.log_pvalue = [reasons[0]], np.full(1, np.nan)
        elif step:
            self.log_adjusted = step.log_overall(step.event.noise.df)
            self._log_heavy = step.log_overall_under_heavy_tails()
        if not step:  # Least squares without the row still gives its shift.
            clean = self._start.under(self._rung(0), self.tested_rows).clean
            self.statistic = clean.row_contrasts().statistic

    def event_of(self, test: int) -> SelectionEvent:
        """The selection of the step at which this test's row was tested."""
        step = self._steps.get(int(self.step[test]))
        return step.event if step else self.event

    def path(self, test: int) -> Path:
        """This test's line, with the one interval of its step as the region."""
        step = self._steps[int(self.step[test])]
        place = int(step.contrasts.tested_rows.searchsorted(self.tested_rows[test]))
        path = Path(step.event, step.contrasts, place, float(self.std_error[test]))
        offsets = self._sides[test] * self.std_error[test] * step.ends[place]
        z = (self.statistic[test] + offsets) * path.unit
        ends = []
        for end in z.argsort():
            if np.isfinite(z[end]):
                is_low, leaving = bool(z[end] < z[1 - end]), int(step.leaving[place, end])
                ends.append(RegionEnd(float(z[end]), is_low, leaving, step.rival))
        path.truncation = IntervalSet([(z.min(), z.max())]), tuple(ends)
        return path

    def limits(self, level: float, progress: Progress = unwatched) -> Floats:
        """(tests, 2) the confidence limits of each row's shift, at its step."""
        if level not in self._limits:
            limits = np.full((2, len(self.tested_rows)), np.nan)
            z = self.statistic * self._sides / self.std_error
            if np.isfinite(self.log_pvalue).all() and len(z):
                if np.isinf(self.df).all():
                    inner, outer = self._ends[..., None]
                    limits = z + normal.Support(inner, outer).confidence_limits(level)
                else:
                    limits = circle.confidence_limits(z, z - self._gaps, self.df, level)
            self._limits[level] = np.sort(limits * self._sides * self.std_error, axis=0).T
        return self._limits[level]

    def log_decisive(self, adjust: Adjust, heavy: bool, progress: Progress = unwatched) -> Floats:
        """(tests,) ln p for the whole scan. One step's p is no verdict, so `adjust` has no say."""
        return self._log_heavy if heavy else self.log_adjusted


def _step(
    event: SelectionEvent, rung: Rung, cutoff: float, rival: int | None, log_looks: float
) -> _Step:
    """The tests of the rows that this rung flags, whose residuals must stay beyond `cutoff`."""
    clean = event.clean
    contrasts = clean.row_contrasts()
    std_error = clean.std_errors(contrasts)
    sizes = np.abs(event.fit.ranked[rung.rows])
    # How far each flagged residual can fall and keep its flag, in the units of the response.
    room = (sizes - cutoff) * event.fit.design.width(rung.rows)
    ends, leaving = _region_ends(event, rung, contrasts, room)
    return _Step(
        event=event,
        contrasts=contrasts,
        sides=rung.sides,
        std_error=std_error,
        z=contrasts.statistic * rung.sides / std_error,
        gaps=room / std_error,
        ends=ends,
        leaving=leaving,
        nearest=np.flatnonzero(sizes <= sizes.min() + TIE_MARGIN * event.fit.tolerance),
        rival=rival,
        log_looks=log_looks,
    )


def _region_ends(
    event: SelectionEvent, rung: Rung, contrasts: Contrasts, room: Floats
) -> tuple[Floats, Ints]:
    """`ends` and `leaving` of a `_Step`: where on each line a flagged row first runs out of room.

    The fit stands still, so each flagged residual moves just as its response does.
    """
    clean, sides, k = event.clean, rung.sides, len(rung.rows)
    ends, leaving = np.empty((k, 2)), np.empty((k, 2), dtype=np.intp)
    for which in np.array_split(np.arange(k), math.ceil(k / clean.batch)):
        # (lines, k): the share of its room that each row gains as z moves one standard error out.
        gains = clean.lines(contrasts, which).slopes * (sides / room) * sides[which, None]
        # The row that gains most runs out first on the way in, and that which gains least, out.
        first_out = np.stack([gains.argmax(axis=1), gains.argmin(axis=1)], axis=1)
        gain = np.take_along_axis(gains, first_out, axis=1)
        runs_out = gain * [1, -1] * room[first_out] > STILL * event.noise.typical
        ends[which] = np.where(runs_out, -1 / np.where(runs_out, gain, 1.0), [-np.inf, np.inf])
        leaving[which] = rung.rows[first_out]
    return ends, leaving

"""From contrasts to their regions, p-values and intervals, many at a time.

Given the selection, a statistic is normal, truncated to 𝒵: equation (9). Its tails give the p-value
(12), and the means that those tails do not reject give the interval (Section 2.4).

A line is traced only until the normal mass beyond cannot matter, and further on demand. Positions
are in standard errors from the observed statistic, so the null hypothesis puts the mean at −z.
"""

import copy
from functools import cached_property

import numpy as np

from ..common.arrays import Floats, Ints, Mask
from ..common.progress import Progress, share, unwatched
from . import statuses
from .contrasts import Contrasts
from .distributions import chi, student
from .distributions.normal import Support, log_mass_beyond, log_twice_smaller, normal_quantile
from .estimators.base import TIE_MARGIN
from .event import SelectionEvent
from .family import BARELY, Tested, heavier
from .multiplicity import Adjust, adjustments, log_holm
from .path import Path
from .region import FEW_ROWS, SLIVER, Regions, sliver

# Tracing stops once all the mass beyond is this share of the tail that it would add to. That is
# about the rounding in the tail.
UNSEEN = 1e-14

# The first walk goes this many standard errors past both the observed value and 0. The normal
# tail there is 10⁻¹⁹, so one walk is nearly always enough for a p-value.
FIRST_REACH = 9.0

# With few rows a longer walk costs less than the second one that an interval would often need.
FIRST_REACH_WITH_FEW_ROWS = 20.0

# Up to this many rows, under one σ, tracing whole lines for the firm verdicts costs little.
WHOLE_LINE_ROWS = 200

# Progress is reported after at most this many tests.
PROGRESS_STEP = 128

# A line that was not traced far enough is traced at least this many times as far, so that walks
# are few.
_GROWTH = 3

# It is also traced to this many times the mean. At twice the mean the density has only fallen back
# to that at the observed value.
_PAST_THE_MEAN = 2.25

# An end of 𝒵 within this many standard errors of data on the boundary is the one that they lie on.
_SAME_END = 1e-3


class Family(Tested):
    """The tests of one selection event, with their regions traced by the homotopy.

    `Tested` describes the results. In the methods, `which` holds positions of tests.

    z: (tests,) each statistic in standard errors.
    _seen: for each test, (intervals, 2) the ends of 𝒵 as far as it has been traced.
    _reached: (tests, 2) how far that is, down and up.
    """

    def __init__(
        self, event: SelectionEvent, contrasts: Contrasts, progress: Progress | None = None
    ) -> None:
        self.event, self.contrasts = event, contrasts
        count, clean = len(contrasts), event.clean
        self.tested_rows, self.statistic = contrasts.tested_rows, contrasts.statistic
        self.std_error, self.df = clean.std_errors(contrasts), np.full(count, event.noise.df)
        common = statuses.common_obstacle(event) if count else None
        self.obstacles = [common] * count
        if not common and not contrasts.estimable.all():
            lost = statuses.not_estimable(clean)
            self.obstacles = [None if known else lost for known in contrasts.estimable]
        self.z = contrasts.statistic / np.where(self.std_error > 0, self.std_error, np.nan)
        self.log_naive_pvalue = student.log_naive(self.z, event.noise.df)
        self.widening = student.widening(self.z, event.noise.df)
        self.log_pvalue = np.full(count, np.nan)
        self.outward, self.barely = np.zeros((2, count), dtype=bool)
        self._seen = [np.empty((0, 2))] * count
        self._reached = np.zeros((count, 2))
        self._limits: dict[float, Floats] = {}
        self._log_heavy: dict[Adjust, Floats] = {}

        testable = self._testable(np.arange(count))
        for start in range(0, len(testable), PROGRESS_STEP):
            self._test(testable[start : start + PROGRESS_STEP])
            if progress:
                progress(min(start + PROGRESS_STEP, len(testable)), len(testable))
        self.log_adjusted = log_holm(self.log_pvalue)

    def event_of(self, test: int) -> SelectionEvent:
        """The one selection that all these tests condition on."""
        return self.event

    def path(self, test: int) -> Path:
        """The whole line of the test at this position."""
        return Path(self.event, self.contrasts, test, float(self.std_error[test]))

    def _testable(self, which: Ints) -> Ints:
        """Those of these tests that have no obstacle."""
        obstacles = self.obstacles
        if not any(obstacles):
            return which
        return which.compress([obstacles[k] is None for k in which.tolist()])

    def _support(self, which: Ints) -> Support:
        """The regions seen so far, in units of the normal that each test uses."""
        ends = Support.of([self._seen[k] for k in which.tolist()])
        wider = self.widening[which, None]
        return Support(ends.low / wider, ends.high / wider)

    def _test(self, which: Ints) -> None:
        """Find these p-values, tracing further until what is unseen cannot change them."""
        z, few = self.z[which], len(self.event.fit.residuals) <= FEW_ROWS
        reach = FIRST_REACH_WITH_FEW_ROWS if few else FIRST_REACH
        self._trace(which, reach + np.maximum(z[:, None] * [1.0, -1.0], 0.0))
        while len(which := self._testable(which)):
            support, mean = self._support(which), -self.z[which] / self.widening[which]
            tails = support.log_tails(mean)
            self.outward[which] = (tails[1] < tails[0]) == (mean < 0)
            if self.event.procedure.two_sided == "absolute":
                self.log_pvalue[which] = support.log_absolute(mean)
                self.outward[which] = True
                tails[:] = tails.min(axis=0)  # Far mass on either side adds to the small tail.
            else:
                self.log_pvalue[which] = log_twice_smaller(tails)
            which = self._extend(which, mean[None], tails[:, None])
            self.log_pvalue[which] = np.nan  # It stays so if the longer walk failed.

    def limits(self, level: float, progress: Progress = unwatched) -> Floats:
        """(tests, 2) the low and the high confidence limit for each η'μ."""
        if level not in self._limits:
            extended = self._copy()
            wider = student.quantile(level, self.event.noise.df) / normal_quantile(level)
            extended.widening = np.full(len(self.z), wider)
            centre, error = self.statistic[:, None], (self.std_error * extended.widening)[:, None]
            self._limits[level] = centre + error * extended._invert(level, progress)
        return self._limits[level]

    def _copy(self) -> "Family":
        """A copy to trace further, so that threads and the order of questions affect no answer."""
        extended = copy.copy(self)
        extended._seen, extended._reached = list(self._seen), self._reached.copy()
        extended.obstacles, extended.barely = list(self.obstacles), self.barely.copy()
        return extended

    def log_decisive(self, adjust: Adjust, heavy: bool, progress: Progress = unwatched) -> Floats:
        """(tests,) ln of the p-values that verdicts rest on, under normal or `heavy` tails."""
        if heavy and not self._log_heavy:
            self._log_heavy = adjustments(self._under_heavy_tails(progress), self.outward)
        return (self._log_heavy if heavy else self._log_normal)[adjust]

    @cached_property
    def _log_normal(self) -> dict[Adjust, Floats]:
        return adjustments(self.log_pvalue, self.outward)

    def _under_heavy_tails(self, progress: Progress) -> Floats:
        """(tests,) the absolute ln p under heavy tails, to which the far line does matter."""
        log_p, which = np.full(len(self.z), np.nan), self._testable(np.arange(len(self.z)))
        whole, df = self._copy(), heavier(self.event.spare, self.event.problem.tails)
        if len(self.event.y) <= WHOLE_LINE_ROWS and isinstance(self.event.noise.sigma, float):
            whole._trace(which, np.full((len(which), 2), np.inf))
        for start in range(0, len(which), PROGRESS_STEP):
            batch, unions = which[start : start + PROGRESS_STEP], []
            for k in batch:
                # Unseen tails are taken to be in 𝒵, which can only raise p.
                known = self if whole.obstacles[k] else whole
                down, up = np.maximum(known._reached[k], [2 * self.z[k], -2 * self.z[k]])
                unions.append(np.vstack([known._seen[k], [-np.inf, -down], [up, np.inf]]))
            ends = Support.of(unions)
            log_p[batch] = student.truncated(ends.low, ends.high, df).log_absolute(-self.z[batch])
            progress(start + len(batch), len(which))
        log_p[which] = np.minimum(log_p[which], self._log_moving_alone(which, df))
        return log_p

    def _log_moving_alone(self, which: Ints, df: float) -> Floats:
        """ln of twice each row's p-value under a t, if no other residual moved with it.

        Other flagged rows can hem in the 𝒵 of a gross outlier, which no heavy tail explains. So
        the row gets this second look, which the doubling allows for.
        """
        rows, fit = self.tested_rows[which], self.event.fit
        bar = self.event.rule.bar(fit.design, fit.ranked, self.event.flagged)
        room = ((np.abs(fit.ranked) - bar) * fit.design.widths)[rows] / self.std_error[which]
        size = np.abs(self.z[which])
        alone = student.log_tail(size, df) - student.log_tail(np.maximum(size - room, 0.0), df)
        return np.where(rows < 0, 0.0, alone + np.log(2))

    def _invert(self, level: float, progress: Progress) -> Floats:
        """(tests, 2) the confidence limits, in widened standard errors from each statistic."""
        count, done = len(self.z), 0
        limits, which = np.full((count, 2), np.nan), np.arange(count)
        while len(which := self._testable(which)):
            support = self._support(which)
            means = support.confidence_limits(level)
            limits[which] = means.T
            # 𝒵 holds at least a sliver around the observed value, which often settles it.
            least = np.log((1 - level) / 2 * SLIVER / self.widening[which])
            if not np.count_nonzero(self._unseen_matters(which, means, least)):
                break
            # Most lines need one more walk, so it gets nine tenths of the progress that is left.
            size = (count - done) * 9 // 10
            of_this_walk = share(progress, done, size, count)
            done += size
            which = self._extend(which, means, support.log_tails(means), of_this_walk)
            limits[which] = np.nan
        return limits

    def log_chi_pvalue(self, df: int) -> float:
        """ln p of the one contrast, read as a truncated χ with `df` degrees of freedom."""
        self.widening[0] = wider = student.chi_widening(self.z[0], df, self.event.noise.df)
        size, only = float(self.z[0]) / wider, np.arange(1)
        while not self.obstacles[0]:
            intervals = size + self._seen[0] / wider
            above = chi.log_tails(intervals, size, df)[1]
            unseen = chi.log_mass(size + self._reached[0, 1] / wider, np.inf, df)
            if unseen <= above + np.log(UNSEEN):
                return chi.log_upper_tail(intervals, size, df)
            self._trace(only, self._reached * [1, _GROWTH])
        return np.nan

    def _unseen_matters(self, which: Ints, means: Floats, tails: Floats) -> Mask:
        """(2, means, which) whether the mass beyond each walk, down and up, could change a tail.

        `means` is (means, which), and `tails` holds the log masses seen so far under them.
        """
        reached = (self._reached[which].T / self.widening[which])[:, None]
        return log_mass_beyond(reached, np.array([-means, means])) > tails + np.log(UNSEEN)

    def _extend(
        self, which: Ints, means: Floats, tails: Floats, progress: Progress = unwatched
    ) -> Ints:
        """Trace further the lines whose unseen mass matters under any of `means`; return them."""
        short = self._unseen_matters(which, means, tails)
        if not np.count_nonzero(short):
            return which[:0]
        sides, reached = np.transpose(short.any(axis=1)), self._reached[which]
        ahead = _PAST_THE_MEAN * np.array([-means.min(axis=0), means.max(axis=0)]) + FIRST_REACH
        targets = np.maximum(_GROWTH * reached, (ahead * self.widening[which]).T)
        again = sides.any(axis=1)
        self._trace(which[again], np.where(sides, targets, reached)[again], progress)
        return which[again]

    def _trace(self, which: Ints, targets: Floats, progress: Progress = unwatched) -> None:
        """Find 𝒵 for these tests up to their (which, 2) `targets`, a batch at a time."""
        size = min(self.event.clean.batch, PROGRESS_STEP)
        if len(which) > size:
            # The longest line of a batch decides how many rows all of them must look at.
            order = np.argsort(
                targets.max(axis=1) * np.linalg.norm(self.contrasts.u[which], axis=1)
            )
            which, targets = which[order], targets[order]
        for start in range(0, len(which), size):
            self._trace_batch(which[start : start + size], targets[start : start + size])
            progress(min(start + size, len(which)), len(which))

    def _trace_batch(self, batch: Ints, targets: Floats) -> None:
        """Note each line's 𝒵 and reach, whether its row is barely flagged, and any obstacle."""
        event = self.event
        lines = event.clean.lines(self.contrasts, batch)
        if not event.signs and (long := event.too_long(lines, targets)).any():
            for k in batch[long]:
                self.obstacles[k] = statuses.TOO_LONG
            self._trace(batch[~long], targets[~long])
            return
        walked, regions = event.trace(lines, targets)
        self._reached[batch] = walked.reached
        margin = sliver(event.fit, lines)[regions.line]
        # The observed data, at t = 0, must lie well inside one interval of their line.
        inside = (regions.ends[:, 0] < -margin) & (regions.ends[:, 1] > margin)
        sound = np.bincount(regions.line[inside], minlength=len(batch)) > 0
        line, ends, leaving = regions.line[inside], regions.ends[inside], regions.leaving[inside]
        near = (
            (np.abs(ends) < BARELY)
            & (leaving == self.tested_rows[batch[line], None])
            & (leaving >= 0)
        )
        self.barely[batch[line]] = near.any(axis=1)
        failed = np.isnan(walked.reached.sum(axis=1)).tolist()
        cuts = regions.line.searchsorted(np.arange(len(batch) + 1)).tolist()
        for at, k in enumerate(batch.tolist()):
            self._seen[k] = regions.ends[cuts[at] : cuts[at + 1]]
            if failed[at]:
                self.obstacles[k] = statuses.PATH_FAILED
            elif not sound[at]:
                self.obstacles[k] = self._on_boundary(regions[regions.line == at])

    def _on_boundary(self, regions: Regions) -> statuses.Obstacle:
        """The obstacle for a line whose observed data lie on an end of these regions."""
        fit, rule = self.event.fit, self.event.rule
        gap = np.abs(np.abs(fit.ranked) - rule.level(fit.design, fit.ranked))
        culprits = np.flatnonzero(gap <= TIE_MARGIN * fit.tolerance)
        if len(regions.line) and np.abs(regions.ends).min() < _SAME_END:
            nearest = np.abs(regions.ends).argmin()
            culprits = np.array([regions.leaving.flat[nearest], regions.entering.flat[nearest]])
        return statuses.on_boundary(self.event, culprits)

"""The scan: the paper's top-K test, studentised, at each K where the ladder shows a gap.

Given that the k farthest rows keep their sides, LAD stands still, so each row's region is one
interval with no path to trace. A row's p-value at a step counts only as far as the last row's gap
does, and the row is tested at its best step.
"""

from dataclasses import dataclass

import numpy as np

from ..common.arrays import Floats, Ints
from ..common.limits import MAX_FLAGGED
from ..common.progress import Progress, unwatched
from . import statuses
from .contrasts import Contrasts
from .distributions import circle, normal, student
from .event import SelectionEvent
from .family import BARELY, FIRM_TAILS, Tested, heavier
from .homotopy import STILL
from .intervals import IntervalSet
from .ladder import Ladder, climb, log_overall
from .multiplicity import Adjust
from .path import Path, RegionEnd
from .rules import TopK
from .rules.scan import Rung


@dataclass(frozen=True, eq=False)
class _Step:
    """The tests of the k farthest rows, in the order of the data.

    Distances are in standard errors, and positive away from the fit. `ends` holds each region's
    two ends from the observed z, and `causes` the row that leaves there.
    """

    event: SelectionEvent
    contrasts: Contrasts
    sides: Floats
    std_error: Floats
    z: Floats
    gaps: Floats
    ends: Floats
    causes: Ints
    last: Ints
    rival: int | None

    def log_own(self, df: float) -> Floats:
        return student.truncated(self.ends[:, :1], self.ends[:, 1:], df).log_upper(-self.z)

    def log_overall(self, df: float) -> Floats:
        low = -self.gaps[self.last, None]
        gate = student.truncated(low, np.full_like(low, np.inf), df).log_upper(-self.z[self.last])
        worse = np.maximum(self.log_own(df), gate.max())
        return log_overall(worse, len(self.z), *self.event.fit.design.shape)


class Scanned(Tested):
    """The confirmed rows' tests or, if there are none, the farthest row's at the first step.

    `event` is the selection that the clean model is tested under, which removes confirmed rows
    only. `passed_over` says why some other rows could not be judged.
    """

    def __init__(self, start: SelectionEvent) -> None:
        self.ladder = ladder = climb(start.fit, start.noise)
        self._start, self._limits = start, dict[float, Floats]()
        self.passed_over: list[statuses.Obstacle] = []
        log_alpha, n = np.log(start.rule.risk), len(start.y)
        best, heavy, at = np.full(n, np.inf), np.full(n, np.inf), np.zeros(n, dtype=np.intp)
        self._steps: dict[int, _Step] = {}
        for k in (np.flatnonzero(ladder.log_pvalues <= log_alpha)[::-1] + 1).tolist():
            if k > MAX_FLAGGED:
                raise statuses.too_many(k, start.rule)
            if not (step := self._take(k)):
                continue
            rows, log_p = step.contrasts.tested_rows, step.log_overall(step.event.noise.df)
            for place, obstacle in statuses.lone_witnesses(step.event.clean).items():
                self.passed_over += [obstacle] * bool(log_p[place] <= log_alpha)
                log_p[place] = np.inf
            at[rows[log_p <= best[rows]]] = k
            best[rows] = np.minimum(best[rows], log_p)
            firm = np.maximum(log_p, step.log_overall(heavier(step.event.spare, FIRM_TAILS)))
            heavy[rows] = np.minimum(heavy[rows], firm)
        if len(ladder.noiseless):
            self.passed_over.append(statuses.noiseless(ladder.order[: ladder.noiseless[0]]))
        self.confirmed = confirmed = np.flatnonzero(best <= log_alpha)
        self.stop = int(at[confirmed].max(initial=0))
        self.event = start.under(TopK(self.stop) if self.stop else self._rung(0), confirmed)
        self.tested_rows = (
            confirmed if self.stop else np.sort(ladder.order[: min(len(ladder.gaps), 1)])
        )
        self.step = (
            at[self.tested_rows] if self.stop else np.ones(len(self.tested_rows), dtype=np.intp)
        )
        self._collect()
        if self.stop:
            self.log_adjusted, self._log_heavy = best[confirmed], heavy[confirmed]
        elif len(self.tested_rows):
            self._only_the_farthest()

    def _rung(self, k: int) -> Rung:
        rows, margin = np.sort(self.ladder.order[:k]), self.ladder.margins[k - 1] if k else 0.0
        return Rung(rows, np.sign(self._start.fit.residuals[rows]), float(margin))

    def _take(self, k: int) -> _Step | None:
        if k not in self._steps:
            rung = self._rung(k)
            event = self._start.under(rung, rung.rows)
            if obstacle := statuses.common_obstacle(event):
                self.passed_over.append(obstacle)
                return None
            self._steps[k] = _step(event, rung, self.ladder)
        return self._steps[k]

    def _collect(self) -> None:
        """Each row's numbers from its own step. Those of a step that cannot be taken stay NaN."""
        count = len(self.tested_rows)
        self.obstacles, self.widening = [None] * count, np.ones(count)
        self.outward = np.ones(count, dtype=bool)
        found = np.full((8, count), np.nan)
        for k in np.unique(self.step).tolist():
            if self.ladder.gaps[k - 1] and (step := self._take(k)):
                df = np.full(k, step.event.noise.df)
                numbers = step.contrasts.statistic, step.std_error, df, step.log_own(df[0])
                columns = np.vstack([*numbers, step.sides, step.gaps, step.ends.T])
                mine = self.step == k
                found[:, mine] = columns[
                    :, step.contrasts.tested_rows.searchsorted(self.tested_rows[mine])
                ]
        self.statistic, self.std_error, self.df, self.log_pvalue, self._sides = found[:5]
        self._gaps, self._ends = found[5], found[6:]
        self.log_naive_pvalue = student.log_naive(self.statistic / self.std_error, self.df)
        self.barely = self._gaps < BARELY
        self.log_adjusted = self._log_heavy = np.full(count, np.nan)

    def _only_the_farthest(self) -> None:
        """Its test at the first step, unless that would hide a step that could not be taken."""
        ladder, step = self.ladder, self._steps.get(1)
        reasons = list(statuses.lone_witnesses(step.event.clean).values()) if step else []
        reasons += self.passed_over[::-1]
        if not ladder.gaps[0]:
            tied = ladder.sizes >= ladder.sizes[0] - 4 * self._start.fit.tolerance
            self.tested_rows = ladder.order[tied].min(keepdims=True)
            reasons.append(statuses.tie_for_first(ladder.order[tied]))
        self.passed_over = []
        if reasons:
            self.obstacles, self.log_pvalue = [reasons[0]], np.full(1, np.nan)
        elif step:
            self.log_adjusted = step.log_overall(step.event.noise.df)
            self._log_heavy = step.log_overall(heavier(step.event.spare, FIRM_TAILS))
        if not step:  # Least squares without it still gives its shift.
            clean = self._start.under(self._rung(0), self.tested_rows).clean
            self.statistic = clean.row_contrasts().statistic

    def event_of(self, k: int) -> SelectionEvent:
        step = self._steps.get(int(self.step[k]))
        return step.event if step else self.event

    def path(self, k: int) -> Path:
        step = self._steps[int(self.step[k])]
        place = int(step.contrasts.tested_rows.searchsorted(self.tested_rows[k]))
        path = Path(step.event, step.contrasts, place, float(self.std_error[k]))
        z = (self.statistic[k] + self._sides[k] * self.std_error[k] * step.ends[place]) * path.unit
        ends = [
            RegionEnd(
                float(z[at]), bool(z[at] < z[1 - at]), int(step.causes[place, at]), step.rival
            )
            for at in z.argsort()
            if np.isfinite(z[at])
        ]
        path.truncation = IntervalSet([(z.min(), z.max())]), tuple(ends)
        return path

    def limits(self, level: float, progress: Progress = unwatched) -> Floats:
        if level not in self._limits:
            limits = np.full((2, len(self.tested_rows)), np.nan)
            z = self.statistic * self._sides / self.std_error
            if np.isfinite(self.log_pvalue).all() and len(z):
                if np.isinf(self.df).all():
                    limits = z + normal.Support(*self._ends[..., None]).confidence_limits(level)
                else:
                    limits = circle.confidence_limits(z, z - self._gaps, self.df, level)
            self._limits[level] = np.sort(limits * self._sides * self.std_error, axis=0).T
        return self._limits[level]

    def log_decisive(self, adjust: Adjust, heavy: bool, progress: Progress = unwatched) -> Floats:
        """A step's p-value is no verdict by itself, so `adjust` has no say."""
        return self._log_heavy if heavy else self.log_adjusted


def _step(event: SelectionEvent, rung: Rung, ladder: Ladder) -> _Step:
    clean, k = event.clean, len(rung.rows)
    contrasts, sides = clean.row_contrasts(), rung.sides
    error, size = clean.std_errors(contrasts), np.abs(event.fit.ranked[rung.rows])
    room = (size - ladder.sizes[k] - rung.margin) * event.fit.design.width(rung.rows)
    ends, causes = np.empty((k, 2)), np.empty((k, 2), dtype=np.intp)
    for which in np.array_split(np.arange(k), -(-k // clean.batch)):
        # The share of its room that each flagged row gains in one standard error.
        rate = clean.lines(contrasts, which).slopes * (sides / room) * sides[which, None]
        fastest = np.stack([rate.argmax(axis=1), rate.argmin(axis=1)], axis=1)
        rate = np.take_along_axis(rate, fastest, axis=1)
        moves = rate * [1, -1] * room[fastest] > STILL * event.noise.typical
        ends[which] = np.where(moves, -1 / np.where(moves, rate, 1.0), [-np.inf, np.inf])
        causes[which] = rung.rows[fastest]
    last = np.flatnonzero(size <= size.min() + 4 * event.fit.tolerance)
    rival = int(ladder.order[k]) if ladder.sizes[k] and not rung.margin else None
    z = contrasts.statistic * sides / error
    return _Step(event, contrasts, sides, error, z, room / error, ends, causes, last, rival)

"""One test's path (19) over the whole line, in the units of its statistic z."""

from dataclasses import dataclass
from functools import cached_property
from typing import SupportsInt

import numpy as np
from numpy.typing import ArrayLike

from ..common.arrays import Floats, Ints, Mask
from ..common.errors import InputError
from ..common.validation import numbers
from .contrasts import Contrasts
from .estimators import Change
from .estimators.base import ROUNDING
from .event import SelectionEvent
from .homotopy import heading, walk
from .intervals import IntervalSet
from .region import find_regions
from .statuses import TOO_LONG

_KINDS = {
    Change.CROSSES_FIT: "crosses fit",
    Change.JOINS_BASIS: "joins basis",
    Change.ENTERS_BAND: "enters band",
    Change.LEAVES_BAND: "leaves band",
}
_REVERSED = {Change.ENTERS_BAND: Change.LEAVES_BAND, Change.LEAVES_BAND: Change.ENTERS_BAND}


@dataclass(frozen=True)
class Event:
    """What happens to `row` at the breakpoint `z`, as z rises.

    `kind` is "crosses fit" or "joins basis" (in place of row `displaced`) for LAD, and "enters
    band" or "leaves band" for Huber. Rows are positions from 0.
    """

    z: float
    row: int
    kind: str
    displaced: int | None = None


@dataclass(frozen=True)
class RegionEnd:
    """A finite end of 𝒵. Just outside it `leaving` is no longer flagged, or `entering` is.

    Under top-K both are set. Neither is at an end that comes from conditioning on signs.
    """

    z: float
    is_low: bool
    leaving: int | None
    entering: int | None


class Path:
    """The data y(z) = a + b·z and the residuals of their fit, exactly, for every z.

    Methods take one z or an array of them. An array adds a first axis to the answer.
    """

    def __init__(
        self, event: SelectionEvent, contrasts: Contrasts, test: int, std_error: float
    ) -> None:
        self._event, self._contrasts, self._which = event, contrasts, np.array([test])
        self.unit = event.problem.unit(int(contrasts.tested_rows[test]))
        self._observed_z = float(contrasts.statistic[test]) * self.unit
        self._std_error = std_error * self.unit
        self._levels = np.broadcast_to(event.problem.levels, len(event.y))
        self._lines = event.clean.lines(contrasts, self._which)
        everywhere = np.full((1, 2), np.inf)
        if event.too_long(self._lines, everywhere)[0]:
            cause = TOO_LONG.status(event.names)
            raise InputError(f"The whole line cannot be traced. The cause is {cause}")
        self._walk = walk(event.fit, self._lines, everywhere)
        if np.isnan(self._walk.reached).any():
            raise InputError(
                "The path could not be followed accurately along the whole line. "
                "Leave out predictors that nearly repeat each other."
            )
        pieces = self._walk.pieces
        down, up = np.flatnonzero(pieces.walker == 0), np.flatnonzero(pieces.walker == 1)
        self._pieces = pieces[np.concatenate([down[::-1], up])]  # In the order of rising z.
        self._kinks = self._pieces[self._pieces.row >= 0]

    @cached_property
    def breakpoints(self) -> Floats:
        """Each z at which some row changes state, in rising order."""
        return np.unique([event.z for event in self.events])

    @cached_property
    def events(self) -> tuple[Event, ...]:
        """What happens at the breakpoints. Several events can share one."""
        kinks, events = self._kinks, []
        t = kinks.far * heading(kinks.walker)
        for k in range(len(kinks)):
            if k and t[k] - t[k - 1] <= ROUNDING * (1 + abs(t[k])):
                t[k] = t[k - 1]  # Only rounding tells the two apart.
            row, change = int(kinks.row[k]), Change(kinks.change[k])
            displaced = _row(kinks.displaced[k])
            if kinks.walker[k] == 0:  # Met on the way down: tell it the other way round.
                if displaced is not None:
                    row, displaced = displaced, row
                change = _REVERSED.get(change, change)
            z = float(self._observed_z + self._std_error * t[k])
            events.append(Event(z, row, _KINDS[change], displaced))
        return tuple(events)

    @cached_property
    def _direction(self) -> Floats:
        return self._event.clean.direction(self._contrasts, self._which)[0]

    def response(self, z: ArrayLike, rows: ArrayLike | None = None) -> Floats:
        """y(z), for all rows or those at the positions `rows`."""
        chosen = self._chosen(rows)
        moved = self._event.y[chosen] + self._t(z)[..., None] * self._direction[chosen]
        return moved * self._levels[chosen]

    def residuals(self, z: ArrayLike, rows: ArrayLike | None = None) -> Floats:
        """r(z), for all rows or those at the positions `rows`."""
        fit, chosen, t = self._event.fit, self._chosen(rows), self._t(z)
        b = np.zeros(len(fit.residuals))
        b[self._lines.rows] = self._lines.slopes[0]
        moved = t[..., None] * b[chosen] - self._shift(t) @ fit.design.q[chosen].T
        return (fit.residuals[chosen] + moved) * self._levels[chosen]

    def flagged(self, z: float) -> Mask:
        """𝒪(z): for each row, whether the rule flags it at this one z."""
        fit = self._event.fit
        tolerance = fit.tolerance + ROUNDING * float(np.abs(self._shift(self._t(z))).max())
        ranked = self.residuals(z) / self._levels / fit.design.widths
        return self._event.rule.flag(fit.design, ranked, tolerance)

    def _shift(self, t: Floats) -> Floats:
        """How far θ has moved from the observed fit at each t. The last axis has length d."""
        pieces = self._pieces
        tops = np.where(pieces.walker == 0, -pieces.near, pieces.far)
        k = tops.searchsorted(t)
        return pieces.shift[k] + pieces.rate[k] * (np.abs(t) - pieces.near[k])[..., None]

    def _t(self, z: ArrayLike) -> Floats:
        """Each z, checked, in standard errors from the observed one."""
        z = numbers("z", z)
        if not np.isfinite(z).all():
            raise InputError("z is missing or infinite. Pass finite numbers.")
        return np.asarray((z - self._observed_z) / self._std_error)

    def _chosen(self, rows: ArrayLike | None) -> Ints | slice:
        """A caller's `rows`, checked, as an index."""
        if rows is None:
            return slice(None)
        positions, n = np.atleast_1d(numbers("rows", rows)), len(self._event.y)
        whole = (positions >= 0) & (positions < n) & (positions == positions.round())
        if positions.ndim != 1 or not whole.all() or np.asarray(rows).dtype == bool:
            raise InputError(f"rows must be a list of positions from 0 to {n - 1}.")
        return positions.astype(np.intp)

    @cached_property
    def truncation(self) -> tuple[IntervalSet, tuple[RegionEnd, ...]]:
        """𝒵 of equation (13) over the whole line, and its finite ends."""
        event = self._event
        if event.signs:
            regions = event.trace(self._lines, np.zeros((1, 2)))[1]
        else:
            regions = find_regions(event.fit, event.rule, event.flagged, self._lines, self._walk)
        z = self._observed_z + self._std_error * regions.ends
        ends = []
        for interval, end in np.ndindex(z.shape):
            if np.isfinite(z[interval, end]):
                leaving = _row(regions.leaving[interval, end])
                entering = _row(regions.entering[interval, end])
                ends.append(RegionEnd(float(z[interval, end]), end == 0, leaving, entering))
        return IntervalSet(map(tuple, z)), tuple(ends)


def _row(value: SupportsInt) -> int | None:
    """A row's position, or None for −1."""
    return None if int(value) < 0 else int(value)

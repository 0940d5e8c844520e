"""One test's line within a window: the residuals' paths, the cut-off, and the data along it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import groupby
from typing import TypeVar

import numpy as np

from ...analysis.results import SelectiveTest, Test
from ...common.arrays import Floats, Ints, Mask
from ...method.path import Event, RegionEnd
from ...study.study import Study
from ..answer.scatter import Scatter, scatter
from .windows import Window

T = TypeVar("T")

MOST_PATHS = 120
MOST_BREAKPOINTS = 250

# The scrubber's even stops, and the most breakpoints or ends that it stops at besides.
STOPS = 61
MOST_MARKS = 80


@dataclass(frozen=True, eq=False)
class Paths:
    """`heights` has a line for each z and a column for each of `rows`.

    Under Cook's distance, DFFITS or weights each row has its own cut-off, so residuals are divided
    by it and `relative` is set. `hidden` counts the breakpoints in view that `events` omits.
    """

    z: Floats
    rows: Ints
    heights: Floats
    cutoff: Floats
    relative: bool
    events: list[Event]
    event_heights: list[float]
    hidden: int

    def of(self, row: int) -> Floats:
        return self.heights[:, np.flatnonzero(self.rows == row)[0]]


@dataclass(frozen=True, eq=False)
class Moment:
    """The data at one z, for the rows of its `Scrub`. `leaving` and `entering` are of all rows.

    At a breakpoint it has the `events` there, and at an end of 𝒵 that `end`.
    """

    z: float
    y: Floats
    fitted: Floats
    flagged: Mask
    leaving: Ints
    entering: Ints
    inside: bool
    events: list[Event]
    end: RegionEnd | None


@dataclass(frozen=True, eq=False)
class Scrub:
    view: Scatter
    rows: Ints
    moments: list[Moment]
    start: int


def tested_row(test: Test) -> int | None:
    """The position of the row under test, or None for a test of the cleaned model."""
    return test.index if isinstance(test, SelectiveTest) else None


def rows_behind(test: Test, end: RegionEnd) -> list[int]:
    """The rows whose residuals make this end. Under conditioning on signs, one crosses ±δ."""
    rows = [row for row in (end.leaving, end.entering) if row is not None]
    return rows or [min(test.path.events, key=lambda event: abs(event.z - end.z)).row]


def _thinned(items: list[T], most: int) -> list[T]:
    return items[:: -(-len(items) // most) or 1]


def paths(study: Study, test: Test, window: Window) -> Paths:
    """The residuals of the rows worth drawing, and the cut-off, across the window."""
    path = test.path
    in_view = [event for event in path.events if window.low <= event.z <= window.high]
    events = _thinned(in_view, MOST_BREAKPOINTS)
    ends = [end.z for end in test.region_ends if window.low <= end.z <= window.high]
    # Under a threshold the breakpoints alone make the picture exact; other cut-offs bend between.
    straight = test.rule.constant and len(events) == len(in_view)
    even = np.linspace(window.low, window.high, 2 if straight else 160)
    z = np.unique([*even, *ends[:MOST_BREAKPOINTS], *(event.z for event in events)])

    rows = _notable(study, test, window, MOST_PATHS)
    heights, cutoff = path.residuals(z, rows), np.ones(len(z))
    level = test.cutoffs(study.result.residuals)
    relative = isinstance(level, np.ndarray)
    for k, at in enumerate(z):
        if not test.rule.constant:
            level = test.cutoffs(path.residuals(at))
        if isinstance(level, np.ndarray):
            heights[k] /= np.where(level[rows] > 0, level[rows], np.nan)
        else:
            cutoff[k] = level
    marks = [float(path.residuals(event.z, event.row)[0]) for event in events]
    if relative:
        cuts = (np.asarray(test.cutoffs(path.residuals(e.z)))[e.row] for e in events)
        marks = [mark / cut if cut else np.nan for mark, cut in zip(marks, cuts, strict=True)]
    return Paths(z, rows, heights, cutoff, relative, events, marks, len(in_view) - len(events))


def _notable(study: Study, test: Test, window: Window, most: int) -> Ints:
    """The row under test, the rows that end 𝒵, and the largest of the flagged and of the others."""
    if len(study.rows) <= most:
        return np.arange(len(study.rows))
    size = np.abs(test.path.residuals(np.linspace(window.low, window.high, 5))).max(axis=0)
    size /= test.widths
    named = [tested_row(test)]
    for end in test.region_ends:
        named += rows_behind(test, end) if window.low <= end.z <= window.high else []
    order = np.argsort(-size)
    flagged, others = order[test.flagged[order]], order[~test.flagged[order]]
    causes = [row for row in named if row is not None]
    return np.unique([*causes, *flagged[: most // 2], *others[: most // 2]])


def scrub(study: Study, test: Test, window: Window, start: float) -> Scrub:
    """Even stops across the window, and one at each breakpoint, each end, and `start`."""

    def within(values: Iterable[float]) -> list[float]:
        return [z for z in values if window.low <= z <= window.high]

    view = scatter(study, 200)
    rows = np.union1d(view.drawn, _notable(study, test, window, MOST_PATHS))
    ends = {end.z: end for end in test.region_ends}
    events = {z: list(together) for z, together in groupby(test.path.events, lambda e: e.z)}
    marks = [z for kind in (ends, events) for z in _thinned(within(kind), MOST_MARKS)]
    named = np.array([*marks, *within([test.statistic, start])])
    even = np.linspace(window.low, window.high, STOPS)
    # An even stop that all but falls on a named one would be a step that shows no change.
    apart = np.abs(even[:, None] - named).min(axis=1, initial=np.inf) > (even[1] - even[0]) / 100
    stops = np.union1d(even[apart], named)
    moments, ys = [], test.path.response(stops, rows)
    for z, y, residuals in zip(stops, ys, test.path.residuals(stops, rows), strict=True):
        mask = test.path.flagged(z)
        leaving = np.flatnonzero(test.flagged & ~mask)
        entering = np.flatnonzero(mask & ~test.flagged)
        there = z in test.region, events.get(z, []), ends.get(z)
        moments.append(Moment(z, y, y - residuals, mask[rows], leaving, entering, *there))
    return Scrub(view, rows, moments, int(np.abs(stops - start).argmin()))


def with_signs(study: Study, key: str) -> Test | None:
    """The same test conditioned on signs too, as the Huberized lasso's is."""
    return replace(study, result=study.result.again(conditioning="signs")).test(key)


def probes(study: Study, test: Test, window: Window) -> Floats:
    """Where to refit: across the window, and just to each side of the ends of 𝒵 in it."""
    n = len(study.rows)
    count = int(np.clip(200_000 // (n + 1500), 4, 120))
    step = (window.high - window.low) / count
    ends = np.array([end.z for end in test.region_ends if window.low < end.z < window.high])
    even = window.low + step * (np.arange(count) + 0.5)
    beside = ends[: count // 2, None] + np.array([-1, 1]) * step / 50
    return np.unique(np.concatenate([even, beside.ravel()]))

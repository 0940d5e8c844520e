"""One test's line within a window: the residuals' paths, the cut-off, and the data along it."""

from dataclasses import dataclass, replace

import numpy as np

from ...analysis.results import SelectiveTest, Test
from ...common.arrays import Floats, Ints, Mask
from ...method.path import Event
from ...study.study import Study
from ..answer.scatter import Scatter, scatter
from .windows import Window

MOST_PATHS = 120
MOST_BREAKPOINTS = 250
STOPS = 41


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


@dataclass(frozen=True, eq=False)
class Moment:
    """The data at one z, for the rows of its `Scrub`. `leaving` and `entering` are of all rows."""

    z: float
    y: Floats
    fitted: Floats
    flagged: Mask
    leaving: Ints
    entering: Ints
    inside: bool


@dataclass(frozen=True, eq=False)
class Scrub:
    view: Scatter
    rows: Ints
    moments: list[Moment]
    start: int


def own_row(test: Test) -> int | None:
    return test.index if isinstance(test, SelectiveTest) else None


def paths(study: Study, test: Test, window: Window) -> Paths:
    selection, path = test.event, test.path
    in_view = [event for event in path.events if window.low <= event.z <= window.high]
    events = in_view[:: -(-len(in_view) // MOST_BREAKPOINTS) or 1]
    ends = [end.z for end in test.region_ends if window.low <= end.z <= window.high]
    # Under a threshold the breakpoints alone make the picture exact; other cut-offs bend between.
    straight = selection.rule.constant and len(events) == len(in_view)
    even = np.linspace(window.low, window.high, 2 if straight else 160)
    z = np.unique([*even, *ends[:MOST_BREAKPOINTS], *(event.z for event in events)])

    rows = _notable(study, test, window, MOST_PATHS)
    heights, cutoff = path.residuals(z, rows), np.ones(len(z))
    level = selection.cutoffs(study.result.residuals)
    relative = isinstance(level, np.ndarray)
    for k, at in enumerate(z):
        if not selection.rule.constant:
            level = selection.cutoffs(path.residuals(at))
        if isinstance(level, np.ndarray):
            heights[k] /= np.where(level[rows] > 0, level[rows], np.nan)
        else:
            cutoff[k] = level
    marks = [float(path.residuals(event.z, event.row)[0]) for event in events]
    if relative:
        cuts = (np.asarray(selection.cutoffs(path.residuals(e.z)))[e.row] for e in events)
        marks = [mark / cut if cut else np.nan for mark, cut in zip(marks, cuts, strict=True)]
    return Paths(z, rows, heights, cutoff, relative, events, marks, len(in_view) - len(events))


def _notable(study: Study, test: Test, window: Window, most: int) -> Ints:
    """The row under test, the rows that end 𝒵, and the largest of the flagged and of the others."""
    if len(study.rows) <= most:
        return np.arange(len(study.rows))
    size = np.abs(test.path.residuals(np.linspace(window.low, window.high, 5))).max(axis=0)
    size /= test.event.fit.design.widths * test.event.problem.levels
    named = [own_row(test)]
    for end in test.region_ends:
        named += [end.leaving, end.entering] if window.low <= end.z <= window.high else []
    order = np.argsort(-size)
    flagged, others = order[test.event.flagged[order]], order[~test.event.flagged[order]]
    causes = [row for row in named if row is not None]
    return np.unique([*causes, *flagged[: most // 2], *others[: most // 2]])


def scrub(study: Study, test: Test, window: Window, start: float) -> Scrub:
    """Even stops across the window. The nearest ones give way to the observed z and to `start`."""
    view = scatter(study, 200)
    rows = np.union1d(view.drawn, _notable(study, test, window, MOST_PATHS))
    stops = np.linspace(window.low, window.high, STOPS)
    for z in test.statistic, start:
        if window.low <= z <= window.high:
            stops[np.abs(stops - z).argmin()] = z
    moments, ys = [], test.path.response(stops, rows)
    for z, y, residuals in zip(stops, ys, test.path.residuals(stops, rows), strict=True):
        mask = test.path.flagged(z)
        changes = (
            np.flatnonzero(test.event.flagged & ~mask),
            np.flatnonzero(mask & ~test.event.flagged),
        )
        moments.append(Moment(z, y, y - residuals, mask[rows], *changes, z in test.region))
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

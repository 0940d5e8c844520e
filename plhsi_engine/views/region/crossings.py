"""The crossings that end 𝒵: their rows, their marks and labels, and the heights that show them."""

from dataclasses import dataclass

import numpy as np

from ...analysis.results import Test
from ...common.formatting import format_number
from ...method.path import RegionEnd
from ...study import Study
from .. import theme
from ..theme import Spec, plain, points
from . import wording as words
from .line import Paths, rows_behind, tested_row
from .windows import Window

# In cut-offs: the heights in view, and how far they stretch to hold the row under test.
_REACH = 2.2
_STRETCH = 3.5

# Labels are placed before the width is known. In pixels: a letter, the z axis at its narrowest,
# and the room to the right of that.
_LETTER, _AXIS, _SPARE = 6.6, 390, 130

_LABEL: Spec = {"yref": "y domain", "y": 1, "yanchor": "bottom", "showarrow": False} | {
    "font": {"size": 13, "weight": 600}
}

# On a phone: the labels' letters, and the pixels from one line to the next.
_SMALL_FONT, _LINE = {"size": 12, "weight": 600}, 18


@dataclass(frozen=True)
class Crossing:
    """The first of `rows` ends 𝒵 at `height`; under a ranking it trades places with the second.

    A `chief` one is zoomed to, or else ends the interval that holds the observed z.
    """

    end: RegionEnd
    rows: list[int]
    height: float
    chief: bool


def crossings(test: Test, found: Paths, window: Window) -> list[Crossing]:
    """The crossings that make the ends of 𝒵 in view."""
    around = min(
        test.region, key=lambda ends: max(ends[0] - test.statistic, test.statistic - ends[1])
    )
    chief = around if window.end is None else (window.end,)
    seen = []
    for end in test.region_ends:
        rows = rows_behind(test, end) if end.z in found.z else []
        if rows and np.isin(rows, found.rows).all():
            height = float(found.of(rows[0])[found.z == end.z][0])
            seen.append(Crossing(end, rows, height, end.z in chief))
    return [crossing for crossing in seen if np.isfinite(crossing.height)]


def about_end(study: Study, test: Test, end: RegionEnd) -> str:
    return f"End of 𝒵 at z = {format_number(end.z, 6)}<br>{plain(words.reason(study, test, end))}"


def rings(study: Study, test: Test, seen: list[Crossing]) -> Spec:
    size = [17 if crossing.chief else 10 for crossing in seen]
    marker = {"color": theme.REGION, "size": size, "symbol": "circle-open", "line": {"width": 2.5}}
    x, y = [crossing.end.z for crossing in seen], [crossing.height for crossing in seen]
    hover = [about_end(study, test, crossing.end) for crossing in seen]
    return points(x, y, "Cause of an end", marker, hovertext=hover, showlegend=False)


def labels(study: Study, test: Test, seen: list[Crossing], window: Window) -> list[Spec]:
    """Above the plot, where no line runs. Each leads away from 𝒵, as far as there is room."""
    chief = [crossing.end for crossing in seen if crossing.chief]
    texts = [_label_text(study, test, end) for end in chief]
    widths = [_LETTER * len(text) + 12 for text in texts]
    found, taken = [], 0.0
    for k, (end, text) in enumerate(zip(chief, texts, strict=True)):
        left = _AXIS * (end.z - window.low) / (window.high - window.low) - widths[k] * end.is_low
        moved = max(min(left, _AXIS + _SPARE - sum(widths[k:])), taken)
        taken = moved + widths[k]
        place = {"x": end.z, "xshift": moved - left, "xanchor": "right" if end.is_low else "left"}
        found.append(_LABEL | place | {"text": plain(text)})
    return found


def stacked_labels(study: Study, test: Test, seen: list[Crossing]) -> list[Spec]:
    """The labels for a phone: a line each, at the edge that its arrow points to."""
    found = []
    for line, end in enumerate(crossing.end for crossing in reversed(seen) if crossing.chief):
        edge = {"x": 0, "xanchor": "left"} if end.is_low else {"x": 1, "xanchor": "right"}
        place = edge | {"xref": "x domain", "yshift": _LINE * line, "font": _SMALL_FONT}
        found.append(_LABEL | place | {"text": plain(_label_text(study, test, end))})
    return found


def _label_text(study: Study, test: Test, end: RegionEnd) -> str:
    reason = words.end_label(study, test, end)
    return f"← {reason}" if end.is_low else f"{reason} →"


def zoomed(seen: list[Crossing], window: Window) -> Crossing | None:
    return next((crossing for crossing in seen if crossing.end.z == window.end), None)


def heights(test: Test, found: Paths, seen: list[Crossing], window: Window) -> list[float]:
    """The vertical range. Crossings must stay readable, so a far residual may run off the plot."""
    if crossing := zoomed(seen, window):
        side = np.sign(crossing.height) or 1.0
        near = [found.of(crossing.rows[0]), *(side * abs(found.of(r)) for r in crossing.rows[1:])]
        return theme.padded(np.concatenate(near), 0.2)
    if window.shows == "breakpoints" and found.events:
        bending = [found.of(event.row) for event in found.events if event.row in found.rows]
        return theme.padded(np.concatenate([found.event_heights, *bending]), 0.3)
    cutoff = float(np.median(found.cutoff)) or np.inf
    low, high = np.clip(
        theme.padded(np.r_[found.heights.ravel(), found.cutoff, -found.cutoff], 0),
        -_REACH * cutoff,
        _REACH * cutoff,
    )
    held = [low, high, *(1.2 * crossing.height for crossing in seen if crossing.chief)]
    observed = observed_height(test, found)
    if observed is not None and (window.shows == "row" or abs(observed) <= _STRETCH * cutoff):
        held.append(1.1 * observed)
    return theme.padded(np.array(held), 0.04)


def observed_height(test: Test, found: Paths) -> float | None:
    """The tested row's residual in the data as they are, if their z is in view."""
    if (row := tested_row(test)) is None or not found.z[0] <= test.statistic <= found.z[-1]:
        return None
    return float(np.interp(test.statistic, found.z, np.nan_to_num(found.of(row))))

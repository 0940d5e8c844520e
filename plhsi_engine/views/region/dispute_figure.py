"""A pasted region drawn under 𝒵, with the places where they differ."""

import numpy as np
import plotly.graph_objects as go

from ...analysis.dispute import Dispute
from ...analysis.line_terms import reach, unit
from ...analysis.results import Test
from ...method.intervals import IntervalSet
from ...study import Study
from .. import theme
from ..theme import LINES, Spec, axis, curve, joined, plain, points
from .wording import z_name

# The rows of the figure, by their heights.
_ROWS = {"plhsi": 2, "Yours": 1, "Differ": 0}


def dispute_figure(study: Study, test: Test, dispute: Dispute) -> go.Figure:
    """A bar for each region on one z axis, and under them a bar where only one of them lies."""
    refitted = dispute.refitted
    ends = np.ravel([*test.region, *dispute.region])
    z, error = test.statistic, unit(test)
    held = [z - error, z + error, *refitted, *ends[np.abs(ends) <= reach(test)]]
    low, high = theme.padded(np.array(held), 0.1)

    def bar(row: str, region: IntervalSet, colour: str) -> Spec:
        # Past the view too, so that panning shows no false end.
        wide = 1000 * (high - low)
        pieces = np.clip(np.reshape(list(region), (-1, 2)), low - wide, high + wide)
        x, y = joined([(piece, [_ROWS[row]] * 2) for piece in pieces])
        return curve(x, y, row, {"color": colour, "width": 16}, showlegend=False)

    traces = [bar("plhsi", test.region, theme.REGION), bar("Yours", dispute.region, theme.INK)]
    rows, heights = dict(_ROWS), [-0.6, 2.6]
    if len(dispute.stretches):
        traces.append(bar("Differ", dispute.stretches, theme.faded(theme.INK, 0.3)))
    else:
        del rows["Differ"]
        heights[0] += 1
    traces.append(curve([z, z], heights, "Observed z", LINES["cut-off"] | {"color": theme.TESTED}))
    if refitted:
        marker = {"color": theme.INK, "size": 11, "symbol": "x"}
        hover = [f"Refitted at z = {at:.15g}" for at in refitted]
        at_height = [_ROWS["Differ"]] * len(refitted)
        traces.append(points(refitted, at_height, "Refitted", marker, hovertext=hover))
    x = axis(plain(z_name(study, test), 40), range=[low, high])
    y = axis("", range=heights, tickvals=list(rows.values()), ticktext=list(rows), fixedrange=True)
    return theme.figure(traces, x, y, 210, showlegend=True, margin={"l": 56, "r": 12, "t": 40})

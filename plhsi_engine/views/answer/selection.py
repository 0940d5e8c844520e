"""The picture of how the rows were selected. Each method has a different one."""

from typing import TYPE_CHECKING, NamedTuple

from ...study import Study
from .figures import residual_figure, thinning_note
from .scan_figure import about_scan, scan_figure
from .scatter import Scatter

if TYPE_CHECKING:
    import plotly.graph_objects as go

_RESIDUALS = "Each row's distance from the fit. Rows that reach the dashed cut-off are flagged."


class Picture(NamedTuple):
    """A figure, its key on a page, what a screen reader calls it, and its caption."""

    figure: "go.Figure"
    key: str
    title: str
    caption: str


def selection_picture(study: Study, view: Scatter) -> Picture:
    """The scan's steps where there are any, and otherwise the residuals with the cut-off."""
    thinned = thinning_note(study, view)
    if scan := study.result.scan:
        caption = f"{about_scan(scan)} {thinned}"
        return Picture(scan_figure(study, scan), "scan", "The rows in order of distance", caption)
    caption = f"{_RESIDUALS} {thinned}"
    return Picture(residual_figure(study, view), "residuals", "The residuals", caption)

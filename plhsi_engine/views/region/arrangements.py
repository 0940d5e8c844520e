"""Where the parts of the region's figure lie: in a report, on a wide page and on a phone."""

import math
from dataclasses import dataclass

from .. import theme
from ..theme import Spec

_LEGEND = theme.LEGEND | {"traceorder": "normal", "font": {"size": 12}}


@dataclass(frozen=True)
class Arrangement:
    """Places are shares of the plotting area, as Plotly's domains are.

    share: the z axis's share of the width.
    paths, density: the heights of those two plots. The labels of the ends lie above the paths.
    data: the "x" and "y" of the panel of the data.
    stacked: whether that panel lies under the other two, and not beside them.
    """

    share: float
    paths: list[float]
    density: list[float]
    layout: Spec
    data: Spec
    stacked: bool = False


def _side_by_side(share: float, right_margin: int) -> Arrangement:
    beside = {"orientation": "v", "x": share + 0.03, "y": 0.2, "yanchor": "top", "tracegroupgap": 0}
    layout = {
        "legend": _LEGEND | {"y": 1},
        "legend2": _LEGEND | beside,
        "margin": {"l": 92, "r": right_margin, "t": 46},
    }
    data = {"x": [share + 0.03, 1], "y": [0.38, 0.95]}
    return Arrangement(share, [0.31, 0.95], [0, 0.26], layout, data)


WITHOUT_DATA = _side_by_side(0.84, 28)
BESIDE_DATA = _side_by_side(0.66, 76)

# In pixels. With the scrubber under it, it fits a phone's screen.
STACKED_HEIGHT = 640

_SMALL_LEGEND = _LEGEND | {"font": {"size": 11}, "tracegroupgap": 0}

# In pixels: a line of a legend. On a phone it has three names of up to so many letters, or two.
_LEGEND_LINE, _SHORT_NAME = 19, 13


def stacked(legend: list[str]) -> Arrangement:
    """One plot under the other, with room above for a legend of these names."""
    abreast = 3 if max(map(len, legend)) <= _SHORT_NAME else 2
    top = 12 + _LEGEND_LINE * math.ceil(len(legend) / abreast)
    layout = {
        "legend": _SMALL_LEGEND | {"y": 1, "xref": "container"},
        "legend2": _SMALL_LEGEND | {"y": 0.355, "yanchor": "top"},
        "margin": {"l": 62, "r": 10, "t": top, "b": 44, "pad": 3},
        "dragmode": False,  # A finger on the figure must still scroll the page.
    }
    data = {"x": [0, 1], "y": [0, 0.215]}
    return Arrangement(1.0, [0.625, 0.935], [0.445, 0.6], layout, data, stacked=True)

"""The figure of each step of the lesson, by the step's key."""

from collections.abc import Callable
from typing import Any

import plotly.graph_objects as go

from . import lesson_draws, lesson_fits, lesson_region

FIGURES: dict[str, Callable[[Any], go.Figure]] = {
    "1": lesson_fits.lifted_figure,
    "2": lesson_draws.picked_figure,
    "3": lesson_draws.hurdles_figure,
    "4": lesson_region.line_figure,
    "5a": lesson_region.cut_figure,
    "5b": lesson_region.inverted_figure,
    "6": lesson_region.powers_figure,
    "7a": lesson_draws.scaled_figure,
    "7b": lesson_fits.placed_figure,
    "7c": lesson_draws.retried_figure,
}

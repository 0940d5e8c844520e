"""The steps in order, each with its control, its computation and its words."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from . import bonferroni, fits, limits, line, power, readings, selection, truncation
from .controls import Control
from .questions import QUESTIONS, Question
from .texts import TEXTS, Text


@dataclass(frozen=True, eq=False)
class Step:
    """`view` turns a position of the control into what is drawn; `read` puts a view into words."""

    key: str
    control: Control
    view: Callable[[Any], Any]
    read: Callable[[Any], str]

    @property
    def text(self) -> Text:
        return TEXTS[self.key]

    @property
    def question(self) -> Question:
        return QUESTIONS[self.key]

    def neighbour(self, offset: int) -> "Step | None":
        steps = list(STEPS.values())
        place = steps.index(self) + offset
        return steps[place] if 0 <= place < len(steps) else None


STEPS = {
    step.key: step
    for step in (
        Step("1", fits.LIFT, fits.lifted, readings.lifted),
        Step("2", selection.DRAWN, selection.picked, readings.picked),
        Step("3", bonferroni.FLAGGED, bonferroni.hurdles, readings.hurdles),
        Step("4", line.SLIDE, line.line, readings.line),
        Step("5a", truncation.CUT, truncation.cut, readings.cut),
        Step("5b", truncation.INVERT, truncation.inverted, readings.inverted),
        Step("6", power.TRUE_SHIFT, power.powers, readings.powers),
        Step("7a", limits.SOURCE, limits.scaled, readings.scaled),
        Step("7b", fits.PLACE, fits.placed, readings.placed),
        Step("7c", limits.TRIES, limits.retried, readings.retried),
    )
}


def find(key: str) -> Step | None:
    """The step that a link names. A step with parts opens on the first: "5" is "5a"."""
    key = key.strip().lower()
    return STEPS.get(key) or STEPS.get(f"{key}a")

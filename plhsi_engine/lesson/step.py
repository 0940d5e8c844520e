"""What a step is made of, and the phrasing that the steps' readings share."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import plotly.graph_objects as go

from ..simulation import Rate
from .controls import Control

# A step's picture is two figures, so that a narrow screen can put one under the other.
Panels = tuple[go.Figure, go.Figure]


@dataclass(frozen=True)
class Text:
    """What is said before anything is touched, in Markdown. `name` goes in the row of steps."""

    name: str
    idea: str
    paragraph: str
    task: str
    mathematics: str


@dataclass(frozen=True)
class Answer:
    text: str
    reply: str
    right: bool = False


class Question:
    def __init__(self, text: str, *answers: Answer) -> None:
        self.text, self.answers = text, answers


@dataclass(frozen=True, eq=False)
class Step:
    """`view` turns a position of the control into what `read` puts in words and `panels` draws."""

    key: str
    control: Control
    view: Callable[[Any], Any]
    read: Callable[[Any], str]
    panels: Callable[[Any], Panels]
    text: Text
    question: Question


def unmarked(reading: str) -> str:
    """Without its bold marks, for where Markdown is not read."""
    return reading.replace("*", "")


def share(rate: Rate) -> str:
    count = f"{rate.hits:,} of {rate.trials:,}"
    return count if rate.trials in (1, 100) else f"{count} ({rate.value:.0%})"


def tenths(value: float) -> str:
    return f"{round(value, 1) + 0.0:.1f}".replace("-", "−")

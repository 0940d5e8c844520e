"""The kinds of control that a step can have. Each has finitely many positions."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Generic, TypeVar

M = TypeVar("M")


@dataclass(frozen=True)
class Slider:
    """Whole numbers if `step` is an int."""

    label: str
    low: float
    high: float
    step: float
    start: float

    @property
    def positions(self) -> list[float]:
        return [round(self.low + k * self.step, 6) for k in range(self.index(self.high) + 1)]

    def index(self, value: float) -> int:
        return round((value - self.low) / self.step)


@dataclass(frozen=True)
class Counter:
    """Buttons that each add one of `strides`."""

    label: str
    strides: tuple[int, ...]
    most: int
    start: int = 1

    @property
    def positions(self) -> list[int]:
        return list(range(self.start, self.most + 1))


@dataclass(frozen=True, eq=False)
class Alternatives:
    label: str
    options: dict[str, str]
    start: str

    @property
    def positions(self) -> list[str]:
        return list(self.options)


Control = Slider | Counter | Alternatives


def written(position: float | str) -> str:
    """A position as a link holds it."""
    return position if isinstance(position, str) else f"{position + 0.0:g}"


def position_in_link(control: Control, text: str) -> float | str | None:
    """None if the control has no such position."""
    with suppress(ValueError):
        text = text if isinstance(control, Alternatives) else written(float(text))
    return next((position for position in control.positions if written(position) == text), None)


@dataclass(frozen=True, eq=False)
class Film(Generic[M]):
    """A moment for every position of a slider, so that the browser can follow a drag by itself."""

    moments: tuple[M, ...]
    current: int

    @property
    def now(self) -> M:
        return self.moments[self.current]

"""The cells behind the lab's two questions: false positives without a shift, true ones with it."""

from dataclasses import dataclass, replace

from .scenario import Cell
from .sweeps import Sweep


@dataclass(frozen=True)
class Series:
    """One cell, or with a sweep one for each of its values."""

    base: Cell
    sweep: Sweep | None = None

    @property
    def cells(self) -> list[Cell]:
        if not self.sweep:
            return [self.base]
        return [replace(self.base, scenario=s) for s in self.sweep.scenarios(self.base.scenario)]


def plan(base: Cell, sweep: Sweep | None) -> list[Series]:
    """The series without outliers, and then the one with them if anything is shifted."""
    null = replace(base, scenario=base.scenario.without_shift())
    if sweep and sweep.setting == "shift":
        shifts = [value for value in sweep.values if value]
        return [Series(null), *([Series(base, Sweep("shift", shifts))] if shifts else [])]
    if sweep and sweep.setting == "shifted-rows":
        return [Series(null), Series(base, sweep)]
    return [Series(null, sweep), *([Series(base, sweep)] if base.scenario.shift else [])]

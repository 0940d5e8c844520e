"""The steps in order. Each file has one step's numbers, reading, panels, text and question."""

from ..step import Step
from . import (
    bonferroni,
    inversion,
    leverage_point,
    many_columns,
    many_tries,
    moving_the_data,
    picking,
    power,
    robust_fits,
    truncated_normal,
    wrong_sigma,
)

_ORDER = (
    robust_fits,
    picking,
    bonferroni,
    moving_the_data,
    truncated_normal,
    inversion,
    power,
    wrong_sigma,
    leverage_point,
    many_tries,
    many_columns,
)
STEPS: dict[str, Step] = {module.STEP.key: module.STEP for module in _ORDER}


def find(key: str) -> Step | None:
    """The step that a link names. A step with substeps opens on the first: "5" is "5a"."""
    key = key.strip().lower()
    return STEPS.get(key) or STEPS.get(f"{key}a")


def neighbour(step: Step, offset: int) -> Step | None:
    steps = list(STEPS.values())
    place = steps.index(step) + offset
    return steps[place] if 0 <= place < len(steps) else None

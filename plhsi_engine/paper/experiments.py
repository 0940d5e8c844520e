"""The paper's three simulation figures, as panels of curves over its grids."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ..method.estimators import LAD, Huber
from ..method.rules import Threshold, TopK
from ..simulation.scenario import Cell, Method, Scenario
from ..simulation.sweeps import Sweep


@dataclass(frozen=True)
class Panel:
    """One plot, with `sweep` along its x-axis. Panels with one `title` form a row."""

    title: str
    sweep: Sweep
    base: Scenario

    def scenarios(self) -> list[Scenario]:
        return self.sweep.scenarios(self.base)


@dataclass(frozen=True)
class Figure:
    title: str
    methods: tuple[Method, ...]
    panels: tuple[Panel, ...]

    def file_stem(self, panel: Panel | None = None) -> str:
        """The name, without its ending, of a download of this figure or of one of its panels."""
        name = "_".join(["paper", *re.findall(r"\w+", self.title.lower())])
        return name if panel is None else f"{name}_panel_{self.panels.index(panel) + 1}"


def _procedures() -> Iterator[tuple[str, Scenario]]:
    for letters, loss in ("ab", LAD()), ("cd", Huber(1.0)):
        yield f"({letters[0]}) {loss.title}, threshold", Scenario(estimator=loss)
        yield f"({letters[1]}) {loss.title}, top-K", Scenario(estimator=loss, rule=TopK(1))


def _false_positive_panels() -> Iterator[Panel]:
    for title, base in _procedures():
        yield Panel(title, Sweep("n", [10, 20, 30, 40, 50]), base)
        yield Panel(title, Sweep("p", [2, 4, 6, 8, 10]), base)
        if base.rule.key == Threshold.key:
            yield Panel(title, Sweep("threshold", [0.8, 1.0, 1.2, 1.4, 1.6]), base)
        else:
            yield Panel(title, Sweep("top-k", [1, 2, 3, 4, 5]), base)


def _true_positive_panels() -> Iterator[Panel]:
    for title, base in _procedures():
        threshold = base.rule.key == Threshold.key
        rules = Sweep("threshold", [1.0, 1.5, 2.0]) if threshold else Sweep("top-k", [1, 2, 3])
        # The paper draws the three rules in one plot.
        for ruled in rules.scenarios(base):
            yield Panel(title, Sweep("shift", [1, 2, 3, 4, 5]), ruled)


def _lasso_panels() -> Iterator[Panel]:
    # The paper gives no number of predictors here, so it is 5 as in the other experiments.
    base = Scenario(n=50, estimator=Huber(3.0), rule=Threshold(3.0), shift=2.0, shifted_rows=10)
    yield Panel("(a) Larger outliers", Sweep("shift", [2.0, 2.5, 3.0, 3.5]), base)
    yield Panel("(b) More outliers", Sweep("shifted-rows", [5, 10, 15, 20]), base)
    yield Panel("(c) More rows", Sweep("n", [50, 60, 70, 80]), base)
    yield Panel("(d) The lasso's penalty, λ = δ = ξ", Sweep("lambda", [1.5, 2.0, 2.5, 3.0]), base)


FALSE_POSITIVES = Figure(
    "False positive rates", ("naive", "bonferroni", "selective"), tuple(_false_positive_panels())
)
TRUE_POSITIVES = Figure(
    "True positive rates", ("bonferroni", "selective"), tuple(_true_positive_panels())
)
LASSO = Figure("PLH-SI against HL-SI", ("selective", "signs"), tuple(_lasso_panels()))
FIGURES = FALSE_POSITIVES, TRUE_POSITIVES, LASSO


def scenarios(*figures: Figure) -> list[Scenario]:
    """Each scenario once, though the default ones stand in several panels."""
    return list(dict.fromkeys(s for f in figures for panel in f.panels for s in panel.scenarios()))


def cells(trials: int = Cell.trials, seed: int = Cell.seed) -> dict[Scenario, Cell]:
    """Every cell of the paper. Each has a seed of its own, so that their errors are independent."""
    every = scenarios(*FIGURES)
    Cell(every[0], trials, seed)  # Refuses a bad seed under its own value, not a multiple of it.
    return {s: Cell(s, trials, seed * len(every) + k) for k, s in enumerate(every)}

"""The selection event: what was flagged, by what, and how to follow it along a line."""

import copy
from functools import cached_property

import numpy as np

from ..common.arrays import Floats, Ints, Mask
from ..common.limits import MAX_CROSSINGS
from .contrasts import CleanModel
from .homotopy import Lines, Walk, crossings, walk
from .noise import studentised
from .problem import Problem
from .procedure import Procedure
from .region import Regions, find_regions
from .rules.base import Rule


class SelectionEvent:
    def __init__(self, problem: Problem, procedure: Procedure) -> None:
        self.problem, self.y, self.names = problem, problem.y, problem.names
        self.procedure, self.rule, self.noise = procedure, procedure.rule, procedure.noise
        self.signs = procedure.conditioning == "signs"
        self.fit, self.flagged = problem.detect(procedure.estimator, procedure.rule)

    @cached_property
    def clean(self) -> CleanModel:
        return CleanModel(self.fit, self.flagged, self.noise)

    @property
    def spare(self) -> float:
        """The degrees of freedom that σ rests on, whether or not the tests allow for that."""
        n, d = self.fit.design.shape
        return np.inf if self.noise.source == "given" else max(n - d - len(self.clean.rows), 1)

    def cutoffs(self, residuals: Floats) -> float | Floats:
        """The rule's cut-off for these residuals, both in the units of the response."""
        widths = self.fit.design.widths * self.problem.levels
        return self.rule.level(self.fit.design, residuals / widths) * widths

    def under(self, rule: Rule, removed: Ints) -> "SelectionEvent":
        """One step of the scan. Unless σ is given, it comes from the rows that are not removed."""
        event, kept = copy.copy(self), np.ones(len(self.y), dtype=bool)
        kept[removed] = False
        event.rule, event.flagged = rule, self.problem.detect(self.procedure.estimator, rule)[1]
        event.clean = CleanModel(self.fit, ~kept, self.noise)
        if self.procedure.noise.source == "estimated":
            event.noise = event.clean.noise = studentised(self.fit, event.clean.residuals[kept])
        return event

    def too_long(self, lines: Lines, targets: Floats) -> Mask:
        """Which lines have too many pieces before their targets to be walked."""
        if len(lines.rows) <= MAX_CROSSINGS:
            return np.zeros(len(targets), dtype=bool)
        return crossings(self.fit, lines, targets) > MAX_CROSSINGS

    def trace(self, lines: Lines, targets: Floats) -> tuple[Walk, Regions]:
        """Walk as far as the targets. Under sign conditioning nothing lies past the first piece."""
        signs = self.signs
        walked = walk(self.fit, lines, targets + (np.inf if signs else 0.0), one_piece=signs)
        regions = find_regions(self.fit, self.rule, self.flagged, lines, walked)
        if signs:
            walked.reached[~np.isnan(walked.reached)] = np.inf
        return walked, regions

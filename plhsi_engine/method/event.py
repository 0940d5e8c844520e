"""The selection event: what was flagged, by what, and how to follow it along a line."""

import copy
from functools import cached_property

import numpy as np

from ..common.arrays import Floats, Ints, Mask
from ..common.limits import MAX_CROSSINGS
from .contrasts import CleanModel
from .homotopy import FEW_MOVING, Lines, Walk, crossings, walk
from .hull import Hull
from .noise import studentised
from .problem import Problem
from .procedure import Procedure
from .region import Regions, find_regions
from .rules.base import Rule

# Where more rows than this change state along a line, the hull costs less than the walk.
MANY_CROSSINGS = 50


class SelectionEvent:
    def __init__(self, problem: Problem, procedure: Procedure) -> None:
        self.problem, self.y, self.names = problem, problem.y, problem.names
        self.procedure, self.rule, self.noise = procedure, procedure.rule, procedure.noise
        self.signs = procedure.conditioning == "signs"
        self.fit, self.flagged = problem.detect(procedure.estimator, procedure.rule)

    @cached_property
    def clean(self) -> CleanModel:
        return CleanModel(self.fit, self.flagged, self.noise)

    @cached_property
    def _hull(self) -> Hull:
        return Hull.of(self.fit, self.flagged)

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
        vars(event).pop("_hull", None)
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
        needed = targets + np.inf if self.signs else self._needed(lines, targets)
        walked = walk(self.fit, lines, needed, one_piece=self.signs)
        regions = find_regions(self.fit, self.rule, self.flagged, lines, walked)
        if needed is not targets:
            np.maximum(walked.reached, np.inf if self.signs else targets, out=walked.reached)
        return walked, regions

    def _needed(self, lines: Lines, targets: Floats) -> Floats:
        """The targets, less any last stretch that is known to hold no part of 𝒵."""
        if len(lines.rows) <= FEW_MOVING or not self.rule.by_size:
            return targets
        if not np.array_equal(lines.rows, self.flagged.nonzero()[0]):
            return targets  # The hull's own rows would move.
        long = crossings(self.fit, lines, targets) > MANY_CROSSINGS
        if not long.any():
            return targets
        return np.where(long[:, None], self._hull.needed(lines, targets), targets)

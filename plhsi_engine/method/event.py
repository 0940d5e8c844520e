"""The selection event 𝒪(Y) = 𝒪(y) of Section 2.3, and how to follow it along a line."""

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
    """What was flagged, and by what. The tests condition on it.

    y: (n,) the response, as the method sees it.
    fit: the loss, solved at y.
    flagged: (n,) true for the rows in 𝒪.
    signs: whether the tests also condition on Huber's signs, as in Appendix C.
    """

    def __init__(self, problem: Problem, procedure: Procedure) -> None:
        self.problem, self.y, self.names = problem, problem.y, problem.names
        self.procedure, self.rule, self.noise = procedure, procedure.rule, procedure.noise
        self.signs = procedure.conditioning == "signs"
        self.fit, self.flagged = problem.detect(procedure.estimator, procedure.rule)

    @cached_property
    def clean(self) -> CleanModel:
        """Least squares without the flagged rows."""
        return CleanModel(self.fit, self.flagged, self.noise)

    @cached_property
    def _hull(self) -> Hull:
        return Hull.of(self.fit, self.flagged)

    @property
    def spare(self) -> float:
        """The degrees of freedom that σ rests on, whether or not the tests allow for that."""
        n, d = self.fit.design.shape
        if self.noise.source == "given":
            return np.inf
        pooled = self.problem.outside_noise.df if self.noise.source == "estimated" else 0
        return max(n - d - len(self.clean.rows) + pooled, 1)

    def cutoffs(self, residuals: Floats) -> float | Floats:
        """The rule's cut-off for these residuals, both in the units of the response."""
        widths = self.fit.design.widths * self.problem.levels
        return self.rule.level(self.fit.design, residuals / widths) * widths

    def under(self, rule: Rule, removed: Ints) -> "SelectionEvent":
        """The same fit under another rule, with the rows `removed` from the clean model.

        This is one step of the scan. Unless σ is given, it comes from the rows that are kept.
        """
        kept = np.ones(len(self.y), dtype=bool)
        kept[removed] = False
        event = copy.copy(self)
        vars(event).pop("_hull", None)  # It was cached for the other flagged set.
        event.rule = rule
        _, event.flagged = self.problem.detect(self.procedure.estimator, rule)
        event.clean = CleanModel(self.fit, ~kept, self.noise)
        if self.procedure.noise.source == "estimated":
            residuals, outside = event.clean.residuals[kept], self.problem.outside_noise
            event.noise = event.clean.noise = studentised(self.fit, residuals, outside)
        return event

    def too_long(self, lines: Lines, targets: Floats) -> Mask:
        """(lines,) which lines have too many pieces before their `targets` to be walked."""
        if len(lines.rows) <= MAX_CROSSINGS:
            return np.zeros(len(targets), dtype=bool)
        return crossings(self.fit, lines, targets) > MAX_CROSSINGS

    def trace(self, lines: Lines, targets: Floats) -> tuple[Walk, Regions]:
        """The path along each line, and the region 𝒵 of equation (13) on it.

        `targets` is (lines, 2): how many standard errors down and up from the observed data 𝒵 must
        be known. Under sign conditioning nothing lies past the first piece, so all of 𝒵 is known.
        """
        if self.signs:
            needed = targets = np.full(targets.shape, np.inf)
        else:
            needed = self._needed(lines, targets)
        walked = walk(self.fit, lines, needed, one_piece=self.signs)
        regions = find_regions(self.fit, self.rule, self.flagged, lines, walked)
        if self.signs or needed is not targets:  # What was skipped is known to lie outside 𝒵.
            np.maximum(walked.reached, targets, out=walked.reached)
        return walked, regions

    def _needed(self, lines: Lines, targets: Floats) -> Floats:
        """The targets, less any last stretch that the hull shows to lie outside 𝒵."""
        if len(lines.rows) <= FEW_MOVING or not self.rule.by_size:
            return targets
        if not np.array_equal(lines.rows, self.flagged.nonzero()[0]):
            return targets  # The unflagged rows, which make the hull, would move.
        long = crossings(self.fit, lines, targets) > MANY_CROSSINGS
        if not long.any():
            return targets
        return np.where(long[:, None], self._hull.needed(lines, targets), targets)

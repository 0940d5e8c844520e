"""The selection event: what was flagged, by what, and how to follow it along a line."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..common.arrays import Floats, Mask
from ..common.limits import MAX_CROSSINGS
from ..common.row_names import RowNames
from .contrasts import CleanModel
from .estimators import Fit
from .homotopy import Lines, Walk, crossings, walk
from .region import Regions, find_regions
from .rules.base import Rule

Conditioning = Literal["flagged", "signs"]


@dataclass(frozen=True, eq=False)
class SelectionEvent:
    y: Floats
    rule: Rule
    clean: CleanModel
    conditioning: Conditioning
    names: RowNames

    @property
    def fit(self) -> Fit:
        return self.clean.fit

    @property
    def flagged(self) -> Mask:
        return self.clean.flagged

    def too_long(self, lines: Lines, targets: Floats) -> Mask:
        """Which lines have too many pieces before their targets to be walked."""
        if len(lines.rows) <= MAX_CROSSINGS:
            return np.zeros(len(targets), dtype=bool)
        return crossings(self.fit, lines, targets) > MAX_CROSSINGS

    def trace(self, lines: Lines, targets: Floats) -> tuple[Walk, Regions]:
        """Walk as far as the targets. Under sign conditioning nothing lies past the first piece."""
        signs = self.conditioning == "signs"
        walked = walk(self.fit, lines, targets + (np.inf if signs else 0.0), one_piece=signs)
        regions = find_regions(self.fit, self.rule, self.flagged, lines, walked)
        if signs:
            walked.reached[~np.isnan(walked.reached)] = np.inf
        return walked, regions

"""What a structure provides for the main picture. The rows' markers are laid over it."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from ....common.arrays import Floats
from ....study import Study
from ...theme import Spec
from ..scatter import Scatter


class Backdrop(NamedTuple):
    """The lines and bands under the markers, the axes, and where each of the n rows goes."""

    x: np.ndarray
    y: Floats
    traces: list[Spec]
    x_axis: Spec
    y_axis: Spec


class MainPicture(ABC):
    """The picture of the data that suits one structure."""

    @abstractmethod
    def backdrop(self, study: Study, view: Scatter) -> Backdrop:
        """All of it but the rows' markers, in the table's own units."""

    @abstractmethod
    def caption(self, study: Study) -> str:
        """What it shows, in a sentence or two."""

"""A file and its settings, run through the engine: what pages, command line and report share."""

from ..method.estimators import ESTIMATORS
from ..method.rules import RULES
from .settings import Settings
from .source import Source, open_example
from .study import Study
from .workbench import Workbench

__all__ = ["ESTIMATORS", "RULES", "Settings", "Source", "Study", "Workbench", "open_example"]

"""One noise level for all rows, as in the paper."""

from .base import Spread


class Constant(Spread):
    """The spread that does not vary."""

    key, title = "constant", "The same for all rows"

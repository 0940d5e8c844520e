"""A noise level that the user gives for each row."""

from .base import Spread


class AsGiven(Spread):
    """Each row is weighted by its given standard error."""

    key, title = "sigma", "As given for each row"
    phrase = "rows weighted by their standard errors"

"""Less say in the fit for rows with unusual predictor values. `distance` finds the weights."""

from ..common.options import Option, yes_or_no
from .part import Switch


class ResistLeverage(Switch):
    """Whether a robust fit weights the rows against leverage."""

    option = Option[bool](
        "Resisting leverage",
        "Resist leverage points",
        yes_or_no,
        name="resist_leverage",
        help="Gives rows with unusual predictor values less say in the fit, so that they cannot "
        "pull it to themselves.",
        default=False,
    )
    phrase = "less weight on rows with unusual predictors"

"""A choice among equally good robust fits in which names and signs have no say.

LAD has many solutions wherever a group has an even number of rows. The usual tie rule is a fixed
linear term in the coefficients, so it depends on which category comes first and on which way is up.
"""

from ..common.options import Option, yes_or_no
from .part import Switch


class EvenTies(Switch):
    """Whether the tie rule comes from the data, by `Design.leaning`."""

    option = Option[bool](
        "Breaking ties evenly",
        "Break ties between fits by the data",
        yes_or_no,
        name="even_ties",
        help="Of equally good robust fits, takes the one that leans towards the far rows. Renaming "
        "a category or negating the response then changes no verdict.",
        default=False,
    )
    sentence = "Of equally good robust fits, the one that leaned towards the far rows was taken."
    is_routine = True

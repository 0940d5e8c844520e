"""The keywords of `Model` that describe a series. All but the first need that one."""

from collections.abc import Callable, Collection, Sequence
from typing import TYPE_CHECKING, Any

from ...common.errors import InputError
from ...common.limits import MAX_ROWS
from ...common.options import Option, yes_or_no
from ...common.row_names import join_words
from ..part import NameList, Part, Switch, distinct_names
from ..structure import Contribution, Ingredients, Structure
from .clock import ROW_ORDER
from .seasons import SEASONS
from .series_fit import STEADY, TREND, WANDERING, fit_series

if TYPE_CHECKING:
    from ..recipe import Model

_USUAL_PERIODS = ("4", "7", "12", "24", "52")

_LEVELS = {
    STEADY: "a steady level",
    TREND: "a straight trend",
    WANDERING: "a level that wanders",
}


class TimeColumns(NameList, Structure):
    """The predictors that say when each row was taken. Naming them makes the table a series."""

    option = Option[tuple[str, ...]](
        "The time of the series",
        "A series in the order of",
        name="series",
        help="A date, a counter, or the parts of a date, such as a year and a month. Each value is "
        "then compared with the level and the season of its time.",
        default=(),
        many=True,
        metavar="COL",
        flag_help=f"Take the rows as a series, with their time in these columns or in {ROW_ORDER}.",
    )

    def takes(self, model: "Model") -> Sequence[str]:
        return [*(name for name in model.series if name != ROW_ORDER), *model.series_by]

    def fit(self, value: Any, given: Ingredients) -> Contribution:
        return fit_series(given)

    def words(self, value: Any, response: str) -> list[str]:
        return [f"a series in the order of {join_words([self.title(name) for name in value])}"]

    def assumption(self, value: Any, response: str) -> str:
        return f"{response} was taken as {self.words(value, response)[0]}."

    def renamed(self, value: Any, rename: Callable[[str], str]) -> Any:
        return tuple(name if name == ROW_ORDER else rename(name) for name in value)

    def among(self, value: Any, predictors: Collection[str]) -> Any:
        """A part of a date is of no use without the others."""
        return value if set(value) <= {*predictors, ROW_ORDER} else ()

    def offered(self, numbers: Sequence[str], categories: Sequence[str]) -> list[Any]:
        return [*numbers, *categories, ROW_ORDER]

    def title(self, entry: Any) -> str:
        return "the rows" if entry == ROW_ORDER else str(entry)


class SeriesBy(NameList):
    """The predictors that tell several series in one table apart."""

    option = Option[tuple[str, ...]](
        "What tells the series apart",
        "One series for each",
        name="series_by",
        help="Each has its own level and noise level and, where rows allow, its own seasons.",
        default=(),
        many=True,
        metavar="COL",
        flag_help="Take the rows of each value of these columns as a series of their own.",
    )
    needs = "series"

    def words(self, value: Any, response: str) -> list[str]:
        return [f"one series for each {join_words(value)}"]

    def offered(self, numbers: Sequence[str], categories: Sequence[str]) -> list[Any]:
        return [*categories, *numbers]


def _a_season(noun: str, value: object) -> str:
    """A key of `SEASONS`, or a period in its one standard spelling."""
    if str(value) in SEASONS:
        return str(value)
    try:
        period = float(str(value))
    except ValueError:
        period = 0.0
    if not 2 <= period <= MAX_ROWS:
        raise InputError(
            f"{noun} is {value!r}. Choose from {', '.join(SEASONS)}, or give the number of rows in "
            "a cycle, from 2 up."
        )
    return f"{period:.10g}"


class Seasons(Part):
    """The patterns that repeat: keys of `SEASONS`, or periods in usual intervals."""

    option = Option[tuple[str, ...]](
        "A season",
        "Patterns that repeat",
        _a_season,
        name="seasons",
        help="A value is then compared with what is usual for its month, weekday or hour.",
        default=(),
        many=True,
        metavar="SEASON",
        flag_help=f"Allow for patterns by {', '.join(SEASONS)}, or in cycles of so many rows.",
    )
    needs = "series"

    def tidy(self, value: Any) -> Any:
        entries = distinct_names("seasons", [value] if isinstance(value, int | float) else value)
        return tuple(dict.fromkeys(Seasons.option.checked(entries)))

    def words(self, value: Any, response: str) -> list[str]:
        return [self.title(entry) for entry in value]

    def offered(self, numbers: Sequence[str], categories: Sequence[str]) -> list[Any]:
        return [*SEASONS, *_USUAL_PERIODS]

    def title(self, entry: Any) -> str:
        return SEASONS[entry].phrase if entry in SEASONS else f"a cycle of {entry} rows"


class Level(Part):
    """How the level of a series moves, apart from its seasons and steps."""

    option = Option[str](
        "The level",
        "The series has",
        name="level",
        help="A level that wanders is read off the rows just before and after each row.",
        default=STEADY,
        choices=_LEVELS,
        flag_help="How the level of the series moves.",
    )
    needs = "series"

    def words(self, value: Any, response: str) -> list[str]:
        return [self.title(value)]

    def remark(self, value: Any, response: str) -> str:
        return "Each value was compared with its neighbours in time." if value == WANDERING else ""

    def offered(self, numbers: Sequence[str], categories: Sequence[str]) -> list[Any]:
        return list(_LEVELS)

    def title(self, entry: Any) -> str:
        return _LEVELS[entry]


class Steps(Switch):
    """Whether the level may jump and stay. The steps are found from the data."""

    option = Option[bool](
        "Allowing for steps",
        "Allow for steps in the level",
        yes_or_no,
        name="steps",
        help="A lasting jump is then reported as a step, and the rows after it are no outliers.",
        default=False,
    )
    needs = "series"
    phrase = "room for steps"

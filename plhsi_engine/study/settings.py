"""Every choice that a user makes about an analysis. A loss or a rule declares its own."""

from dataclasses import replace
from typing import Any, get_args

from ..analysis.methods import method_of
from ..common.errors import InputError
from ..common.options import Option, Range, text_or_number, yes_or_no
from ..common.validation import finite, positive, significance, whole
from ..method.defaults import ALPHA
from ..method.estimators import ESTIMATORS, Estimator, Huber
from ..method.multiplicity import ADJUSTMENTS, Adjust
from ..method.procedure import Conditioning, Procedure, TwoSided
from ..method.rules import RULES, Rule, Scan, Threshold
from ..model.recipe import PLAIN, Model, log_by_name
from ..tables.table import same_name
from .decisions import RecordOption, a_decision, in_force
from .noise_choices import NOISE_CHOICES

# The settings that others belong to. A rule can need a loss, so it comes first.
_CHOICES = "noise", "rule", "estimator"

_SCREEN = ("screen",)
_SCREEN_AND_PROOFREAD = ("screen", "proofread")

# The settings that bear on proofreading every column. The others are about one.
WHOLE_TABLE = "every_column", "label", "alpha", "decisions", "columns", "plans", "selected"


def _a_model(noun: str, value: object) -> Model:
    if not isinstance(value, Model):
        raise InputError(f"{noun} is {value!r}, but must be a Model.")
    return value


class Settings:
    """Unchangeable values, the parameters of every loss and rule among them.

    None leaves a choice to the data. Rows are numbered from 1, as in the file.
    """

    response = Option[str | None](
        "The response",
        "Response",
        help="The column whose values may be wrong or unusual.",
        unset="the last column of numbers",
        metavar="COL",
        commands=_SCREEN,
    )
    predictors = Option[tuple[str, ...] | None](
        "A predictor",
        "Predictors",
        help="A column that helps to say what the response should be.",
        unset="the other columns of numbers",
        many=True,
        metavar="COL",
        commands=_SCREEN,
    )
    # An empty one means none.
    label = Option[str | None](
        "The label column",
        "Row names",
        flag="--id",
        metavar="COL",
        flag_help="The column that names the rows.",
        commands=_SCREEN_AND_PROOFREAD,
    )
    # A log of the response stands in `model.log` with the others, so it stays with its column.
    model = Option[Model]("The model", check=_a_model, default=PLAIN, flag=None, shapes=True)
    intercept = Option[bool](
        "The intercept",
        "Fit an intercept",
        yes_or_no,
        help="Without one, the fit passes through 0 where every predictor is 0.",
        default=True,
        flag="--no-intercept",
        shapes=True,
        flag_help="Fit no intercept, so that the fit is 0 where every predictor is.",
    )
    # Whether `screen` is to choose the model, or chose the one above.
    screening = Option[str](
        "The screening", default="off", choices=dict.fromkeys(["off", "pending", "done"]), flag=None
    )
    # The rows that would stand out under the plain model, when another was chosen.
    straight_rows = Option[tuple[int, ...]]("A row", check=whole, default=(), many=True, flag=None)
    estimator = Option[str]("The estimator", "Fit", default=Huber.key, choices=ESTIMATORS)
    rule = Option[str]("The rule", "Flag rows by", default=Threshold.key, choices=RULES, flag=None)
    noise = Option[str](
        "The noise model", "Noise level", default="estimated", choices=NOISE_CHOICES, flag=None
    )
    sigma = Option[float | None](
        "The noise level sigma",
        "Typical scatter of a good row (σ)",
        positive,
        help="σ: the typical distance of an ordinary row from the true line, as a standard "
        "deviation in the response's units. The p-values are exact only if it is known "
        "in advance.",
        unset="estimated",
        metavar="S",
        span=lambda scales: Range.up_to(4 * scales.scatter),
        in_units=True,
        commands=_SCREEN,
    )
    without_rows = Option[tuple[int, ...]](
        "A row to leave out of sigma",
        "Rows known to be outliers",
        whole,
        help="The paper's way: least squares without the rows already accepted as outliers.",
        default=(),
        many=True,
        flag="--sigma-without",
        metavar="ROW",
    )
    sigma_column = Option[str | None](
        "The column of standard errors", "Column of standard errors", metavar="COL"
    )
    alpha = Option[float](
        "The significance level alpha",
        "Accepted risk of a false verdict (α)",
        significance,
        help="α: the chance of a false verdict that you accept.",
        default=ALPHA,
        metavar="A",
        span=Range(0.005, 0.2, 0.005),
        lasting=True,
        commands=_SCREEN_AND_PROOFREAD,
    )
    adjust = Option[Adjust](
        "The adjustment",
        "Allow for testing several rows (Holm)",
        help="Raises the selective p-values so that α bounds the chance of even one false verdict "
        "among all flagged rows.",
        default="holm",
        choices=ADJUSTMENTS,
        lasting=True,
        flag_help="How to allow for testing several rows.",
    )
    two_sided = Option[TwoSided](
        "The kind of p-value",
        "Kind of p-value",
        help="Equal-tailed is the paper's p-value and matches the interval. Prefer absolute for a "
        "verdict alone: it often has more power, and is never small for a barely flagged row. "
        "Choose before you look.",
        default=Procedure.two_sided,
        choices={kind: kind.capitalize() for kind in get_args(TwoSided)},
        lasting=True,
        argument=True,
    )
    conditioning = Option[Conditioning](
        "The conditioning",
        "Condition on signs too (HL-SI)",
        help="The Huberized-lasso test, HL-SI, also holds fixed which rows lie above and below "
        "Huber's band. It is valid, with less power.",
        default=Procedure.conditioning,
        choices=dict.fromkeys(get_args(Conditioning)),
        argument=True,
    )
    mean_at = Option[tuple[tuple[str, float | str], ...]](
        "The new value",
        "Predict at new values",
        text_or_number,
        default=(),
        many=True,
        paired="=",
        metavar="COL=VALUE",
    )
    new_sigma = Option[float | None](
        "The new response's noise level",
        "The new row's noise level",
        positive,
        metavar="S",
        in_units=True,
    )
    contrast = Option[tuple[tuple[str, float], ...]](
        "The weight",
        "Test a weighted sum of coefficients (a contrast)",
        finite,
        default=(),
        many=True,
        paired="=",
        metavar="NAME=WEIGHT",
    )
    decisions = RecordOption("A decision", check=a_decision, default=(), many=True, flag=None)
    by = Option[str | None](
        "The column of groups",
        "Analyse separately by",
        help="Each group gets its own fit and noise level.",
        metavar="COL",
        flag_help="Analyse the rows of each value of this column separately.",
        commands=_SCREEN,
    )
    each = Option[tuple[str, ...]](
        "A column to test",
        "Test each of these columns",
        help="For a sheet with one measurement or treatment in each column.",
        flag_help="Test each of these columns separately; with none named, every measured one. "
        "They get no predictors unless you name some.",
        default=(),
        many=True,
        metavar="COL",
        commands=_SCREEN,
    )
    alpha_each = Option[bool](
        "α for each",
        "Apply α to each group or column",
        yes_or_no,
        help="Otherwise they share it, so that α holds for the whole file.",
        default=False,
        flag_help="Give each group or column all of α. Otherwise they share it.",
        commands=_SCREEN,
    )
    every_column = Option[bool](
        "Proofreading every column", check=yes_or_no, default=False, flag=None
    )
    columns = Option[tuple[str, ...]](
        "A column to proofread",
        "Proofread only these columns",
        help="The others still serve as predictors.",
        default=(),
        many=True,
        flag=None,
        metavar="COL",
    )
    # What proofreading chose for each column, while the table and α stay as they were.
    plans = Option[tuple[tuple[str, str], ...]](
        "A column's plan", default=(), many=True, paired="\t", flag=None
    )
    among = Option[int](
        "The number of columns that share alpha",
        "Columns that share α",
        whole,
        default=1,
        metavar="N",
        flag_help="Under the scan, share α among so many columns, as proofread does.",
    )
    # The name of the subset that is open.
    part = Option[str | None]("The open group", flag=None)
    # A key of `Study.test`, such as "row 18", or under `every_column` a cell's, such as "18:time".
    selected = Option[str | None]("The selected test", flag=None)
    # Kept with the values, so that reopening an analysis does not pass them off as fixed.
    from_data = Option[tuple[str, ...]]("A setting from the data", default=(), many=True, flag=None)

    def __init__(self, /, **values: Any) -> None:
        """Takes the values as they are. Only `changed` adds what they imply."""
        known = options()
        if unknown := sorted(set(values) - set(known)):
            raise InputError(f"There is no setting {unknown[0]!r}. Remove it.")
        vars(self).update({n: o.checked(values.get(n, o.default)) for n, o in known.items()})
        if self.response:
            vars(self)["model"] = log_by_name(self.model, self.response)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("Settings cannot be altered. Use changed().")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Settings) and vars(self) == vars(other)

    def __repr__(self) -> str:
        return f"Settings(**{vars(self)})"

    def changed(self, **changes: Any) -> "Settings":
        """With the choices that the changes imply: a σ means that it is given, a K top-K."""
        # A parameter that is set is no longer from the data. A model still is, once it has been.
        typed = set(changes) - {"model"}
        changes.setdefault("from_data", [name for name in self.from_data if name not in typed])
        asked = Settings(**vars(self) | changes)
        needless = "rule" in changes and method_of(RULES[asked.rule]).sets_rows_aside
        if needless and self.noise == "without" and not {"noise", "without_rows"} & set(changes):
            asked = Settings(**vars(asked) | {"noise": "estimated"})
        changes = self._screening_after(asked) | changes
        given = [name for name in changes if changes[name] is not None]
        for choice in _CHOICES:
            wanted = [keys for name in given if (keys := users(name, choice))]
            loss = RULES[changes["rule"]].loss if "rule" in changes else None
            if choice == "estimator" and loss:
                wanted = [[loss.key]]
            if wanted and not any(getattr(asked, choice) in keys for keys in wanted):
                changes.setdefault(choice, wanted[0][0])
        after = Settings(**vars(asked) | changes)
        return Settings(**vars(after) | stale) if (stale := self._stale(after, changes)) else after

    def _stale(self, after: "Settings", changes: dict[str, Any]) -> dict[str, Any]:
        """What held only for the last response, or for the table as it was proofread."""
        stale: dict[str, Any] = {}
        if self.response and not same_name(self.response, after.response or ""):
            stale = {"among": 1, "model": replace(after.model, piles=(), doubted=())}
        same_question = (self.alpha, self.columns) == (after.alpha, after.columns)
        if not same_question or _edits(self) != _edits(after):
            stale["plans"] = ()
        return {name: value for name, value in stale.items() if name not in changes}

    def _screening_after(self, asked: "Settings") -> dict[str, Any]:
        """A model set by hand is no longer the chosen one, and other columns need a new choice."""
        if (self.model, self.intercept) != (asked.model, asked.intercept):
            return {"screening": "off", "straight_rows": ()}
        if self.screening == "done" and self._columns() != asked._columns():
            return {"screening": "pending"}
        return {}

    def _scale(self) -> tuple[str, bool]:
        return self.model.response, self.response in self.model.log

    def _columns(self) -> tuple[object, ...]:
        return self.response, set(self.predictors or ()), self.by, self.each

    def reshaped(self, **changes: Any) -> "Settings":
        """With another model, less what held only for the last one's scale or columns."""
        after = self.changed(**changes, mean_at=(), contrast=())
        return after if after._scale() == self._scale() else after.rescaled()

    @property
    def plain_model(self) -> dict[str, Any]:
        """The changes that lead to it; none if it is in force."""
        return {
            n: o.default for n, o in options().items() if o.shapes and vars(self)[n] != o.default
        }

    def idle(self, name: str) -> str | None:
        """What a setting belongs to, if that is not chosen."""
        for choice in _CHOICES:
            if (keys := users(name, choice)) and getattr(self, choice) not in keys:
                return f"{choice} {' or '.join(keys)}, not {getattr(self, choice)}"
        return None

    def make_estimator(self) -> Estimator:
        return ESTIMATORS[self.estimator].of(vars(self))

    def make_rule(self) -> Rule:
        return RULES[self.rule].of(vars(self))

    @property
    def choices(self) -> dict[str, str]:
        """Passed to `changed`, they keep a value from implying others."""
        return {choice: getattr(self, choice) for choice in _CHOICES}

    @property
    def arguments(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name, option in options().items() if option.argument}

    def rescaled(self) -> "Settings":
        """Without what depended on a response that has since changed."""
        stale = {name: o.default for name, o in options().items() if o.in_units or o.counted}
        return self.changed(**stale, **self.choices)

    def for_other_data(self) -> "Settings":
        return Settings(**{name: getattr(self, name) for name, o in options().items() if o.lasting})

    def for_every_column(self) -> "Settings":
        """Without what was about one column. If one is chosen later, so is its model."""
        kept = {name: getattr(self, name) for name in WHOLE_TABLE}
        whole = Settings(**vars(self.for_other_data()) | kept)
        return whole.changed(every_column=True, selected=None, rule=Scan.key, screening="pending")


def _edits(settings: Settings) -> list[object]:
    """The decisions in force that change the table, whenever they were made."""
    return [replace(d, after_flag=None) for d in in_force(settings.decisions) if d.changes_data]


def parameters() -> dict[str, Option[Any]]:
    """The settings that the losses and rules declare, by name."""
    choices = *ESTIMATORS.values(), *RULES.values()
    return {option.name: option for choice in choices for option in choice.parameters}


def options() -> dict[str, Option[Any]]:
    """Every setting, by name."""
    general = {name: value for name, value in vars(Settings).items() if isinstance(value, Option)}
    return general | parameters()


def users(name: str, choice: str) -> list[str]:
    """The values of "noise", "rule" or "estimator" that use this setting."""
    if choice == "noise":
        return [key for key, source in NOISE_CHOICES.items() if source.setting == name]
    known = RULES if choice == "rule" else ESTIMATORS
    return [key for key in known if any(o.name == name for o in known[key].parameters)]

"""Every choice that a user makes about an analysis. A loss or a rule declares its own."""

from collections.abc import Collection
from typing import Any, get_args

from ..common.errors import InputError
from ..common.options import Option, Range, text_or_number, yes_or_no
from ..common.validation import finite, positive, significance, whole
from ..method.defaults import ALPHA
from ..method.estimators import ESTIMATORS, Estimator, Huber
from ..method.multiplicity import ADJUSTMENTS, Adjust
from ..method.procedure import Conditioning, Procedure, TwoSided
from ..method.rules import RULES, Rule, Threshold
from ..model.recipe import PLAIN, Spread
from .noise_choices import NOISE_CHOICES

# The settings that others belong to. A rule can need a loss, so it comes first.
_CHOICES = "noise", "rule", "estimator"


class Settings:
    """Unchangeable values under flat names, the parameters of every loss and rule among them.

    None leaves a choice to the data. Rows are numbered from 1, as in the file.
    """

    response = Option[str | None](
        "The response",
        "Response",
        help="The column whose values may be wrong or unusual.",
        unset="the last column of numbers",
        metavar="COL",
    )
    predictors = Option[tuple[str, ...] | None](
        "A predictor",
        "Predictors",
        help="A column that helps to say what the response should be.",
        unset="the other columns of numbers",
        many=True,
        metavar="COL",
    )
    # An empty one means none.
    label = Option[str | None](
        "The label column",
        "Row names",
        flag="--id",
        metavar="COL",
        flag_help="The column that names the rows.",
    )
    logged = Option[tuple[str, ...]](
        "A logged column",
        "Use the natural log of",
        help="A log often helps when the spread grows with the value. Rows with a value of 0 or "
        "less are then left out.",
        default=(),
        many=True,
        flag="--log",
        metavar="COL",
        shapes=True,
        flag_help="Take the natural log of these columns. Rows with 0 or less are left out.",
    )
    square_root = Option[bool](
        "The square root",
        "Use the square root of the response",
        yes_or_no,
        help="Milder than a log. It suits counts, and allows 0.",
        default=False,
        flag="--sqrt",
        shapes=True,
        flag_help="Take the square root of the response, which suits counts.",
    )
    curves = Option[tuple[str, ...]](
        "A curved predictor",
        "Fit a smooth curve in",
        help="A natural cubic spline with 3 to 5 knots, by the number of rows.",
        default=(),
        many=True,
        flag="--curve",
        metavar="COL",
        shapes=True,
        flag_help="Fit a smooth curve in each of these predictors.",
    )
    interactions = Option[tuple[tuple[str, str], ...]](
        "An interaction",
        "Let one predictor's effect depend on another",
        help="An interaction: the product of the two is added to the model.",
        default=(),
        many=True,
        paired=":",
        flag="--interaction",
        metavar="COL:COL",
        shapes=True,
    )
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
    spread = Option[Spread](
        "The spread",
        "The noise level is",
        help="Where it varies, each row is judged against its own level, and weighted by it.",
        default=PLAIN.spread,
        choices={
            "constant": "The same for all rows",
            "fitted": "Related to the fitted value",
            "category": "Different by category",
            "sigma": "As given for each row",
        },
        shapes=True,
        flag_help="How the noise level varies from row to row.",
    )
    spread_by = Option[str | None](
        "The category of the spread",
        "A noise level for each",
        metavar="COL",
        shapes=True,
        flag_help="Estimate a noise level for each value of this column.",
    )
    resist_leverage = Option[bool](
        "Resisting leverage",
        "Resist leverage points",
        yes_or_no,
        help="Gives rows with unusual predictor values less say in the fit, so that they cannot "
        "pull it to themselves.",
        default=False,
        shapes=True,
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
    leave_out = Option[tuple[int, ...]](
        "A row to leave out", "Leave these rows out", whole, default=(), many=True, metavar="ROW"
    )
    keep = Option[tuple[int, ...]](
        "A row to keep",
        "Keep these rows in the cleaned table",
        whole,
        default=(),
        many=True,
        metavar="ROW",
    )
    # A name is a row's number and, after a colon, a column. Without one it is the response.
    corrections = Option[tuple[tuple[str, float], ...]](
        "The correction",
        "Correct a value",
        finite,
        default=(),
        many=True,
        paired="=",
        flag="--correct",
        metavar="ROW[:COL]=VALUE",
    )
    foreknown = Option[tuple[int, ...]](
        "A row known beforehand",
        "The reason for changing these rows was known before the results were seen",
        whole,
        default=(),
        many=True,
        metavar="ROW",
    )
    reasons = Option[tuple[tuple[str, str], ...]](
        "A reason", default=(), many=True, paired="\t", flag=None
    )
    by = Option[str | None](
        "The column of groups",
        "Analyse separately by",
        help="Each group gets its own fit and noise level.",
        metavar="COL",
        flag_help="Analyse the rows of each value of this column separately.",
    )
    each = Option[tuple[str, ...]](
        "A column to test",
        "Test each of these columns",
        help="For a sheet with one measurement or treatment in each column.",
        default=(),
        many=True,
        metavar="COL",
    )
    alpha_each = Option[bool](
        "α for each",
        "Apply α to each group or column",
        yes_or_no,
        help="Otherwise they share it, so that α holds for the whole file.",
        default=False,
        flag_help="Give each group or column all of α. Otherwise they share it.",
    )
    # The group or the column that is open.
    part = Option[str | None]("The open group", flag=None)
    # A key of `Study.test`, such as "row 18".
    selected = Option[str | None]("The selected test", flag=None)
    # Kept with the values, so that reopening an analysis does not pass them off as fixed.
    from_data = Option[tuple[str, ...]]("A setting from the data", default=(), many=True, flag=None)

    def __init__(self, /, **values: Any) -> None:
        """Takes the values as they are. Only `changed` adds what they imply."""
        known = options()
        if unknown := sorted(set(values) - set(known)):
            raise InputError(f"There is no setting {unknown[0]!r}. Remove it.")
        vars(self).update({n: o.checked(values.get(n, o.default)) for n, o in known.items()})

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("Settings cannot be altered. Use changed().")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Settings) and vars(self) == vars(other)

    def __repr__(self) -> str:
        return f"Settings(**{vars(self)})"

    def changed(self, **changes: Any) -> "Settings":
        """With the choices that the changes imply: a σ means that it is given, a K top-K."""
        changes.setdefault("from_data", [name for name in self.from_data if name not in changes])
        asked = Settings(**vars(self) | changes)
        scan = "rule" in changes and RULES[asked.rule].stepwise
        if scan and self.noise == "without" and not {"noise", "without_rows"} & set(changes):
            asked = Settings(**vars(asked) | {"noise": "estimated"})  # It sets rows aside itself.
        changes = self._model_follows(asked, changes) | changes
        given = [name for name in changes if changes[name] is not None]
        for choice in _CHOICES:
            wanted = [keys for name in given if (keys := users(name, choice))]
            loss = RULES[changes["rule"]].loss if "rule" in changes else None
            if choice == "estimator" and loss:
                wanted = [[loss.key]]
            if wanted and not any(getattr(asked, choice) in keys for keys in wanted):
                changes.setdefault(choice, wanted[0][0])
        return Settings(**vars(asked) | changes)

    def _model_follows(self, asked: "Settings", changes: dict[str, Any]) -> dict[str, Any]:
        """A model set by hand is no longer the chosen one, and other columns need a new choice."""
        implied: dict[str, Any] = {}
        if "spread_by" in changes and asked.spread_by:
            implied["spread"] = "category"
        elif asked.spread != "category":
            implied["spread_by"] = None
        if any(o.shapes and vars(asked)[n] != vars(self)[n] for n, o in options().items()):
            return implied | {"screening": "off", "straight_rows": ()}
        same = asked.response == self.response and {*(asked.predictors or ())} == {
            *(self.predictors or ())
        }
        same = same and (asked.by, asked.each) == (self.by, self.each)
        return implied | ({"screening": "pending"} if self.screening == "done" and not same else {})

    def reshaped(self, **changes: Any) -> "Settings":
        """With another model, less what held only for the last one's scale or columns."""
        after = self.changed(**changes, mean_at=(), contrast=())
        scales = [(s.response in s.logged, s.square_root) for s in (self, after)]
        return after if scales[0] == scales[1] else after.rescaled()

    def terms_among(self, predictors: Collection[str]) -> dict[str, Any]:
        """The terms that can stay if these are the predictors."""
        kept: dict[str, Any] = {
            "curves": [name for name in self.curves if name in predictors],
            "interactions": [pair for pair in self.interactions if set(pair) <= set(predictors)],
        }
        return kept | ({} if self.spread_by in (None, *predictors) else {"spread": "constant"})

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


def parameters() -> dict[str, Option[Any]]:
    parts = *ESTIMATORS.values(), *RULES.values()
    return {option.name: option for part in parts for option in part.parameters}


def options() -> dict[str, Option[Any]]:
    own = {name: value for name, value in vars(Settings).items() if isinstance(value, Option)}
    return own | parameters()


def users(name: str, choice: str) -> list[str]:
    """The values of "noise", "rule" or "estimator" that use this setting."""
    if choice == "noise":
        return [key for key, source in NOISE_CHOICES.items() if source.setting == name]
    parts = RULES if choice == "rule" else ESTIMATORS
    return [key for key, part in parts.items() if any(o.name == name for o in part.parameters)]

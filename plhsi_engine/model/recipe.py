"""`Model`: the one description of how a response is modelled, beyond the choice of columns."""

from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

import pandas as pd

from ..common.arrays import Mask
from ..common.errors import InputError
from ..common.row_names import join_words
from .assay import Assay
from .gaps import Doubted, Extrapolation, Gaps
from .part import Part
from .piles import Piles
from .precision import RowPrecision
from .replicates import Replicates
from .resistance import ResistLeverage
from .rounding import AllowForRounding
from .scales import SCALES, Logarithm, Plain, ResponseScale, two_scales
from .series.series_parts import Level, Seasons, SeriesBy, Steps, TimeColumns
from .spreads import SPREADS, ByCategory, Constant, NoiseSpread, SpreadBy
from .structure import Structure
from .tails import Tails
from .terms.base import Term
from .terms.curves import Curves
from .terms.groups import Groups
from .terms.interactions import Interactions
from .terms.logs import Logs
from .ties import EvenTies


def _keyword(part: Part) -> Any:
    """The field of `Model` that holds a part's value. That line is the part's only registration."""
    return field(default=part.option.default, metadata={"part": part})


@dataclass(frozen=True, kw_only=True, repr=False)
class Model:
    """How to model y. Predictors go by their names, which for an array are x1, x2 and so on.

    response: "log", "sqrt" or "unskewed" tests on that scale, and "compass" takes degrees.
    log, curves: the predictors whose log is taken, and those that get a smooth curve.
    interactions: pairs of predictors whose product is added.
    spread: a noise level that varies by row, and weights the fit and the cut-off: with the "fitted"
        value, by the "category" named in `spread_by`, or as the `sigma` given for each row.
    resist_leverage: gives rows with unusual predictor values less say in the fit.
    groups: the predictors of numbers that count as categories.
    piles: values of the response, such as a detection limit, whose rows are set aside.
    gaps: tests rows with a missing predictor by their other ones, and sets aside a missing y.
    doubted: pairs of a row's label and a predictor, whose cells count as missing.
    extrapolation: allows more noise where a predictor is far out, or its category rare.
    rounding: allows for the precision that the values were recorded with.
    tails: "fitted" judges firm verdicts by tails fitted to the residuals, and "fixed" by t₃.
    even_ties: chooses among equally good fits so that names and signs have no say.
    assay: an equation such as "logistic", the column of doses, and any that tell curves apart.
    series: the predictors that hold the time, or "row-order"; `series_by` tells series apart.
    seasons: such as "month", "weekday" or "hour", or the number of rows in a cycle.
    level, steps: whether the level is "steady", a "trend" or "wandering", and whether it may jump.
    precision: the predictor that gives each row's precision, with its role, as in "sei:se". The
        other roles are variance, exposure, and events, percent or share for the response's n.
    replicates: the predictors that hold the same quantity, as replicates or a grid's columns do.
    why: what `screen` has to say of its choice.
    """

    response: str = _keyword(ResponseScale())
    log: Sequence[str] = _keyword(Logs())
    curves: Sequence[str] = _keyword(Curves())
    interactions: Sequence[tuple[str, str]] = _keyword(Interactions())
    spread: str = _keyword(NoiseSpread())
    spread_by: str | None = _keyword(SpreadBy())
    resist_leverage: bool = _keyword(ResistLeverage())
    groups: Sequence[str] = _keyword(Groups())
    piles: Sequence[float] = _keyword(Piles())
    gaps: bool = _keyword(Gaps())
    doubted: Sequence[tuple[Hashable, str]] = _keyword(Doubted())
    extrapolation: bool = _keyword(Extrapolation())
    rounding: bool = _keyword(AllowForRounding())
    tails: str = _keyword(Tails())
    even_ties: bool = _keyword(EvenTies())
    assay: Sequence[str] = _keyword(Assay())
    series: Sequence[str] = _keyword(TimeColumns())
    series_by: Sequence[str] = _keyword(SeriesBy())
    seasons: Sequence[str | float] = _keyword(Seasons())
    level: str = _keyword(Level())
    steps: bool = _keyword(Steps())
    precision: str = _keyword(RowPrecision())
    replicates: Sequence[str] = _keyword(Replicates())
    why: str = field(default="", compare=False)

    def __post_init__(self) -> None:
        for keyword, part in PARTS.items():
            if (value := getattr(self, keyword)) is not part.option.default:
                object.__setattr__(self, keyword, part.tidy(value))
        if SPREADS[self.spread].needs_category != (self.spread_by is not None):
            raise InputError(
                'spread="category" and spread_by go together. Name the predictor whose categories '
                "differ in their noise level, or choose another spread."
            )
        for keyword in parts_in_use(self):
            if (needed := PARTS[keyword].needs) and not getattr(self, needed):
                raise InputError(f"{keyword} has a meaning only beside {needed}. Set that too.")
        if len(used := _structures_in(self)) > 1:
            raise InputError(f"A model cannot have both {used[0]} and {used[1]}. Keep one of them.")

    def __repr__(self) -> str:
        given = ", ".join(f"{keyword}={value!r}" for keyword, value in parts_in_use(self).items())
        return f"Model({given})"

    def __str__(self) -> str:
        return self.why or self.described("the response")

    def described(self, response: str) -> str:
        """The model's shape, in words that complete "The model has …"."""
        phrases = shape_phrases(self, response)
        if len(phrases) > 1:
            return f"{', '.join(phrases[:-1])}, and {phrases[-1]}"
        return phrases[0] if phrases else "plain scales and one noise level"


PARTS: dict[str, Part] = {f.name: f.metadata["part"] for f in fields(Model) if f.metadata}
TERMS: dict[str, Term] = {name: part for name, part in PARTS.items() if isinstance(part, Term)}
STRUCTURES: dict[str, Structure] = {n: p for n, p in PARTS.items() if isinstance(p, Structure)}


def _structures_in(model: Model) -> list[str]:
    return [
        name for name, part in STRUCTURES.items() if getattr(model, name) != part.option.default
    ]


def structure_keyword(model: Model) -> str | None:
    """The keyword of the model's `Structure`, if it has one."""
    return next(iter(_structures_in(model)), None)


def taken_over(model: Model) -> tuple[str, ...]:
    """The predictors that the model's structure takes over."""
    keyword = structure_keyword(model)
    return tuple(dict.fromkeys(STRUCTURES[keyword].takes(model))) if keyword else ()


def unusable_rows(model: Model, column: pd.Series) -> Mask:
    """The rows that cannot be tested, given their cells in a predictor that is taken over."""
    keyword = structure_keyword(model) or ""
    return STRUCTURES[keyword].unusable(getattr(model, keyword), column)


def peers_of(model: Model) -> tuple[str, ...]:
    """The predictors that hold the response's quantity too, as replicates do."""
    keyword = structure_keyword(model)
    return STRUCTURES[keyword].peers(getattr(model, keyword)) if keyword else ()


def assumption_of(model: Model, response: str) -> str:
    """What the model takes the table to be; empty if it is an ordinary one."""
    said = []
    if keyword := structure_keyword(model):
        said.append(STRUCTURES[keyword].assumption(getattr(model, keyword), response))
        details = [(PARTS[n], v) for n, v in parts_in_use(model).items() if PARTS[n].needs]
        if phrases := [words for part, value in details for words in part.words(value, response)]:
            said.append(f"It has {join_words(phrases)}.")
    if SCALES[model.response].wraps:
        said.append(f"{response} was taken as a {SCALES[model.response].noun}.")
    return " ".join(said)


def outranks_rules(model: Model) -> bool:
    """Whether the model's structure checks the response better than an exact rule would."""
    keyword = structure_keyword(model)
    return bool(keyword and STRUCTURES[keyword].outranks_rules(getattr(model, keyword)))


def structure_in_use(model: Model) -> tuple[object, ...]:
    """The keyword and the value of the model's structure, and what it takes over."""
    keyword = structure_keyword(model)
    return keyword, keyword and getattr(model, keyword), taken_over(model)


def parts_in_use(model: Model) -> dict[str, Any]:
    """The keywords whose value is not the default, with those values."""
    values = {keyword: getattr(model, keyword) for keyword in PARTS}
    return {name: value for name, value in values.items() if value != PARTS[name].option.default}


PLAIN = Model()


def shape_phrases(model: Model, response: str = "the response") -> list[str]:
    """A phrase for each scale, term and spread. A model of the plain shape has none."""
    used = parts_in_use(log_by_name(model, response)).items()
    return [phrase for name, value in used for phrase in PARTS[name].words(value, response)]


def remarks(model: Model, response: str, *, routine: bool = False) -> list[str]:
    """The sentences of the parts that have no phrase; with `routine`, of the routine ones too."""
    used = [(PARTS[name], value) for name, value in parts_in_use(model).items()]
    said = [part.remark(value, response) for part, value in used if routine or not part.is_routine]
    return [sentence for sentence in said if sentence]


def term_entries(model: Model) -> Iterator[tuple[Term, Any]]:
    """Each log, curve and other term of a model, in the order in which they are built."""
    for keyword, term in TERMS.items():
        for entry in getattr(model, keyword):
            yield term, entry


def changed_model(model: Model, **changes: Any) -> Model:
    """`replace`, where naming or dropping the spread's category also sets the spread to match.

    A part is dropped along with the one that it needs.
    """
    for keyword, part in PARTS.items():
        if part.needs in changes and not changes[part.needs]:
            changes[keyword] = part.option.default
    spread = changes.get("spread", model.spread)
    if changes.get("spread_by") and "spread" not in changes:
        changes["spread"] = ByCategory.key
    elif not SPREADS[spread].needs_category:
        changes["spread_by"] = None
    elif "spread" not in changes and not changes.get("spread_by", model.spread_by):
        changes["spread"] = Constant.key
    return replace(model, **changes)


def with_shape(model: Model, shape: Model) -> Model:
    """The model with the parts that `shape` has too. The groups of both stay."""
    parts = parts_in_use(shape) | {"groups": (*model.groups, *shape.groups)}
    return changed_model(model, **parts)


def renamed(model: Model, rename: Callable[[str], str]) -> Model:
    """The model, with each predictor's name passed through `rename`."""
    used = parts_in_use(model).items()
    return replace(model, **{name: PARTS[name].renamed(value, rename) for name, value in used})


def limited_to(model: Model, predictors: Collection[str]) -> Model:
    """What can stay of a model if only these predictors do."""
    kept = {name: PARTS[name].among(v, predictors) for name, v in parts_in_use(model).items()}
    changes = {name: value for name, value in kept.items() if value != getattr(model, name)}
    return changed_model(model, **changes)


def log_by_name(model: Model, response: str) -> Model:
    """The model with the response's log listed among the others, as people name logs."""
    if model.response != Logarithm.key:
        return model
    return replace(model, response=Plain.key, log=(response, *model.log))


def log_as_scale(model: Model, response: str) -> Model:
    """The reverse of `log_by_name`."""
    if response not in model.log:
        return model
    if model.response not in (Plain.key, Logarithm.key):
        raise two_scales(response, Logarithm.key, model.response)
    others = [name for name in model.log if name != response]
    return replace(model, response=Logarithm.key, log=others)

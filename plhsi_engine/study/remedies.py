"""What a finding's remedy comes to, as a change of settings."""

from typing import Any, NamedTuple

from ..diagnostics.finding import Finding, Remedy
from ..method.estimators import LAD
from ..method.rules import Scan
from ..model.recipe import changed_model, log_as_scale, shape_phrases
from ..model.resistance import ResistLeverage
from .settings import Settings, options
from .study import Study


class Fix(NamedTuple):
    """The words on a button, and the changes that it makes."""

    title: str
    changes: dict[str, Any]

    def applied(self, settings: Settings) -> Settings:
        shapes = any(options()[name].shapes for name in self.changes)
        return (settings.reshaped if shapes else settings.changed)(**self.changes)


SCREEN = Fix("Choose a model for me", {"screening": "pending"})


def plain_fix(settings: Settings) -> Fix | None:
    fixed = [name for name in settings.from_data if name != "model"]
    # With σ known, taking the plain model on purpose is what makes the p-values exact.
    known = settings.noise in ("given", "column", "covariance") and settings.rule != Scan.key
    is_shaped = bool(shape_phrases(settings.model)) or not settings.intercept
    if not is_shaped and not (known and "model" in settings.from_data):
        return None
    changes = settings.plain_model | {"from_data": fixed, "screening": "off"}
    return Fix("Use the plain model", changes)


def fix_for(study: Study, finding: Finding) -> Fix | None:
    """The first of its remedies that a setting can bring about."""
    settings, model = study.settings, log_as_scale(study.settings.model, study.recorded)
    column = study.sample.days.get(finding.column or "", finding.column)
    # The data suggested it, so the result is no longer exact.
    seen = {"from_data": sorted({*settings.from_data, "model"}), "response": study.recorded}

    def remodelled(**changes: Any) -> dict[str, Any]:
        return seen | {"model": changed_model(model, **changes)}

    robust = {} if study.result.estimator.robust else {"estimator": LAD.key, "rule": Scan.key}
    scan = {"rule": Scan.key, "conditioning": Settings.conditioning.default}
    fixes = {
        Remedy.SCAN: Fix(f"Switch to {Scan.title}", scan),
        Remedy.RESIST: Fix(ResistLeverage.option.label, remodelled(resist_leverage=True) | robust),
        Remedy.CURVE: Fix(f"Add a curve in {column}", remodelled(curves=(*model.curves, column))),
        Remedy.LOG_RESPONSE: Fix(f"Take the log of {study.recorded}", remodelled(response="log")),
        Remedy.FIT_SPREAD: Fix("Let the noise level vary", remodelled(spread="fitted")),
        Remedy.ESTIMATE_SIGMA: Fix("Estimate the noise level", {"noise": "estimated"}),
        Remedy.SCREEN: SCREEN,
    }
    titled = dict(zip(study.predictors, settings.predictors or (), strict=False))
    if finding.kind == "redundant column" and (column := titled.get(finding.column or "")):
        others = [name for name in settings.predictors or () if name != column]
        return Fix(f"Take {column} out of the predictors", {"predictors": others})
    return next((fixes[remedy] for remedy in finding.remedies if remedy in fixes), None)

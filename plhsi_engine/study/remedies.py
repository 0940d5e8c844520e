"""What a finding's remedy comes to, as a change of settings."""

from typing import Any, NamedTuple

from ..diagnostics.finding import Finding, Remedy
from ..method.estimators import LAD
from ..method.rules import Scan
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
    if not settings.plain_model and not (known and "model" in settings.from_data):
        return None
    changes = settings.plain_model | {"from_data": fixed, "screening": "off"}
    return Fix("Use the plain model", changes)


def fix_for(study: Study, finding: Finding) -> Fix | None:
    """The first of its remedies that a setting can bring about."""
    settings, names = study.settings, {here: there for there, here in study.sample.names.items()}
    column = names.get(finding.column or "")
    # The data suggested it, so the result is no longer exact.
    seen = {"from_data": sorted({*settings.from_data, "model"}), "response": study.recorded}
    log = {"logged": (*settings.logged, study.recorded), "square_root": False}
    robust = {} if study.result.estimator.robust else {"estimator": LAD.key, "rule": Scan.key}
    scan = {"rule": Scan.key, "conditioning": Settings.conditioning.default}
    fixes = {
        Remedy.SCAN: Fix(f"Switch to {Scan.title}", scan),
        Remedy.RESIST: Fix(
            Settings.resist_leverage.label, {"resist_leverage": True} | robust | seen
        ),
        Remedy.CURVE: Fix(
            f"Add a curve in {column}", {"curves": (*settings.curves, column)} | seen
        ),
        Remedy.LOG_RESPONSE: Fix(f"Take the log of {study.recorded}", log | seen),
        Remedy.FIT_SPREAD: Fix("Let the noise level vary", {"spread": "fitted"} | seen),
        Remedy.ESTIMATE_SIGMA: Fix("Estimate the noise level", {"noise": "estimated"}),
        Remedy.SCREEN: SCREEN,
    }
    if finding.kind == "redundant column" and column:
        others = [name for name in settings.predictors or () if name != column]
        return Fix(f"Take {column} out of the predictors", {"predictors": others})
    return next((fixes[remedy] for remedy in finding.remedies if remedy in fixes), None)

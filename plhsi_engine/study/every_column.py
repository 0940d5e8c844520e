"""A file proofread as a whole, and the way from one of its cells to that column's study."""

import json
from collections.abc import Hashable, Mapping
from dataclasses import dataclass

from ..analysis.kinds import ColumnPlan
from ..common.errors import InputError
from ..common.progress import Progress, unwatched
from ..method.estimators import LAD
from ..method.rules import Scan
from ..model.recipe import log_as_scale, log_by_name
from ..proofreading.outcome import Proofreading
from ..proofreading.rounds import proofread_table
from ..tables import Table
from .flat import from_flat, model_to_flat
from .settings import Settings
from .source import Source
from .workbench import Workbench


@dataclass(frozen=True, eq=False)
class TableStudy:
    """A proofreading with its file and settings. `table` is the file as read, before decisions.

    The settings hold each column's plan, so that they bring back the same result in any release.
    """

    source: Source
    settings: Settings
    table: Table
    found: Proofreading

    def opened(self, column: str, row: Hashable | None = None) -> Settings:
        """The settings that repeat one column's scan, with this row's test selected."""
        plan = self.found.plans[column]
        return self.settings.rescaled().changed(
            every_column=False,
            response=column,
            predictors=plan.predictors,
            model=plan.model,
            intercept=True,
            rule=Scan.key,
            estimator=LAD.key,
            noise=Settings.noise.default,
            conditioning=Settings.conditioning.default,
            among=self.found.rule.among,
            by=None,
            each=(),
            part=None,
            mean_at=(),
            contrast=(),
            screening="done",
            straight_rows=(),
            from_data=["model"],
            selected=None if row is None else f"row {row}",
        )


def table_study(
    bench: Workbench, source: Source, settings: Settings, progress: Progress = unwatched
) -> TableStudy:
    """Proofreads the table as decided, or repeats the plans that the settings hold."""
    table = bench.decided(source, settings)
    label = bench.label(source, settings)
    inputs = table, settings.alpha, settings.columns, label

    def run(plans: Mapping[str, ColumnPlan] | None) -> Proofreading:
        return proofread_table(*inputs[:3], label=label, plans=plans, progress=progress)

    def choose() -> Proofreading:
        return run(_read_plans(settings.plans) if settings.plans else None)

    found = bench.remember("proofreading", inputs, choose)
    if settings.plans and settings.plans != _written_plans(found.plans):
        found = bench.remember("repeated proofreading", (inputs, settings.plans), choose)
    plans = _written_plans(found.plans)
    stored = settings.changed(every_column=True, label=label or "", plans=plans)
    return TableStudy(source, stored, bench.table(source), found)


def _written_plans(plans: Mapping[str, ColumnPlan]) -> tuple[tuple[str, str], ...]:
    """Each column's name, with its plan as JSON under the flat names."""
    defaults = model_to_flat(Settings.model.default)
    written = []
    for name, plan in plans.items():
        flat = {
            k: v
            for k, v in model_to_flat(log_by_name(plan.model, name)).items()
            if v != defaults[k]
        }
        written.append((name, json.dumps({"predictors": plan.predictors, **flat})))
    return tuple(written)


def _read_plans(written: tuple[tuple[str, str], ...]) -> dict[str, ColumnPlan]:
    """The reverse of `_written_plans`."""
    plans = {}
    for name, text in written:
        try:
            settings = from_flat(json.loads(text) | {"response": name})
        except InputError:
            raise
        except (ValueError, TypeError, RecursionError):
            raise InputError(
                f"The stored model of {name} is damaged. Proofread the table anew."
            ) from None
        plans[name] = ColumnPlan(settings.predictors or (), log_as_scale(settings.model, name))
    return plans

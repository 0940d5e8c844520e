"""The file that `plhsi paper` writes, and the copy of it that ships with the package."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from ..simulation.rates import Summary
from ..simulation.scenario import Scenario
from . import experiments

SHIPPED = Path(__file__).with_name("paper_figures.json")

_COUNTS = "tested", "skipped", "untestable", "rejections", "covered"


@dataclass(frozen=True)
class PaperRun:
    """The counts behind every point of the paper's figures, and what produced them."""

    trials: int
    seed: int
    summaries: dict[Scenario, Summary]

    @staticmethod
    def of(trials: int, seed: int, summaries: Iterable[Summary]) -> "PaperRun":
        return PaperRun(trials, seed, {summary.cell.scenario: summary for summary in summaries})

    @property
    def command(self) -> str:
        return f"plhsi paper --trials {self.trials} --seed {self.seed} --format json"

    def to_json(self) -> str:
        """With a line per cell, so that a regenerated file has a readable diff."""
        head = json.dumps({"command": self.command, "trials": self.trials, "seed": self.seed})
        lines = ",\n".join(json.dumps(_record(summary)) for summary in self.summaries.values())
        return f'{head[:-1]}, "cells": [\n{lines}\n]}}\n'

    @staticmethod
    def from_json(text: str) -> "PaperRun":
        run = json.loads(text)
        cells = experiments.cells(run["trials"], run["seed"]).values()
        by_settings = {json.dumps(cell.settings()): cell for cell in cells}
        summaries = [
            Summary(
                by_settings[json.dumps(record["settings"])],
                median_length=record["median_length"],
                **{name: record[name] for name in _COUNTS},
            )
            for record in run["cells"]
        ]
        return PaperRun.of(run["trials"], run["seed"], summaries)


@cache
def shipped_run() -> PaperRun:
    return PaperRun.from_json(SHIPPED.read_text(encoding="utf-8"))


def _record(summary: Summary) -> dict[str, object]:
    # Four digits, which rounding on another processor does not reach.
    lengths = {m: float(f"{length:.4g}") for m, length in summary.median_length.items()}
    counts = {name: getattr(summary, name) for name in _COUNTS}
    return {"settings": summary.cell.settings(), **counts, "median_length": lengths}

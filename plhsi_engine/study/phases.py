"""The work that a study leaves until it is asked for, done ahead so that it can be watched."""

from collections.abc import Callable, Sequence
from functools import partial

from ..analysis.results import find_firmness, find_intervals
from ..analysis.verdicts import Verdict
from ..common.progress import Progress, share
from .settings import Settings
from .study import Study

Phase = tuple[str, Callable[[Progress], None]]

# So few are done before a bar would show, and a page that needs none of it is spared the work.
_FEW_TESTS = 30


def first_phase(settings: Settings) -> str:
    """What `Workbench.study` counts."""
    return "Analysing the rows" if settings.by or settings.each else "Testing the flagged rows"


def later_phases(study: Study, *, every_interval: bool = False) -> list[Phase]:
    """Of a file in parts, only the open one gets its intervals, unless all are asked for."""
    parts = list(study.parts.values())
    if sum(len(part.result.tests) for part in parts) <= _FEW_TESTS:
        return []
    judged = [part for part in parts if len(part.with_verdict(Verdict.CONFIRMED))]
    return [
        ("Finding the intervals", partial(_each, parts if every_interval else [study], _intervals)),
        ("Checking which verdicts are firm", partial(_each, judged, _firmness)),
    ]


def _intervals(part: Study, progress: Progress) -> None:
    find_intervals(part.result.tests, part.level, progress)


def _firmness(part: Study, progress: Progress) -> None:
    find_firmness(part.result.tests, progress)


def _each(
    parts: Sequence[Study], work: Callable[[Study, Progress], None], progress: Progress
) -> None:
    done, total = 0, sum(len(part.result.tests) for part in parts)
    for part in parts:
        if count := len(part.result.tests):
            work(part, share(progress, done, count, total))
            progress(done := done + count, total)

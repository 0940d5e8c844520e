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
    """Of a file in subsets, only the open one gets its intervals, unless all are asked for."""
    subsets = list(study.subsets.values())
    if sum(len(subset.result.tests) for subset in subsets) <= _FEW_TESTS:
        return []
    judged = [subset for subset in subsets if len(subset.with_verdict(Verdict.CONFIRMED))]
    return [
        (
            "Finding the intervals",
            partial(_each, subsets if every_interval else [study], _intervals),
        ),
        ("Checking which verdicts are firm", partial(_each, judged, _firmness)),
    ]


def _intervals(subset: Study, progress: Progress) -> None:
    find_intervals(subset.result.tests, subset.level, progress)


def _firmness(subset: Study, progress: Progress) -> None:
    find_firmness(subset.result.tests, progress)


def _each(
    subsets: Sequence[Study], work: Callable[[Study, Progress], None], progress: Progress
) -> None:
    done, total = 0, sum(len(subset.result.tests) for subset in subsets)
    for subset in subsets:
        if count := len(subset.result.tests):
            work(subset, share(progress, done, count, total))
            progress(done := done + count, total)

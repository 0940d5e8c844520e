"""Findings about the tests themselves, and where the scan would serve better."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ..common.errors import InputError
from ..common.remarks import Remark
from ..diagnostics.finding import Finding, Findings, Remedy, Strength, scan_if_possible
from ..method.defaults import ALPHA
from ..method.estimators import LAD
from ..method.event import SelectionEvent
from ..method.procedure import Procedure
from ..method.rules import Scan
from ..method.statuses import Obstacle
from ..method.stepwise import Scanned
from .results import SelectiveTest

# The scan contradicts confirmed rows only if it would confirm none even at this α.
_LENIENT = 0.2


def passed_over(obstacles: Sequence[Obstacle]) -> Findings:
    """A finding for each set of rows that the scan could not judge."""
    for obstacle in {o.remark.rows: o for o in obstacles}.values():
        remark = obstacle.remark
        remark = replace(remark, wording=f"Some rows could not be judged: {remark.wording}")
        yield Finding("passed over", Strength.DOUBT, remark)


def barely_flagged(event: SelectionEvent, tests: Sequence[SelectiveTest]) -> Findings:
    """Rows too far out to be the largest of pure noise, whose evidence the cut-off used up."""
    far = (t for t in tests if t.barely and t.naive_pvalue * len(event.y) <= ALPHA / 10)
    if rows := tuple(test.position for test in far):
        remark = Remark(
            "Barely flagged, though far from the fit: {rows}. Only just passing the cut-off uses "
            "up the evidence, so neither the p-value nor an interval near 0 shows that such a row "
            "is fine.",
            rows,
        )
        remedies = scan_if_possible(event)
        yield Finding("barely flagged", Strength.DOUBT, remark, remedies)


def contradicted(event: SelectionEvent, confirmed: set[int]) -> Findings:
    """Where the scan, which allows for an unknown σ, disagrees with the `confirmed` rows."""
    try:
        scan = Scanned(SelectionEvent(event.problem, Procedure(LAD(), Scan(_LENIENT), event.noise)))
    except InputError:  # Too many rows to test.
        return
    missed = set(scan.tested_rows[scan.log_adjusted <= math.log(ALPHA)].tolist()) - confirmed
    doubted = set() if scan.stop or any(scan.obstacles) else confirmed
    for rows, wording in (
        (missed, "confirms {rows}, which these settings do not"),
        (doubted, "does not confirm {rows}, so that may rest on the estimate of σ"),
    ):
        if rows:
            start = "A test that allows for the noise level being unknown"
            remark = Remark(f"{start} {wording}.", tuple(sorted(rows)))
            yield Finding("contradicted", Strength.DOUBT, remark, (Remedy.SCAN,))

"""Whether so many rows are flagged that the tests are weak."""

import numpy as np
from scipy import special

from ..common.remarks import Remark
from ..method.event import SelectionEvent
from .finding import Finding, Findings, Remedy, Strength, scan_if_possible


def many_flagged(event: SelectionEvent) -> Findings:
    n, flagged = len(event.y), int(event.flagged.sum())
    if not flagged or not event.noise.typical:
        return
    cutoff = np.abs(event.fit.ranked[event.flagged]).min()
    by_chance = n * np.mean(2 * special.ndtr(-cutoff / event.noise.sigma))
    # Gross outliers cost little power, however many; rows flagged by chance crowd the cut-off.
    if flagged > n / 2 or (flagged >= min(0.4 * n, 25) and by_chance >= flagged / 3):
        remark = Remark(
            "So many rows are flagged ({flagged:,} of {n:,}) that the tests have little power: "
            "real outliers may go unconfirmed.",
            facts={"flagged": flagged, "n": n},
        )
        yield Finding(
            "many flagged", Strength.DOUBT, remark, (Remedy.FLAG_FEWER, *scan_if_possible(event))
        )

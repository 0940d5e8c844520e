"""Whether the ordinary rows bend away from the fit."""

import numpy as np

from ..common.arrays import Floats
from ..common.remarks import Remark
from ..method.event import SelectionEvent
from ..model.distance import even_sample
from ..model.heavy_fit import heavy_fit, start_weights
from ..model.predictors import DAYS
from ..model.terms.curves import bends, place_knots
from .finding import Finding, Findings, Remedy, Strength, has_noise, log_if_possible, ordinary
from .leverage import pulling_rows

SAMPLE = 1500

# A curve must gain this deviance, and 3 more for each column; in a large table, this for each row.
GAIN = 12.0
GAIN_PER_ROW = 0.15


def curved(event: SelectionEvent) -> Findings:
    if not has_noise(event):
        return
    name, plainly = most_curved(event)
    if plainly:
        wording = (
            "The ordinary rows follow a curve in {column} that the model lacks, so good rows can "
            "look bad and bad ones good."
        )
        remedies = Remedy.CURVE, *log_if_possible(event)
        yield Finding(
            "curvature", Strength.FAULT, Remark(wording, facts={"column": name}), remedies
        )


def most_curved(event: SelectionEvent) -> tuple[str | None, bool]:
    """The predictor in which a curve would help most, and whether it is plainly needed."""
    problem, core = event.problem, ordinary(event)
    q, r = problem.design.q, core.residuals
    # A curve could pass through leverage points, and that is no sign of one.
    rows = np.setdiff1d(np.flatnonzero(core.rows), pulling_rows(event), assume_unique=True)
    rows = rows[even_sample(np.column_stack([q[rows], r[rows]]), SAMPLE)]
    n, basis, r = len(rows), np.linalg.qr(q[rows])[0], r[rows]
    ones = np.broadcast_to(problem.design.ones, len(q))[rows, None]
    blocks: dict[str, Floats] = {}
    for name, x in problem.numbers.items():
        knots = place_knots(x[rows], len(q))
        if (
            not {name, name.removesuffix(DAYS)} & set(problem.model.curves)
            and 0 < len(knots) <= (n - q.shape[1]) / 3
        ):
            block = bends(x[rows], knots) * ones
            left = block - basis @ (basis.T @ block)
            axes, sizes, _ = np.linalg.svd(left, full_matrices=False)
            blocks[name] = axes[:, sizes > 1e-8 * np.linalg.norm(block)]
    if not blocks:
        return None, False
    name = max(blocks, key=lambda name: float(np.linalg.norm(r @ blocks[name])))
    wider, start = np.hstack([basis, blocks[name]]), start_weights(r)
    gain = heavy_fit(basis, r, start).deviance - heavy_fit(wider, r, start).deviance
    needed = GAIN + 3 * blocks[name].shape[1] + 2 * np.log(len(blocks))
    return name, gain * (n - wider.shape[1]) / n > max(needed, GAIN_PER_ROW * n)

"""One test as JSON, whole and with every digit, to compare with somebody else's code."""

import json
import math
from dataclasses import asdict
from typing import Any

import numpy as np

from ..analysis.line_terms import design_matrix, line_terms, null_law, refit_terms, unit
from ..analysis.results import Test
from ..study import Study
from ..study.flat import to_flat
from ..views.region.line import tested_row

# X is left out beyond this many cells, about 20 MB. The vectors are always written.
MOST_DESIGN_CELLS = 1_000_000

_CONVENTIONS = {
    "numbers": 'Floats read back exactly. Infinity is "Inf" or "-Inf"; null means none.',
    "rows": "Rows are positions from 0 in the vectors. row_numbers has each one's number on the "
    "page. flagged is what the rule flags in the observed data, and removed is what the clean "
    "least-squares fit leaves out.",
    "line": "y(z) = a + b*z, with z = eta'y, b = Sigma eta / (eta' Sigma eta) and std_error^2 = "
    "eta' Sigma eta. y is on the model's scale, and z is neither standardised nor centred. For a "
    "row, z is its y less what the clean fit predicts. For a group of coefficients, z is their chi "
    "and is never negative.",
    "noise": "Sigma is diagonal, with sigma (one number, or one for each row) as the standard "
    "deviation. If sigma is null, Sigma is the covariance matrix that you gave. Sigma, the levels, "
    "the weights and all settings stay fixed along the line.",
    "fit": "With r = (y(z) - X beta) / levels, the fit minimises the sum of loss(weights * r). The "
    "loss has the slope u / band, clipped between top - 2 and top. band is 0 for LAD, delta for "
    'Huber and "Inf" for least squares, and is not rescaled by sigma. top is 1, or twice the '
    "quantile that is fitted. X holds the intercept, if there is one, and is null beyond "
    f"{MOST_DESIGN_CELLS:,} cells.",
    "ties": "Where the loss has many minima, a tiny fixed linear term picks one. Code that picks "
    "another can find another region.",
    "rule": "The rule sees |r| / widths. A residual that equals a threshold is flagged. A step of "
    "the scan flags its rows while each stays on its side of the fit, and exceeds every other "
    "row's residual by the margin.",
    "region": "The closed intervals of z, over the whole line, on which the rule flags exactly the "
    'rows in flagged. With settings.conditioning = "signs", every row must also stay below, '
    "within or above the band, as observed. Just outside one of region_ends, the row leaving is no "
    "longer flagged, or the row entering is.",
    "breakpoints": "The z at which the residuals bend, and what happens to a row as z rises. "
    "Several events can share one z.",
    "pvalue": "With no effect, z / null_law.scale follows null_law.family on df degrees of "
    "freedom, truncated to the region. With F its distribution function, the tail upper is "
    "1 - F(z), lower is F(z), equal-tailed is twice the smaller of those, and absolute is "
    "P(|Z| >= |z|). It is not adjusted for other tests. log_pvalue is its natural log, which does "
    "not underflow.",
}


def region_json(study: Study, test: Test) -> str:
    """The test's line, path and region, its settings, and the conventions that they follow."""
    design = study.result.design
    fields = {
        "test": test.name,
        "conventions": _CONVENTIONS,
        "settings": to_flat(study.settings),
        "status": test.status,
        "z": test.statistic,
        "std_error": unit(test),
        "null_law": asdict(null_law(test)),
        "pvalue": test.pvalue,
        "log_pvalue": test.log_pvalue,
        "region": list(test.region),
        "region_ends": [asdict(end) for end in test.region_ends],
        "tested_row": tested_row(test),
        "flagged": np.flatnonzero(test.flagged),
        "removed": test.removed,
        "fit": study.result.estimator.title,
        "rule": {"flags": test.rule.phrase, **vars(test.rule)},
        "breakpoints": [vars(happening) for happening in test.path.events],
        **vars(refit_terms(test)),
        "row_numbers": study.rows,
        **vars(line_terms(test)),
        "columns": design.names,
        "X": design_matrix(test) if math.prod(design.shape) <= MOST_DESIGN_CELLS else None,
    }
    return "{\n" + ",\n".join(_written(*field) for field in fields.items()) + "\n}\n"


def _written(name: str, value: object) -> str:
    """One field. Only words are indented: a line for each number would double a large file."""
    indent = 2 if name in ("conventions", "settings") else None
    return f'"{name}": {json.dumps(_plain(value), indent=indent, allow_nan=False)}'


def _plain(value: Any) -> Any:
    """The value in types that JSON has. Python's float and R's as.numeric both read "Inf"."""
    if isinstance(value, np.ndarray):
        return value.tolist() if np.isfinite(value).all() else _plain(value.tolist())
    if isinstance(value, dict):
        return {key: _plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(entry) for entry in value]
    if isinstance(value, float) and not math.isfinite(value):
        return {math.inf: "Inf", -math.inf: "-Inf"}.get(value)
    return value

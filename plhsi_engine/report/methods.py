"""The paragraph for the methods section of a paper."""

from .. import __version__
from ..common.formatting import counted, format_number
from ..common.row_names import join_words
from ..study import Study


def methods_paragraph(study: Study) -> str:
    settings, result = study.settings, study.result
    terms = join_words([*study.sample.X.columns, "an intercept"])
    loss = {
        "lad": "least absolute deviations",
        "huber": f"Huber regression (δ = {settings.delta:.6g})",
        "quantile": f"quantile regression (τ = {settings.tau:g})",
        "least-squares": "least squares",
    }[settings.estimator]
    rule = {
        "threshold": f"rows with an absolute residual of at least {settings.threshold:.6g}",
        "top-k": f"the {counted(settings.top_k or 0, 'row')} with the largest absolute residuals",
        "cook": f"rows with a Cook's distance of at least {settings.cutoff:g}/n",
        "dffits": f"rows with a squared DFFITS of at least {settings.cutoff:g}·d/(n − d), for d "
        "model columns",
    }[settings.rule]
    sigma = format_number(result._noise.typical, 5)
    estimated = "and then treated as known, so the p-values are approximate"
    noise = {
        "given": f"independent and normal with known σ = {sigma}",
        "estimated": f"independent and normal; σ = {sigma} was estimated by least squares on the "
        f"rows within five robust standard deviations of a least-absolute-deviations fit "
        f"{estimated}",
        "without": f"independent and normal; σ = {sigma} was estimated by least squares without "
        f"{counted(len(settings.without_rows), 'row')} accepted as outliers {estimated}",
        "column": "independent and normal with a known standard error for each row",
        "covariance": "normal with a known covariance matrix",
    }[settings.noise]
    signs = " and on the signs of the residuals beyond δ" * (settings.conditioning == "signs")
    adjust = "after Holm's adjustment" if settings.adjust == "holm" else "without adjustment"
    return (
        f"We modelled {study.response} in {len(study.rows):,} rows with {terms} "
        f"by {loss}, and flagged {rule}. Each flagged row's deviation "
        "from the least-squares fit to the unflagged rows was tested by conditional selective "
        f"inference (Tsukurimichi et al.), conditioning on the set of flagged rows{signs}, with "
        f"two-sided {settings.two_sided} p-values. The noise was taken to be {noise}. A row was "
        f"confirmed as an outlier if its p-value, {adjust}, was at most {settings.alpha:g} and its "
        f"smaller tail pointed away from the fit. Of {counted(len(study.verdicts), 'flagged row')}"
        f", we confirmed {study.verdicts.count('confirmed'):,}. Computations used plhsi "
        f"{__version__}."
    )

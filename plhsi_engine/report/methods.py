"""The paragraph for the methods section of a paper."""

from .. import __version__
from ..analysis.summary import about_tuning
from ..analysis.verdicts import Verdict
from ..common.formatting import counted, format_number
from ..common.row_names import join_words
from ..study import Study
from ..study.noise_choices import NOISE_CHOICES


def methods_paragraph(study: Study) -> str:
    settings, result, procedure = study.settings, study.result, study.result.event.procedure
    terms = join_words([*study.sample.X.columns, "an intercept"])
    noise = NOISE_CHOICES[settings.noise].phrase.format(
        sigma=format_number(procedure.noise.typical, 5),
        rows=counted(len(settings.without_rows), "row"),
    )
    if procedure.tuned and procedure.noise.source == "given":
        noise += f", but {about_tuning(procedure)}"
    noise += ", so the p-values are approximate" * (not procedure.exact)
    signs = " and on the signs of the residuals beyond δ" * result.event.signs
    adjust = "after Holm's adjustment" if settings.adjust == "holm" else "without adjustment"
    tail = " and its smaller tail pointed away from the fit" * (settings.two_sided != "absolute")
    return (
        f"We modelled {study.response} in {len(study.rows):,} rows with {terms} by "
        f"{result.estimator.phrase}, and flagged {result.rule.phrase}. Each flagged row's "
        "deviation from the least-squares fit to the unflagged rows was tested by conditional "
        "selective inference (Tsukurimichi et al.), conditioning on the set of flagged "
        f"rows{signs}, with two-sided {settings.two_sided} p-values. The noise was taken to be "
        f"{noise}. A row was confirmed as an outlier if its p-value, {adjust}, was at most "
        f"{settings.alpha:g}{tail}. Of {counted(len(study.verdicts), 'flagged row')}, we confirmed "
        f"{study.verdicts.count(Verdict.CONFIRMED):,}. Computations used plhsi {__version__}."
    )

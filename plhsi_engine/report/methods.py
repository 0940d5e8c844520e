"""The paragraph for the methods section of a paper."""

from .. import __version__
from ..analysis.summary import about_tuning
from ..analysis.verdicts import Verdict
from ..common.formatting import counted, format_number
from ..common.row_names import join_words
from ..method.family import FIRM_TAILS
from ..method.ladder import most_steps
from ..model.recipe import PLAIN
from ..study import Study
from ..study.noise_choices import NOISE_CHOICES
from ..views.row_advice import methods_sentence

_ADJUSTED = {
    "holm": "after Holm's adjustment",
    "fdr": "after Benjamini and Hochberg's adjustment for the false discovery rate",
    "none": "without adjustment",
}

_TESTED = (
    "Each flagged row's deviation from the least-squares fit to the unflagged rows was tested by "
    "conditional selective inference (Tsukurimichi et al.)"
)


def methods_paragraph(study: Study) -> str:
    start = methods_sentence(study)
    if split := study.split:
        what = f"each level of {split.settings.by}" if split.settings.by else "each column"
        share = "divided equally among them" if split.shares > 1 else "applied to each"
        start += (
            f"We analysed {what} separately ({counted(len(split.subsets), split.noun)}), with α = "
            f"{split.settings.alpha:g} {share}, and confirmed {sum(split.confirmed.values()):,} in "
            f"all. Each was treated like {study.settings.part}, as follows. "
        )
    return start + _analysis(study)


def _analysis(study: Study) -> str:
    result, confirmed = study.result, study.verdicts.count(Verdict.CONFIRMED)
    terms = join_words(
        [*study.sample.X.columns, f"{'an' if study.settings.intercept else 'no'} intercept"]
    )
    shape = f"The model had {study.model.described(study.recorded)}. " * (study.model != PLAIN)
    if "model" in study.settings.from_data:
        shape += "The model was chosen from the same data, which the p-values do not allow for. "
    start = "We" if result.scan else f"Of {counted(len(study.verdicts), 'flagged row')}, we"
    return (
        f"We modelled {study.response} in {len(study.rows):,} rows with {terms} by "
        f"{result.estimator.phrase}, and flagged {result.rule.phrase}. "
        f"{shape}{_scan(study) if result.scan else _test(study)} A confirmed row was called firm "
        f"if it stayed so under Student's t noise with {FIRM_TAILS:g} degrees of freedom. "
        f"{start} confirmed {confirmed:,}, of which {study.firm.sum():,} firmly. Computations "
        f"used plhsi {__version__}."
    )


def _noise(study: Study) -> str:
    return NOISE_CHOICES[study.settings.noise].phrase.format(
        sigma=format_number(study.result.procedure.noise.typical, 5),
        rows=counted(len(study.settings.without_rows), "row"),
    )


def _test(study: Study) -> str:
    settings, procedure, noise = study.settings, study.result.procedure, _noise(study)
    if procedure.tuned and procedure.noise.source == "given":
        noise += f", but {about_tuning(procedure)}"
    noise += ", so the p-values are approximate" * (not procedure.exact)
    signs = " and on the signs of the residuals beyond δ" * study.result.event.signs
    adjust = _ADJUSTED[settings.adjust]
    tail = " and its smaller tail pointed away from the fit" * (settings.two_sided != "absolute")
    return (
        f"{_TESTED}, conditioning on the set of flagged rows{signs}, with two-sided "
        f"{settings.two_sided} p-values. The noise was taken to be {noise}. A row was confirmed as "
        f"an outlier if its p-value, {adjust}, was at most {settings.alpha:g}{tail}."
    )


def _scan(study: Study) -> str:
    noise, most = _noise(study), most_steps(*study.result.event.fit.design.shape)
    if study.result.procedure.noise.source == "estimated":
        noise = "independent and normal with unknown σ, so that the test is a truncated t test"
    return (
        f"{_TESTED} for each K up to {most:,}, conditioning on the set of flagged rows and on "
        f"their signs. The noise was taken to be {noise}. A row was confirmed as an outlier if, at "
        f"some K, its p-value and that of the K-th row were at most {study.settings.alpha:g} after "
        "an approximate adjustment for the number of steps."
    )

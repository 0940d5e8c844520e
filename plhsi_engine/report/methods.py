"""The paragraph for the methods section of a paper."""

from .. import __version__
from ..analysis.verdicts import Verdict
from ..common.formatting import counted, format_number
from ..common.row_names import join_words
from ..model.recipe import remarks, shape_phrases
from ..study import Study
from ..study.noise_choices import NOISE_CHOICES
from ..views.row_advice import methods_sentence


def methods_paragraph(study: Study) -> str:
    start = methods_sentence(study)
    if split := study.split:
        what = f"each level of {split.settings.by}" if split.settings.by else "each column"
        if split.settings.by and split.settings.each:
            what = f"each column within {what}"
        share = "divided equally among them" if split.shares > 1 else "applied to each"
        start += (
            f"We analysed {what} separately ({counted(len(split.subsets), split.noun)}), with α = "
            f"{split.settings.alpha:g} {share}, and confirmed {sum(split.confirmed.values()):,} in "
            f"all. Each was treated like {study.settings.part}, as follows. "
        )
    return start + _analysis(study)


def _analysis(study: Study) -> str:
    """The sentences on one analysis: its model, its tests and its outcome."""
    result, settings = study.result, study.settings
    terms = join_words([*study.predictors, f"{'an' if settings.intercept else 'no'} intercept"])
    shape = ""
    if shape_phrases(study.model):
        shape += f"The model had {study.model.described(study.recorded)}. "
    for sentence in remarks(study.model, study.recorded, routine=True):
        shape += f"{sentence} "
    if "model" in settings.from_data:
        shape += "The model was chosen from the same data, which the p-values do not allow for. "
    testing = result.method.describe_testing(_noise(study), settings.alpha, settings.adjust)
    if (among := result.rule.settings.get("among", 1)) > 1:
        testing += (
            f" That level was shared equally among {among:,} columns, so the adjusted p-values are "
            "for the whole table."
        )
    if any(test.by_digits for test in result.tests):
        testing += (
            " A value with more decimals than the rest of its column was singled out by them and "
            "tested given only its sign, with α split equally between the two ways of looking."
        )
    count = result.method.describe_count(study.verdicts.count(Verdict.CONFIRMED))
    return (
        f"We modelled {study.response} in {len(study.rows):,} rows with {terms} by "
        f"{result.estimator.phrase}, and flagged {result.rule.phrase}. "
        f"{shape}{testing} A confirmed row was called firm "
        f"if it stayed so under Student's t noise with {result.tails:.2g} degrees of freedom. "
        f"{count}, of which {study.firm.sum():,} firmly. Computations used plhsi {__version__}."
    )


def _noise(study: Study) -> str:
    """The words that complete "The noise was taken to be …"."""
    return NOISE_CHOICES[study.settings.noise].phrase.format(
        sigma=format_number(study.result.procedure.noise.typical, 5),
        rows=counted(len(study.settings.without_rows), "row"),
    )

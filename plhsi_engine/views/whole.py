"""What is said of the whole file, whether or not it was analysed in parts."""

from ..study import Study
from . import overview, row_advice
from .answer import wording


def headline(study: Study) -> str:
    return overview.headline(study.split) if study.split else wording.headline(study)


def warnings(study: Study) -> list[str]:
    if study.split:
        found = [study.source.remark] * bool(study.source.remark)
        found += [note.text for note in study.table.notes if note.warning]
        found += [*overview.warnings(study.split), *study.scale_warnings]
    else:
        found = study.warnings
    looked = any(subset.looked for subset in study.subsets.values())
    return found + [row_advice.summary(study)] * looked


def settings_lines(study: Study) -> dict[str, str]:
    lines = wording.settings_lines(study)
    if not (split := study.split):
        return lines
    own = {"Rows used", "Noise", "Verdicts", *["Response", "Model"] * (not split.settings.by)}
    return {name: text for name, text in lines.items() if name not in own} | {
        "Fit": study.result.estimator.title,
        "Rule": study.result.rule.title,
        "Analysed by": split.settings.by or ", ".join(split.subsets),
        "Verdicts": overview.basis(split),
    }

"""What is said of the whole file, whether or not it was analysed in subsets."""

from ..study import Study
from . import overview, row_advice
from .answer import wording


def headline(study: Study) -> str:
    return overview.headline(study.split) if study.split else wording.headline(study)


def warnings(study: Study) -> list[str]:
    """Every caution about the file, its analysis and the decisions made."""
    if study.split:
        found = [study.source.remark] if study.source.remark else []
        found += [note.text for note in study.table.notes if note.warning]
        found += [*overview.warnings(study.split), *study.scale_warnings]
    else:
        found = study.warnings
    if study.looked:
        return [*found, row_advice.summary(study)]
    return found


def settings_lines(study: Study) -> dict[str, str]:
    """Each setting in words. Of a file in subsets, only those that they all share."""
    lines = wording.settings_lines(study)
    if not (split := study.split):
        return lines
    differing = {"Rows used", "Noise", "Verdicts"}
    if split.settings.each:
        differing |= {"Response", "Model"}
    return {name: text for name, text in lines.items() if name not in differing} | {
        "Fit": study.result.estimator.title,
        "Rule": study.result.rule.title,
        "Analysed by": overview.divided_by(split),
        "Verdicts": overview.basis(split),
    }

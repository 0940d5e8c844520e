"""What is said of the whole file, be it analysed as one, in subsets or in every column."""

from ..proofreading import sentences
from ..study.every_column import AnyStudy, TableStudy
from . import overview, row_advice
from .answer import wording
from .every_column import wording as table_wording


def headline(study: AnyStudy) -> str:
    """The answer, with what was and was not checked."""
    if isinstance(study, TableStudy):
        return " ".join(table_wording.answer(study))
    return overview.headline(study.split) if study.split else wording.headline(study)


def warnings(study: AnyStudy) -> list[str]:
    """Every caution about the file, its analysis and the decisions made."""
    if isinstance(study, TableStudy):
        found = [*study.reading_warnings, *sentences.warnings(study.found)]
    elif study.split:
        found = [study.source.remark] if study.source.remark else []
        found += [note.text for note in study.table.notes if note.warning]
        found += [*overview.warnings(study.split), *study.scale_warnings]
    else:
        found = study.warnings
    if study.looked:
        return [*found, row_advice.summary(study)]
    return found


def notes(study: AnyStudy) -> list[str]:
    """What is worth knowing, but no cause for concern."""
    if isinstance(study, TableStudy):
        return [*sentences.notes(study.found), *study.notes]
    return study.notes


def settings_lines(study: AnyStudy) -> dict[str, str]:
    """Each setting in words. Of a file in subsets, only those that they all share."""
    if isinstance(study, TableStudy):
        return _proofreading_lines(study)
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


def _proofreading_lines(study: TableStudy) -> dict[str, str]:
    table, found = study.table, study.found
    return {
        "File": study.source.name,
        "Rows used": f"{len(table.frame) - len(study.left_out):,} of {table.row_count:,}",
        "Columns checked": f"{len(found.checked):,} of {len(table.kinds):,}",
        "Verdicts": sentences.basis(found),
    }

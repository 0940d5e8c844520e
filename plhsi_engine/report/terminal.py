"""The results as plain text, for a terminal."""

import re
from collections.abc import Collection, Iterator, Mapping
from functools import partial

import pandas as pd

from ..analysis.summary import aligned, text_table
from ..analysis.verdicts import Verdict
from ..common.formatting import format_p
from ..study import Study
from ..study.split import Split
from ..views import overview, records, row_advice, whole
from ..views.answer import one_sample, opinions, wording
from ..views.answer.model_wording import about_model
from ..views.answer.places import lines_of
from ..views.cleaned import wording as cleaned_wording
from ..views.sensitivity import fragility

# A label must not be able to move the cursor or change the colours.
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def results_text(
    study: Study,
    cleaned: bool,
    sweep: pd.DataFrame | None,
    second: bool = False,
    *,
    brief: bool = False,
) -> str:
    """The results as text, with the cleaned model, a sweep and second opinions if asked for.

    A `brief` table has the recorded and the expected value and one p-value, and no other figure.
    """
    if split := study.split:
        return printable(_split_text(study, split, brief))
    paragraphs = [
        f"{wording.headline(study)}\n{wording.details(study)}\n{about_model(study)}".strip(),
        one_sample.beside_grubbs(study),
        "\n".join([*_slips(study), row_advice.summary(study)]).strip(),
        _tests_table(study, brief),
        bullets([*wording.obstacles(study), *study.warnings, *study.notes]),
        "\n".join(f"{name}: {text}" for name, text in wording.settings_lines(study).items()),
    ]
    if second:
        lines = opinions.opinions_table(study).itertuples(index=False)
        each = [f"{name}: {found}. {why}. Assumes: {needs}" for name, found, why, needs in lines]
        paragraphs.append(f"{opinions.QUESTION} {opinions.disagreement(study)}\n{bullets(each)}")
    if cleaned:
        paragraphs += [
            f"{cleaned_wording.headline(study)}\n{cleaned_wording.removal(study)}",
            _table(records.as_text(*records.readable_coefficients(study))),
            bullets(cleaned_wording.findings(study)),
        ]
    if sweep is not None:
        paragraphs += [wording.FORKING, _table(fragility(study, sweep))]
    return printable("\n\n".join(filter(None, paragraphs)))


def _tests_table(study: Study, brief: bool) -> str:
    """The flagged rows' table; empty if there are none."""
    if not (tests := study.result.tests):
        return ""
    if brief:
        return _brief_table({"": study})
    lines = lines_of(study, study.result.flagged)
    return text_table(
        study.result.method, tests, study.settings.alpha, study.settings.adjust, lines
    )


def _brief_table(subsets: Mapping[str, Study], noun: str = "") -> str:
    """The flagged rows of these subsets, each under its subset's name if there is a `noun`."""
    frames = []
    for name, subset in subsets.items():
        lines, formats = records.readable_results(subset)
        formats["p-value"] = partial(format_p, plain=True)
        frames.append(records.as_text(lines, formats).assign(Subset=name))
    frame = pd.concat(frames).fillna("")
    titles = {"Subset": noun, "Label": "name", "Row": "row", "Line": "line", "Recorded": "recorded"}
    titles |= {"Expected": "expected", "p-value": "p", "Verdict": "verdict"}
    shown = {column: title for column, title in titles.items() if title and column in frame}
    return cells_text(frame[list(shown)].rename(columns=shown), (noun, "name", "verdict"))


def _slips(study: Study, most: int = 5) -> Iterator[str]:
    for position in study.with_verdict(Verdict.CONFIRMED)[:most].tolist():
        for slip in study.slips(position)[:1]:
            yield f"{study.name(position, capital=True)}: {row_advice.about_slip(slip)}"


def _split_text(study: Study, split: Split, brief: bool) -> str:
    """The overview of a file that was analysed in subsets."""
    if brief:
        names = dict.fromkeys([*split.confirmed, *split.subsets])
        table = _brief_table({name: split.subsets[name] for name in names}, split.noun)
    else:
        table = _table(records.as_text(overview.subsets_table(split), overview.FORMATS))
    paragraphs = [
        f"{overview.headline(split)}\n{overview.details(split)}",
        table,
        bullets([*whole.warnings(study), *study.notes]),
        "\n".join(f"{name}: {text}" for name, text in whole.settings_lines(study).items()),
    ]
    return "\n\n".join(filter(None, paragraphs))


def printable(text: str) -> str:
    return _CONTROL.sub(" ", text)


def bullets(lines: list[str]) -> str:
    """A list with a dash before each line."""
    return "\n".join(f"- {line}" for line in lines)


def cells_text(frame: pd.DataFrame, words: Collection[str]) -> str:
    """A table of text with each row on one line. The columns named in `words` are flush left."""
    lines = [[" ".join(cell.split()) for cell in line] for line in frame.to_numpy().tolist()]
    places = [place for place, title in enumerate(frame) if title in words]
    return aligned([[title.lower() for title in frame], *lines], places)


def _table(frame: pd.DataFrame) -> str:
    return aligned([list(frame.columns), *frame.astype(str).to_numpy().tolist()])

"""The classical tests in words, and why they differ from our verdict."""

import numpy as np
import pandas as pd

from ...analysis.second_opinions import Opinion
from ...analysis.verdicts import Verdict
from ...common.arrays import Ints
from ...common.formatting import capitalised, format_number, p_is
from ...study import Study
from .stories import story_of

QUESTION = "What do the classical tests say?"

# Why a test misses rows that we confirm, and why it adds others.
_MASKED = "several outliers can mask each other"
_REASONS = {
    "bonferroni": (_MASKED, "it asks how far out a row lies, and not for a gap before it"),
    "esd": ("outliers pull the least-squares fit that it uses", "it needs no gap before them"),
    "tukey": ("they widen as outliers pull the fit", "they mark some ordinary rows by design"),
    "rout": (
        "it has a strict Q of its own, and a cautious noise level for each curve",
        "it needs no gap before them, and has a noise level for each curve",
    ),
}


def _title(opinion: Opinion) -> str:
    """As it stands within a sentence."""
    name = opinion.name
    if opinion.key == "rout":
        return "our version of ROUT"
    return name if "'" in name else f"the {name[0].lower()}{name[1:]}"


def disagreement(study: Study) -> str:
    """One sentence, with a clause for each test that differs."""
    ours, names = study.with_verdict(Verdict.CONFIRMED), study.result.names
    made, clauses = [opinion for opinion in study.opinions if len(opinion.rows)], []
    for opinion in made:
        missed, added = np.setdiff1d(ours, opinion.outliers), np.setdiff1d(opinion.outliers, ours)
        fewer, more = _reasons(study, opinion, len(ours), added)
        omits, adds = ("omit", "add") if opinion.key == "tukey" else ("omits", "adds")
        differences = []
        if len(missed):
            differences.append(f"{omits} {names.listed(missed, 3)}, because {fewer}")
        if len(added):
            differences.append(f"{adds} {names.listed(added, 3)}, because {more}")
        if differences:
            clauses.append(f"{_title(opinion)} {', and '.join(differences)}")
    if not made:
        return "None of them can be made here: the other rows have no scatter to compare with."
    return f"{capitalised('; '.join(clauses))}." if clauses else "They agree with our verdict."


def _reasons(study: Study, opinion: Opinion, confirmed: int, added: Ints) -> tuple[str, str]:
    """Why this test would miss rows that we confirm, and why it names the `added` ones."""
    fewer, more = _REASONS[opinion.key]
    if opinion.key in ("tukey", "rout"):
        return fewer, more
    story = story_of(study)
    if confirmed == 1 or len(added):
        fewer = "it goes by least squares, and we by a robust fit"
    if np.isin(added, study.with_verdict(Verdict.NOT_TESTABLE)).any():
        more = "it tests where we found that no p-value can be trusted"
    else:
        more = story.why_added(added) or more
    return story.why_missed() or fewer, more


def opinions_table(study: Study) -> pd.DataFrame:
    """A line of text for each classical test."""
    names = study.result.names
    lines = [
        (o.name, names.listed(o.outliers, 4) or "none", _evidence(study, o), o.assumes)
        for o in study.opinions
    ]
    return pd.DataFrame(lines, columns=["Test", "Outliers", "Evidence", "Assumes"])


def _evidence(study: Study, opinion: Opinion) -> str:
    """Of the last row that it calls an outlier, or else of its farthest."""
    if not len(opinion.rows):
        return "It cannot be made: there is no scatter"
    k = max(len(opinion.outliers) - 1, 0)
    size, limit = (
        format_number(abs(values[k])) for values in (opinion.statistic, opinion.critical)
    )
    p = "" if np.isnan(opinion.log_pvalue[k]) else f", {p_is(opinion.log_pvalue[k])}"
    return f"{study.short_name(opinion.rows[k], capital=True)}: {size} against {limit}{p}"

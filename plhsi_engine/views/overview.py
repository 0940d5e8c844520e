"""A file analysed in subsets, at a glance: one answer, one plot and one table."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..analysis.summary import of_column
from ..analysis.verdicts import Verdict
from ..common.formatting import by_count, counted, format_number, format_p
from ..common.row_names import join_some
from ..study import Study
from ..study.split import Split
from .answer.coverage import not_checked
from .answer.figures import KINDS
from .answer.model_wording import about_two_groups
from .answer.places import listed, place
from .answer.wording import log_decisive, verdict_text
from .records import Formats
from .theme import CLICKABLE, MARKERS, UNFADED, axis, figure, plain, points
from .units import is_plain

if TYPE_CHECKING:
    import plotly.graph_objects as go

_MOST_POINTS = 4000
_MOST_NAMED = 30
_MOST_IN_HEADLINE = 4

# Farther rows are drawn at this many noise levels.
_REACH = 15.0

ABOUT_PLOT = (
    f"Each row's distance from its own fit, in its own noise levels, up to {_REACH:g}. "
    "Click a mark to open its group or column."
)


def headline(split: Split) -> str:
    """How many values stand out and where, which subsets fall apart, and what was not checked."""
    count, subsets = sum(split.confirmed.values()), counted(len(split.subsets), split.noun)
    checked = list(dict.fromkeys(subset.recorded for subset in split.subsets.values()))
    of = f" {of_column(checked[0])}" if len(checked) == 1 else ""
    apart, sentences = list(_in_two_groups(split)), []
    if count:
        stand, where = by_count(count, "stands", "stand"), f"{len(split.confirmed):,} of {subsets}"
        sentences.append(f"{counted(count, 'value')}{of} {stand} out, in {where}.")
    elif not apart:
        where = f"{by_count(len(split.subsets), 'the', 'any of the')} {subsets}"
        sentences.append(f"No value{of} stands out in {where}.")
    if apart:
        fall = by_count(len(apart), "falls", "fall")
        sentences.append(f"{join_some(apart, _MOST_IN_HEADLINE)} {fall} into two separate groups.")
    if len(checked) > 1:
        sentences.append(f"{join_some(checked, _MOST_IN_HEADLINE)} were checked.")
    if split.skipped:
        sentences.append(f"{counted(len(split.skipped), split.noun)} could not be analysed.")
    tried = [*checked, *(subset.column for subset in split.places.values() if subset.column)]
    sentences.append(not_checked(next(iter(split.subsets.values())), tried))
    return " ".join(sentences).strip()


def _in_two_groups(split: Split) -> dict[str, str]:
    """How the values fall apart where they do, under names such as "length in alba"."""
    found = {}
    for name, subset in split.subsets.items():
        if how := about_two_groups(subset.result.two_group_faults):
            found[name if split.settings.each else f"{subset.recorded} in {name}"] = how
    return found


def details(split: Split) -> str:
    """The confirmed rows of the first few subsets, by name."""
    named = [
        f"{listed(subset, subset.with_verdict(Verdict.CONFIRMED), 3)} in {name}"
        for name, subset in ((name, split.subsets[name]) for name in list(split.confirmed)[:4])
    ]
    if not named:
        return "Not confirmed does not mean fine."
    firm = sum(int(split.subsets[name].firm.sum()) for name in split.confirmed)
    more = "; and more" if len(split.confirmed) > 4 else ""
    return f"Confirmed: {'; '.join(named)}{more}. Firm: {f'{firm:,}' if firm else 'none'}."


def divided_by(split: Split) -> str:
    """The column of groups, the columns that are tested, or both."""
    columns = dict.fromkeys(subset.column for subset in split.places.values() if subset.column)
    return " within ".join(filter(None, [", ".join(columns), split.settings.by]))


def basis(split: Split) -> str:
    alpha, noun = split.settings.alpha, split.noun
    share = f"holds for the whole file: each {noun} is tested at {alpha / split.shares:.3g}"
    if split.settings.alpha_each:
        share = f"holds for each {noun}, so expect {alpha * len(split.subsets):.2g} false verdicts"
    return f"Each {noun} has its own fit and noise level. α = {alpha:g} {share}."


def warnings(split: Split) -> list[str]:
    """Cautions about the subsets. A model is checked only where a verdict rests on it."""
    reasons: dict[str, list[str]] = {}
    for name, why in split.skipped.items():
        reasons.setdefault(why, []).append(name)
    found = [f"Not analysed: {join_some(names)}. {why}" for why, names in reasons.items()]
    found += [
        f"{name} falls into two separate groups: {how}. Check for mixed units."
        for name, how in list(_in_two_groups(split).items())[:_MOST_IN_HEADLINE]
    ]
    blocked = [n for n, subset in split.subsets.items() if Verdict.NOT_TESTABLE in subset.verdicts]
    if blocked:
        found.append(f"A row could not be tested in {join_some(blocked)}. Open one to see why.")
    doubtful = [name for name in split.confirmed if split.subsets[name].result.faults]
    if doubtful:
        found.append(
            f"The model check fails in {join_some(doubtful)}: trust only firm verdicts there."
        )
    if lost := len({row for s in split.subsets.values() for row in s.sample.left_out.index}):
        found.append(f"In all, {counted(lost, 'row')} {by_count(lost, 'was', 'were')} left out.")
    if split.is_tiny:
        found.append(
            "Groups this small can hardly estimate their own noise, so little can be found. If it "
            f"is alike in all, pool it: make {split.settings.by} a predictor of categories."
        )
    return found


def subsets_table(split: Split) -> pd.DataFrame:
    """A line for each subset, those with outliers first. p allows for all of them."""
    lines = []
    for name, subset in split.subsets.items():
        test = next(iter(subset.row_tests.values()), None)
        log_p = log_decisive(subset, test) if test else np.nan
        about = "", "nothing flagged"
        if test:
            about = place(subset, test.position), verdict_text(subset, test)
        noise = _noise_level(subset)
        lines.append((name, len(subset.rows), noise, split.confirmed.get(name, 0), *about, log_p))
    names = [
        split.noun.capitalize(),
        "Rows",
        "Noise level",
        "Confirmed",
        "Strongest row",
        "Verdict",
        "p",
    ]
    frame = pd.DataFrame(lines, columns=names)
    return frame.sort_values(["Confirmed", "p"], ascending=[False, True], ignore_index=True)


def _noise_level(subset: Study) -> str:
    """In the response's units or, on another scale, with what it is the noise of."""
    noise = format_number(subset.result.noise.typical)
    return noise if is_plain(subset) else f"{noise} in {subset.response}"


FORMATS: Formats = {"p": format_p}


def overview_figure(split: Split) -> "go.Figure":
    """The rows of all subsets side by side, each in its subset's noise levels."""
    marks: dict[str, list[tuple[float, float, str, str]]] = {
        kind: [] for kind in ("not flagged", *KINDS)
    }
    most = max(_MOST_POINTS // len(split.subsets), 3)
    for k, (name, subset) in enumerate(split.subsets.items()):
        result = subset.result
        sizes = result.residuals / np.where(np.asarray(result.sigma) > 0, result.sigma, np.inf)
        kinds = dict(
            zip(
                result.flagged.tolist(), np.where(subset.firm, "firm", subset.verdicts), strict=True
            )
        )
        for row in {*kinds, *range(0, len(sizes), len(sizes) // most + 1)}:
            kind = str(kinds.get(row, "not flagged"))
            if kind != "firm" and kind not in result.method.marked:
                kind = "not flagged"
            hover = f"<b>{plain(name, 40)}</b><br>{plain(subset.name(row), 60)}"
            marks[kind].append((k, float(np.clip(sizes[row], -_REACH, _REACH)), hover, name))
    traces = []
    for kind, found in marks.items():
        if found:
            x, y, hover_texts, names = map(list, zip(*found, strict=True))
            small = {"size": 4} if kind == "not flagged" and len(x) > 500 else {}
            more = {"hovertext": hover_texts, "customdata": names, **UNFADED}
            traces.append(
                points(x, y, KINDS.get(kind, "Other rows"), MARKERS[kind] | small, **more)
            )
    ticks = list(enumerate(split.subsets))[:: len(split.subsets) // _MOST_NAMED + 1]
    x_title = split.noun.capitalize() if split.settings.each else split.settings.by
    x_axis = axis(plain(x_title or "", 40), range=[-0.6, len(split.subsets) - 0.4])
    x_axis |= {
        "tickvals": [k for k, _ in ticks],
        "ticktext": [plain(name, 14) for _, name in ticks],
    }
    return figure(traces, x_axis, axis("Residual ÷ noise level", zeroline=True), 380, **CLICKABLE)

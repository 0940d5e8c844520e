"""The truncation region in words and tables: why it ends where it does."""

from functools import partial
from itertools import groupby

import numpy as np
import pandas as pd

from ...analysis.results import GroupTest, SelectiveTest, Test
from ...common.formatting import counted, format_number, format_p, p_is, shortened
from ...method.intervals import IntervalSet
from ...method.path import Event, RegionEnd
from ...study import Study
from ..answer.stories import story_of
from ..answer.wording import no_pvalue, verdict_text
from .line import Moment, rows_behind, tested_row

HOW_TO_READ = (
    "As z moves, the data move along a line and are refitted. First plot: each row's residual, "
    "which bends only at breakpoints; a ring marks each crossing that ends the region, and far "
    "residuals run off the plot. Under it: how z would vary by noise alone, before and after "
    "cutting it to the green region. Last: the data at the scrubber's z. Point at a mark for its "
    "story."
)

_HAPPENS = {
    "crosses fit": "{row} crosses the fit",
    "joins basis": "the fit passes through {row} in place of {displaced}",
    "enters band": "{row} enters the band ±δ",
    "leaves band": "{row} leaves the band ±δ",
}


def title(study: Study, key: str) -> str:
    return study.cleaned.titles.get(key) or study.name(study.row_tests[key].position, capital=True)


def why_not_shown(study: Study) -> str:
    """Why the selected test is not the one on the page; empty if it is."""
    wanted, shown = study.settings.selected, study.selected
    if wanted is None or wanted == shown:
        return ""
    kind, _, number = wanted.partition(" ")
    if kind != "row" or not number.isdecimal():
        cause = f'This model has no test "{shortened(wanted, 60)}".'
    elif len(found := np.flatnonzero(study.rows.astype(str) == number)):
        name = study.name(found[0], capital=True)
        cause = f"{name} is not flagged under these settings, so it cannot be tested."
    else:
        cause = f"Row {shortened(number, 20)} is not among the rows analysed."
    if shown is None:
        return cause
    return f"{cause} This is {study.name(study.row_tests[shown].position)} instead."


def headline(study: Study, key: str, test: Test) -> str:
    if test.obstacle:
        return f"{title(study, key)} has no p-value."
    return (
        f"{title(study, key)}: selective {p_is(test.log_pvalue)}, against a naive "
        f"{format_p(test.log_naive_pvalue)}."
    )


def about_sharing(study: Study, test: Test) -> str:
    """From a row's p-value to the one that is listed for its cell. Empty unless columns share α."""
    if not isinstance(test, SelectiveTest) or test.index is None or test.obstacle:
        return ""
    if (among := study.settings.among) == 1 or study.result.method.adjustable:
        return ""
    return (
        f"Allowing for the search through {among:,} columns and their rows, "
        f"{p_is(test.log_adjusted_pvalue)} for the whole table."
    )


def explanation(study: Study, test: Test) -> str:
    """Where the truncation region lies, and how the p-value comes from it."""
    if test.obstacle:
        return no_pvalue(test)
    low, high = next((a, b) for a, b in test.region if b >= test.statistic)
    bounds = []
    if low > -np.inf:
        bounds.append(f"above {format_number(low)}")
    if high < np.inf:
        bounds.append(f"below {format_number(high)}")
    where = f"while z stays {' and '.join(bounds)}" if bounds else "for every z"
    if len(test.region) > 1:
        where += f", and on {counted(len(test.region) - 1, 'other interval')}"
    return story_of(study).about_region(test, where)


def firm_tails(test: SelectiveTest) -> float:
    """The degrees of freedom of the noise under which this test's verdict is called firm."""
    return test.tails


def tails_to_try(test: SelectiveTest) -> dict[float, str]:
    """Names by the degrees of freedom of the noise, lightest first. 0 leaves the test as it is."""
    named = {10.0: "A little heavy", 5.0: "Heavy", 1.0: "Extreme"}
    named[firm_tails(test)] = "As for a firm verdict"
    return {0.0: "Normal"} | dict(sorted(named.items(), reverse=True))


def about_tails(study: Study, test: SelectiveTest, tails: float) -> str:
    """The p-value under heavier tails, and the verdict that rests on those of `firm_tails`."""
    df, log_p = test.df_under(tails), test.log_pvalue_under(tails)
    text = (
        f"With such tails z follows a t with {df:.3g} degrees of freedom, and the same 𝒵 gives "
        f"{p_is(log_p)} before any adjustment. The verdict is {verdict_text(study, test)}."
    )
    judged = study.settings.alpha, study.settings.adjust
    if tails >= firm_tails(test) and log_p > np.log(judged[0]) and test.firm(*judged):
        text += " Other outliers end this 𝒵; the row's firmness rests on its lead over the rest."
    return text


def z_name(study: Study, test: Test) -> str:
    if isinstance(test, GroupTest):
        return "z: size of the coefficients together (χ)"
    if test.index is None:
        return "z: the estimate"
    return f"z: the row's shift, in {study.response}"


def happening(study: Study, event: Event) -> str:
    displaced = "" if event.displaced is None else study.short_name(event.displaced)
    return _HAPPENS[event.kind].format(row=study.short_name(event.row), displaced=displaced)


def reason(study: Study, test: Test, end: RegionEnd) -> str:
    """What happens just outside this end."""
    cutoff, name = test.rule.boundary, partial(study.short_name, capital=True)
    if end.leaving is not None and end.entering is not None:
        return f"{name(end.entering)} overtakes {study.short_name(end.leaving)} for the last place"
    if end.leaving is not None:
        return f"{name(end.leaving)}'s residual falls below {cutoff}"
    if end.entering is not None:
        return f"{name(end.entering)}'s residual reaches {cutoff}"
    return f"{name(rows_behind(test, end)[0])}'s residual crosses ±δ"


def end_label(study: Study, test: Test, end: RegionEnd) -> str:
    """The reason in short, for the figure."""
    rows = rows_behind(test, end)
    names = [shortened(study.short_name(row), 18 // len(rows) + 3) for row in rows]
    if len(rows) == 2:
        return f"{names[1]} passes {names[0]}"
    if end.leaving is None and end.entering is None:
        return f"{names[0]} crosses ±δ"
    return f"{names[0]} {'is flagged' if end.leaving is None else 'drops out'}"


def ends_table(study: Study, test: Test) -> pd.DataFrame:
    def number(row: int | None) -> int | None:
        return None if row is None else int(study.rows[row])

    ends = test.region_ends
    return pd.DataFrame(
        {
            "z": [end.z for end in ends],
            "End": ["lower" if end.is_low else "upper" for end in ends],
            "Just outside it": [reason(study, test, end) for end in ends],
            "Row leaving": pd.array([number(end.leaving) for end in ends], dtype="Int64"),
            "Row entering": pd.array([number(end.entering) for end in ends], dtype="Int64"),
        }
    )


def pieces_table(study: Study, test: Test) -> pd.DataFrame:
    """One line for each linear piece of the path."""
    start = 0.0 if isinstance(test, GroupTest) else -np.inf
    events = [event for event in test.path.events if event.z > start]
    kinks = {
        z: "; ".join(happening(study, event) for event in together)
        for z, together in groupby(events, key=lambda event: event.z)
    }
    lows, highs = [start, *kinks], [*kinks, np.inf]
    frame = pd.DataFrame({"From z": lows, "To z": highs})
    frame["In 𝒵"] = [_share(test.region, *piece) for piece in zip(lows, highs, strict=True)]
    frame["At its upper end"] = [*kinks.values(), ""]
    if (row := tested_row(test)) is not None:
        heights = test.path.residuals(list(kinks), row)[:, 0]
        frame["The tested row's residual there"] = np.append(heights, np.nan)
    return frame


def _share(region: IntervalSet, low: float, high: float) -> str:
    piece = IntervalSet([(low, high)])
    common = region & piece
    return "yes" if common == piece else "partly" if len(common) else "no"


def some_rows(study: Study, rows: np.ndarray) -> str:
    """The first of these rows by name, and a count of the others."""
    more = f" and {len(rows) - 1:,} more" if len(rows) > 1 else ""
    return study.short_name(rows[0])[:24] + more


def moment_text(study: Study, test: Test, moment: Moment) -> str:
    some = partial(some_rows, study)
    z = f"z = {format_number(moment.z, 5)}"
    if moment.end:
        return f"{z}, an end of 𝒵. {reason(study, test, moment.end)}"
    where = f"{z}, {'inside' if moment.inside else 'outside'} 𝒵"
    if moment.events:
        k, count = test.path.breakpoints.searchsorted(moment.z) + 1, len(test.path.breakpoints)
        what = "; ".join(happening(study, event) for event in moment.events[:3])
        return f"{where}. Breakpoint {k:,} of {count:,}: {what}"
    changes = [f"{some(moment.leaving)} no longer flagged"] if len(moment.leaving) else []
    changes += [f"{some(moment.entering)} now flagged"] if len(moment.entering) else []
    return f"{where}: {'; '.join(changes) or 'the same rows are flagged'}"


def refit_summary(checked: pd.DataFrame) -> str:
    counts = checked["outcome"].value_counts()
    text = (
        f"A separate solver refitted the data at {len(checked)} values of z. It agrees with 𝒵 at "
        f"{counts.get('agrees', 0)} and disagrees at {counts.get('disagrees', 0)}."
    )
    if other := counts.get("other optimum", 0):
        return f"{text} At {other} the fit is not unique, and it found another of the same loss."
    return f"{text} Its residuals differ from the path's by at most {checked['gap'].max():.1e}."


def signs_summary(test: Test, signs: Test) -> str:
    if signs.obstacle:
        return no_pvalue(signs)
    return (
        f"Conditioning on signs too (HL-SI) keeps only {signs.region} and gives "
        f"{p_is(signs.log_pvalue)}. All of 𝒵 gives {p_is(test.log_pvalue)}."
    )

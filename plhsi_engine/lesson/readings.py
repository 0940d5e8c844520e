"""Each step's picture as it now stands, in a sentence or two with its numbers."""

import numpy as np

from ..common.formatting import counted, format_p
from ..simulation import Rate
from .bonferroni import Hurdles
from .fits import Lifted, Placed
from .limits import Retried, Scaled
from .line import OTHER, TESTED, Line
from .power import Powers
from .sample import ALPHA, SIGMA
from .selection import Picked
from .truncation import Cut, Inverted


def lifted(view: Lifted) -> str:
    lift = view.now.position
    if not lift:
        return "The row is in its own place, and the three fits nearly agree."
    squares, lad, huber = (abs(view.drift(fit)) for fit in ("Least squares", "LAD", "Huber"))
    return (
        f"The row has moved {'up' if lift > 0 else 'down'} by {abs(lift):g}. There, least squares "
        f"has followed it by **{squares:.2f}**, Huber by **{huber:.2f}** and LAD by **{lad:.2f}**."
    )


def picked(view: Picked) -> str:
    extreme = view.extreme
    return (
        f"The latest naive p-value is {format_p(np.log(extreme.values[-1]))}. So far the most "
        f"extreme row has p < 0.05 in **{_share(extreme.small)}**, and a row named in advance in "
        f"**{_share(view.in_advance.small)}**."
    )


def hurdles(view: Hurdles) -> str:
    naive, bonferroni = (view.passing(view.noise, m).value for m in ("naive", "bonferroni"))
    before, after = (view.passing(view.outliers, m).value for m in ("naive", "bonferroni"))
    by_chance = " (at most 5% in the long run)" if bonferroni > ALPHA else ""
    return (
        f"Bonferroni multiplies by {view.sets:,}. False alarms fall from {naive:.1%} to "
        f"**{bonferroni:.1%}**{by_chance}, and the real outliers found from {before:.1%} to "
        f"**{after:.1%}**."
    )


def line(view: Line) -> str:
    now = view.now
    at = f"At z = {_number(now.z)}"
    if now.inside:
        return f"{at} the same two rows are flagged, so z is **inside\u00a0𝒵**."
    names = {TESTED: "the ringed row", OTHER: "the leftmost row"}
    lost = " and ".join(name for row, name in names.items() if not now.flagged[row])
    return f"{at} {lost} is no longer flagged, so z is **outside\u00a0𝒵**."


def cut(view: Cut) -> str:
    test = view.test
    return (
        f"At z = {_number(test.statistic)} the naive p-value is {format_p(test.log_naive_pvalue)} "
        f"and the selective one is **{format_p(test.log_pvalue)}**. On step 2's pure noise, "
        f"{view.naive.small.value:.0%} of the naive p-values are below 0.05, and "
        f"**{view.selective.small.value:.1%}** of the selective ones."
    )


def inverted(view: Inverted) -> str:
    at = f"At z = {_number(view.z)}"
    if view.test is None:
        return f"{at}, **outside\u00a0𝒵**, this row is not flagged, so it has no interval."
    (low, high), (left, right) = view.test.confidence_interval(), view.test.naive_interval()
    return (
        f"{at} the selective interval runs from **{_number(low)} to {_number(high)}**. It is "
        f"{(high - low) / (right - left):.1f} times as long as the naive one, {_number(left)} to "
        f"{_number(right)}."
    )


def powers(view: Powers) -> str:
    selective, signs, rounded = map(view.power, ("selective", "signs", "rounded"))
    lead = f"A true shift of {view.shift:g} is found" if view.shift else "A false alarm is raised"
    return (
        f"{lead} **{selective:.0%}** of the time with only the flagged rows held fixed, "
        f"**{signs:.0%}** with the signs too, and **{rounded:.0%}** with the whole number too."
    )


def scaled(view: Scaled) -> str:
    sigma = (
        f"With the true σ of {SIGMA:g}"
        if view.source == "known"
        else f"The estimate of σ is typically {view.typical:.2f}, where the truth is {SIGMA:g}. "
        "With it"
    )
    return (
        f"{sigma}, **{_share(view.pvalues.small)}** selective p-values on pure noise are below "
        "0.05. The aim is 5%."
    )


def placed(view: Placed) -> str:
    now = view.now
    own = bool(now.flagged[now.row])
    others = int(now.flagged.sum()) - own
    wronged = f" {counted(others, 'sound row')} {'is' if others == 1 else 'are'} flagged."
    return (
        f"The row lies {view.error:.1f} below the true line, and {abs(now.residual('Huber')):.1f} "
        f"below Huber's fit, so it is **{'flagged' if own else 'not flagged'}**."
        f"{wronged if others else ''}"
    )


def retried(view: Retried) -> str:
    if view.tries == 1:
        return (
            f"With K = 1 fixed in advance, **{_share(view.by(1))}** data sets give a false alarm."
        )
    return (
        f"K = {view.tries} alone gives a false alarm in {_share(view.alone(view.tries))} data "
        f"sets. The best of {view.tries} tries gives one in **{_share(view.by(view.tries))}**."
    )


def unmarked(reading: str) -> str:
    """Without its bold marks, for where Markdown is not read."""
    return reading.replace("*", "")


def _share(rate: Rate) -> str:
    share = f"{rate.hits:,} of {rate.trials:,}"
    return share if rate.trials in (1, 100) else f"{share} ({rate.value:.0%})"


def _number(value: float) -> str:
    return f"{round(value, 1) + 0.0:.1f}".replace("-", "−")

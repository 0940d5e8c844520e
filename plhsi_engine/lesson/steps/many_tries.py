"""Step 7c: selective tests of pure noise, with many tries."""

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Mask
from ...simulation import Rate
from ...views import theme
from ...views.theme import LINES, curve, points
from ..controls import Slider
from ..panels import FALSE_ALARM, LEVEL, UNLISTED, axis, bars, panel
from ..samples import ALPHA, FEW_SETS, once, pure_noise
from ..step import Answer, Panels, Question, Step, Text, share

TRIES = Slider("Try every number of flagged rows up to (K)", 1, 6, 1, 1)


@dataclass(frozen=True, eq=False)
class Retried:
    """`alarms[set, try]` says whether some flagged row has a Holm-adjusted p-value below α."""

    tries: int
    alarms: Mask

    def alone(self, k: int) -> Rate:
        return Rate(int(self.alarms[:, k - 1].sum()), len(self.alarms))

    def by(self, k: int) -> Rate:
        return Rate(int(self.alarms[:, :k].any(axis=1).sum()), len(self.alarms))


def retried(tries: int) -> Retried:
    return Retried(tries, _alarms())


@once
def _alarms() -> Mask:
    def alarm(number: int, k: int) -> bool:
        return any(test.holm_pvalue < ALPHA for test in pure_noise(number).analysis(k).tests)

    return np.array([[alarm(set_, int(k)) for k in TRIES.positions] for set_ in range(FEW_SETS)])


def _reading(view: Retried) -> str:
    if view.tries == 1:
        return f"With K = 1 fixed in advance, **{share(view.by(1))}** data sets give a false alarm."
    return (
        f"K = {view.tries} alone gives a false alarm in {share(view.alone(view.tries))} data "
        f"sets. The best of {view.tries} tries gives one in **{share(view.by(view.tries))}**."
    )


def _panels(view: Retried) -> Panels:
    tried, sets = np.arange(1, view.tries + 1), len(view.alarms)
    which, k = np.nonzero(view.alarms[:, : view.tries])
    alarms = [
        bars(tried, np.full(view.tries, sets + 1.0), 0.8, "Tried", theme.UNFLAGGED, **UNLISTED)
        | {"opacity": 0.2, "hoverinfo": "skip"},
        points(k + 1, which + 1, "False alarm", FALSE_ALARM),
    ]
    best = {"mode": "lines+markers", "marker": {"symbol": "square", "size": 10}}
    alone = [view.alone(int(k)).value for k in tried]
    so_far = [view.by(int(k)).value for k in tried]
    rates = [
        bars(tried, np.array(alone), 0.6, "This K alone", theme.SELECTIVE),
        curve(tried, so_far, "Best K so far", LINES["naive"], **best),
        curve([0, TRIES.high + 1], [ALPHA] * 2, "Promised: 5%", LEVEL),
    ]
    x = axis("Rows flagged (K)", 0.5, TRIES.high + 0.5, dtick=1)
    number = axis("Data set of pure noise, by number", 0, sets + 1)
    top = 1.2 * view.by(int(TRIES.high)).value
    rate = axis("Data sets with a false alarm", 0, top, tickformat=".0%")
    return (
        panel("Where the false alarms fall", alarms, x, number),
        panel("How they add up", rates, x, rate),
    )


TEXT = Text(
    "Retrying",
    "Moving the sliders until something is significant breaks it again.",
    "The selective p-value allows for the rule's choice of rows. It cannot allow for your "
    "choice of rule. Any one setting raises a false alarm in at most 5% of data sets, in the "
    "long run. But other settings add alarms in other data sets, so whoever tries several "
    "and reports the best is picking extremes once more. Choose the settings before you look.",
    "Try more values of K on the same pure noise.",
    r"""
Let $A_K$ be the event that, with $K$ rows flagged, some row has a Holm-adjusted selective p-value
below $\alpha$. Holm's adjustment allows for testing $K$ rows at once, so on pure noise
$P(A_K) \le \alpha$ for each $K$ fixed in advance. For the best of $m$ settings, all that can be
promised is

$$
P(A_1 \text{ or } \dots \text{ or } A_m) \le m\,\alpha.
$$

The same goes for the threshold $\xi$, Huber's $\delta$, the noise level and the predictors. If you
must try $m$ settings, test each at $\alpha / m$, or report them all, as the Sensitivity page does.
""",
)

QUESTION = Question(
    "You try six values of K, and one gives p = 0.03. What may you report?",
    Answer(
        "That one, since selective p-values are exact.",
        "They are exact for a K chosen in advance. This K was chosen for its p-value.",
    ),
    Answer(
        "All six results, and that you tried six.",
        "Readers can then allow for the search. To pass at 0.05 ÷ 6, p must be below 0.0083.",
        right=True,
    ),
    Answer(
        "That one, if Holm's adjustment was on.",
        "Holm allows for the rows tested under one setting, not for the settings tried. The "
        "picture already uses it.",
    ),
)

STEP = Step("7c", TRIES, retried, _reading, _panels, TEXT, QUESTION)

"""Step 6: the exact power, on step 4's line, of tests that hold more and more fixed.

What a test holds fixed cuts 𝒵 into cells, and it compares z with the values in its own cell only.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...common.arrays import Floats
from ...method.distributions.normal import Support
from ...method.intervals import IntervalSet
from ...views import theme
from ...views.region.density import Curve
from ...views.theme import LINES, curve, faded, joined, points
from ..controls import Slider
from ..panels import UNLISTED, axis, panel
from ..samples import ALPHA, WINDOW, observed, once
from ..step import Answer, Panels, Question, Step, Text

TRUE_SHIFT = Slider("The ringed row's true shift (μ)", 0.0, 7.0, 0.25, 4.0)

# z falls farther out than this with a chance below 10⁻¹², whatever the slider says.
_REACH = 16.0
_HALVINGS = 50

_DOTTED = {"color": theme.INK, "width": 2.5, "dash": "dot"}
_TESTS = {
    "selective": ("Flagged rows", "all of 𝒵", LINES["selective"]),
    "signs": ("Signs too", "its own piece", LINES["signs"]),
    "rounded": ("Whole number too", "its own slice", _DOTTED),
}


@dataclass(frozen=True, eq=False)
class Conditioned:
    """`rejecting` is where p < α. `power` has its chance, given 𝒵, for each true shift."""

    cells: list[IntervalSet]
    rejecting: IntervalSet
    power: Floats


@dataclass(frozen=True, eq=False)
class Powers:
    """`bell` shows where z tends to fall under the true shift, with a peak of 1."""

    shift: float
    tests: dict[str, Conditioned]
    bell: Curve

    def power(self, name: str) -> float:
        return float(self.tests[name].power[TRUE_SHIFT.index(self.shift)])


def powers(shift: float) -> Powers:
    z = np.linspace(WINDOW.low, WINDOW.high + 3, 191)
    bell = np.exp(-(((z - shift) / observed().std_error) ** 2) / 2)
    return Powers(shift, _tests(), (z, bell))


@once
def _tests() -> dict[str, Conditioned]:
    breakpoints, halves = observed().path.breakpoints, np.arange(0.5 - _REACH, _REACH)
    cuts = {"selective": [], "signs": [*breakpoints], "rounded": [*breakpoints, *halves]}
    return {name: _conditioned(at) for name, at in cuts.items()}


def _conditioned(cuts: list[float]) -> Conditioned:
    se, region = observed().std_error, observed().region
    edges = np.unique(np.clip([-_REACH, *cuts, _REACH], -_REACH, _REACH))
    cells = [cell for pair in pairwise(edges) if len(cell := region & IntervalSet([pair]))]
    support = Support.of([np.array(list(cell)) / se for cell in cells])
    lower, upper = _quantiles(support, ALPHA / 2), _quantiles(support, 1 - ALPHA / 2)

    far, means = np.array(np.inf), np.array(TRUE_SHIFT.positions)[:, None] / se
    below, above, whole = (
        np.exp(support.log_mass(start, stop, means)).sum(axis=1)
        for start, stop in ((-far, lower), (upper, far), (-far, far))
    )
    rejecting = IntervalSet(
        piece
        for cell, low, high in zip(cells, se * lower, se * upper, strict=True)
        for piece in cell & IntervalSet([(-np.inf, low), (high, np.inf)])
    )
    return Conditioned(cells, rejecting, (below + above) / whole)


def _quantiles(support: Support, share: float) -> Floats:
    """Of each cell, when the true shift is 0."""
    far, no_shift = np.array(np.inf), np.array(0.0)
    wanted = support.log_mass(-far, far, no_shift) + np.log(share)
    low, high = support.low.min(axis=1), support.high.max(axis=1)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        short = support.log_mass(-far, middle, no_shift) < wanted
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return middle


def _reading(view: Powers) -> str:
    selective, signs, rounded = map(view.power, ("selective", "signs", "rounded"))
    lead = f"A true shift of {view.shift:g} is found" if view.shift else "A false alarm is raised"
    return (
        f"{lead} **{selective:.0%}** of the time with only the flagged rows held fixed, "
        f"**{signs:.0%}** with the signs too, and **{rounded:.0%}** with the whole number too."
    )


def _panels(view: Powers) -> Panels:
    z, bell = view.bell
    seen = IntervalSet([(z[0], z[-1])])
    hump = {"fill": "toself", "fillcolor": faded(theme.TESTED, 0.2)}
    outline = np.r_[z[0], z, z[-1]], 3.2 + 0.9 * np.r_[0, bell, 0]
    strips = [curve(*outline, "Where z tends to fall", {"color": theme.TESTED}, **hump)]
    curves, notes = [], []
    for height, (key, test) in zip((2.2, 1.2, 0.2), view.tests.items(), strict=True):
        name, rivals, line = _TESTS[key]
        cells = [piece for cell in test.cells for piece in cell & seen]
        first = {"showlegend": key == "selective"}
        green = {"fill": "toself", "fillcolor": faded(theme.REGION, 0.2)} | first
        solid = {"fill": "toself", "fillcolor": line["color"]} | UNLISTED
        now = {"color": line["color"], "size": 13}
        edge = {"color": theme.REGION, "width": 1}
        strips += [
            curve(*_boxes(cells, height), "Pieces of 𝒵", edge, **green),
            curve(*_boxes([*test.rejecting & seen], height), name, {"width": 0}, **solid),
        ]
        curves += [
            curve(TRUE_SHIFT.positions, test.power, name, line),
            points([view.shift], [view.power(key)], name, now, **UNLISTED),
        ]
        place = {"x": z[0], "y": height + 0.45, "xanchor": "left", "yanchor": "bottom"}
        label = f"<b>{name}:</b> z against {rivals}"
        notes.append(place | {"text": label, "showarrow": False, "font": {"size": 14}})
    estimate = axis("Estimated shift (z)", z[0], z[-1], dtick=2)
    held = axis("What is held fixed", 0, 4.2, showticklabels=False, showgrid=False)
    shift = axis("True shift (μ)", -0.2, TRUE_SHIFT.high + 0.2)
    power = axis("Power", 0, 1.03, tickformat=".0%")
    return (
        panel("Solid: the z that give p < 0.05", strips, estimate, held, annotations=notes),
        panel("How often each test rejects", curves, shift, power),
    )


def _boxes(pieces: list[tuple[float, float]], floor: float) -> Curve:
    heights = floor + 0.45 * np.array([0, 1, 1, 0, 0])
    return joined([([low, low, high, high, low], heights) for low, high in pieces])


TEXT = Text(
    "Power",
    "Holding more fixed than needed costs power.",
    "We compared z with all of 𝒵. An older test, HL-SI, also holds fixed on which side of "
    "the fit each far row lies, and so compares z with one piece of 𝒵 only. We could go "
    "further and hold fixed z's nearest whole number. All three tests are honest. But what "
    "is held fixed no longer counts as evidence, so **power**, the chance of finding a real "
    "shift, falls.",
    "Set the true shift to 0, then raise it.",
    r"""
Conditioning on more cuts $\mathcal Z$ into cells $C_1, C_2, \dots$, and the normal is truncated to
the cell that holds $z$. Each cell has its own set $R_j$ on which $p < \alpha$, with a share
$\alpha$ of the cell's probability when $\mu = 0$. So every such test has a false positive rate of
exactly $\alpha$, and its power is

$$
\frac{\sum_j P(Z \in R_j)}{P(Z \in \mathcal Z)}, \qquad Z \sim N(\mu, s^2).
$$

The curves are this formula on step 4's line, with no simulation. "Signs" says for each row
whether it lies above, within or below Huber's band $\pm\delta$. With $\delta = \xi$ that is the
selection event of the Huberized lasso, hence the name HL-SI. Tracing the whole line, PLH-SI, is
what makes the first test possible. The Paper page compares the two on simulated data.
""",
)

QUESTION = Question(
    "A test holds more fixed than the flagged rows. What happens to its false positive rate?",
    Answer(
        "It rises above 5%.",
        "The test is honest within each cell, and so over all of them. Set the shift to 0.",
    ),
    Answer(
        "It stays at 5%.",
        "All three curves start at 5%. The price is paid in power alone.",
        right=True,
    ),
    Answer(
        "It falls, which makes up for the lost power.",
        "Nothing is gained in return: with a true shift of 0, all three reject 5% of the time.",
    ),
)

STEP = Step("6", TRUE_SHIFT, powers, _reading, _panels, TEXT, QUESTION)

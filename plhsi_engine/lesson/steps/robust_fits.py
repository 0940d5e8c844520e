"""Step 1: what three fits do as one row moves up and down."""

import numpy as np

from ...common.arrays import Floats
from ...views import theme
from ...views.theme import Spec, curve, points
from ..controls import Film, Slider
from ..panels import axis, filmed, panel, track
from ..samples import HUBER, RULE, X, once, response
from ..step import Answer, Panels, Question, Step, Text
from ..three_fits import FITS, STROKES, Fitted, data_traces, fit_all

LIFT = Slider("Move the ringed row up or down by", -8.0, 8.0, 0.25, 6.0)
LIFTED_ROW = 10

_DOT = {"color": theme.TESTED, "size": 12}


class Lifted(Film[Fitted]):
    def drift(self, fit: str) -> float:
        """How far the fit has moved at the ringed row, from where it lies with the slider at 0."""
        rest = self.moments[LIFT.index(0)]
        return float((self.now.fitted(fit) - rest.fitted(fit))[rest.row])


def lifted(position: float) -> Lifted:
    return Lifted(_lifts(), LIFT.index(position))


def loss(fit: str, residuals: Floats | float) -> Floats:
    size = np.abs(np.asarray(residuals))
    if fit == "LAD":
        return size
    squared = np.minimum(size, HUBER.delta) if fit == "Huber" else size
    return squared * (size - squared / 2)


@once
def _lifts() -> tuple[Fitted, ...]:
    is_lifted = np.arange(len(X)) == LIFTED_ROW
    return tuple(fit_all(at, X, response() + at * is_lifted, LIFTED_ROW) for at in LIFT.positions)


def _reading(view: Lifted) -> str:
    lift = view.now.position
    if not lift:
        return "The row is where it belongs, and the three fits nearly agree."
    squares, lad, huber = (abs(view.drift(fit)) for fit in ("Least squares", "LAD", "Huber"))
    return (
        f"The row has moved {'up' if lift > 0 else 'down'} by {abs(lift):g}. There, least squares "
        f"has followed it by **{squares:.2f}**, Huber by **{huber:.2f}** and LAD by **{lad:.2f}**."
    )


def _panels(view: Lifted) -> Panels:
    def paid(moment: Fitted) -> list[Spec]:
        at = [moment.residual(fit) for fit in FITS]
        charges = [float(loss(fit, r)) for fit, r in zip(FITS, at, strict=True)]
        return [points(at, charges, "The ringed row's loss", _DOT)]

    groove, grip = track(LIFT, "y", X[LIFTED_ROW], response()[LIFTED_ROW])
    data, data_film = filmed([groove], view, data_traces, _reading, grip)
    reach = LIFT.high + 1
    r = np.linspace(-reach, reach, 221)
    curves = [curve(r, loss(fit, r), fit, STROKES[fit]) for fit in FITS]
    losses, loss_film = filmed(curves, view, paid)
    x, y = axis("Predictor (x)", 0, 13), axis("Response (y)", -2, 16.5)
    residual, charge = axis("Residual (r)", -reach, reach), axis("Loss (ρ)", -0.5, 21)
    return (
        panel("The data and three fits", data, x, y, **data_film),
        panel("What each fit charges", losses, residual, charge, **loss_film),
    )


TEXT = Text(
    "Fits",
    "A robust fit does not follow one wild row.",
    "A row's **residual** is how far it lies above or below the fitted line. Least squares "
    "charges the square of each residual, so one wild row is worth bending the whole line "
    "for. **LAD** (least absolute deviations) charges only its size, and so does "
    "**Huber** once it is large. The wild row then keeps a large residual, and we can **flag** it.",
    "Drag the ringed row up and down, as far as it goes. The slider moves it too.",
    rf"""
Each fit chooses the coefficients $\beta$ that minimise $\sum_i \rho(r_i)$, where
$r_i = y_i - x_i^\top\beta$ is the residual of row $i$ and $\rho$ is the loss.

- **Least squares:** $\rho(r) = r^2/2$. A row's pull on the line, $\rho'(r) = r$, has no limit.
- **LAD,** least absolute deviations: $\rho(r) = \lvert r\rvert$. The pull is $\pm 1$.
- **Huber:** $\rho(r) = r^2/2$ within $\pm\delta$, and $\delta\lvert r\rvert - \delta^2/2$ beyond.
  The pull is at most $\delta$.

Here $\delta = {HUBER.delta:g}$. A row is flagged when its residual from Huber's fit is at least
the threshold $\xi = {RULE.xi:g}$ in size.
""",
)

QUESTION = Question(
    "A row lies 4 above the line, and you move it to 8 above. What does the LAD line do?",
    Answer(
        "It moves twice as far as before.",
        "That is least squares, where a row's pull grows with its residual.",
    ),
    Answer(
        "It stays where it is.",
        "LAD heeds only which side of the line a row is on, and that has not changed.",
        right=True,
    ),
    Answer(
        "It moves away from the row.",
        "No row repels a fit. Under LAD its pull just stops growing. Try 4, then 8.",
    ),
)

STEP = Step("1", LIFT, lifted, _reading, _panels, TEXT, QUESTION)

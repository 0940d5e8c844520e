"""What each step says before anything is touched. All of it is Markdown."""

from dataclasses import dataclass

from .bonferroni import OUTLIER_SETS
from .draws import MODEL, SETS, SHIFT
from .limits import FEW_SETS, FLAGGED_ROWS
from .line import SLIDE
from .sample import HUBER, RULE


@dataclass(frozen=True)
class Text:
    """`name` is the step's short title in the row of steps."""

    name: str
    idea: str
    paragraph: str
    task: str
    mathematics: str


TEXTS = {
    "1": Text(
        "Fits",
        "A robust fit does not follow one wild row.",
        "A row's **residual** is how far it lies above or below the fitted line. Least squares "
        "charges the square of each residual, so one wild row is worth bending the whole line "
        "for. **LAD** (least absolute deviations) charges only its size, and so does "
        "**Huber** once it is large. The wild row "
        "then keeps a large residual, and we can **flag** it.",
        "Drag the row as far as it goes, up and then down.",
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
    ),
    "2": Text(
        "Picking",
        "Pick the most extreme row, and its p-value misleads.",
        f"Each data set here has {MODEL.n} rows of pure noise around a line: there is no outlier "
        "to find. An honest p-value is then equally likely to fall anywhere from 0 to 1, and is "
        "below 0.05 one time in twenty. But we flag the row farthest from the fit, and then test "
        "it as if we had named it in advance. That is the **naive** p-value.",
        "Draw a few data sets one by one, then hundreds.",
        rf"""
The data are $y_i = \beta_0 + \beta_1 x_i + \varepsilon_i$, with independent normal noise of known
standard deviation $\sigma = 1$. The statistic for a row is its response less what least squares
on the other rows predicts for it. That is a weighted sum $z = \eta^\top y$, with standard error
$s = \sigma\lVert\eta\rVert$, and

$$
p_\text{{naive}} = 2\,\Phi(-\lvert z\rvert / s),
$$

where $\Phi$ is the standard normal distribution function. This is uniform if $\eta$ is fixed
before $y$ is seen. Here $y$ chose the row, and so chose $\eta$. The smallest of {MODEL.n}
independent honest p-values is below 0.05 with a chance of
$1 - 0.95^{{{MODEL.n}}} = {1 - 0.95**MODEL.n:.2f}$, which is roughly what happens.
""",
    ),
    "3": Text(
        "Bonferroni",
        "Bonferroni stops the false alarms, and loses real outliers.",
        "**Bonferroni's** remedy multiplies the naive p-value by the number of sets of rows that "
        "could have been flagged. To count as an outlier, a row must then clear a hurdle much "
        "farther out. Noise seldom gets that far. But the number of sets soars as more rows are "
        "flagged, and soon most real outliers fall short too.",
        "Flag more rows. Watch Bonferroni's hurdle.",
        rf"""
Among $n$ rows there are $\binom{{n}}{{K}}$ ways to flag $K$, so

$$
p_\text{{Bonferroni}} = \min\left\{{1,\ \binom{{n}}{{K}}\, p_\text{{naive}}\right\}}.
$$

The chance that at least one of several events happens is at most the sum of their chances. So
the false positive rate is at most the significance level $\alpha = 0.05$, whichever set the data
pick. The bound is nearly tight for $K = 1$, and very loose beyond.

On the left, one flagged row is tested in each of step 2's {SETS} data sets. On the right, one row
in each of {OUTLIER_SETS} further sets is shifted by ${SHIFT:g}\sigma$, and is tested if it is
flagged. The share of those tests that succeed is the **power**.
""",
    ),
    "4": Text(
        "Region",
        "Only some values of z would have led to this test.",
        "In the observed data two rows are flagged, and we test the ringed one. Its **estimated "
        f"shift** is how far it lies from a line through the unflagged rows: z = {SLIDE.start:g}. "
        "Now imagine other values of z, with all else held fixed. The data move, the residuals "
        "bend at **breakpoints**, and flags come and go. The values that flag the same two rows "
        "form the **truncation region** 𝒵.",
        "Slide z to the far left. Find the three ends of 𝒵.",
        rf"""
Split the responses into the statistic $z = \eta^\top y$ and a remainder $a$ that is independent of
it. With $a$ held fixed, the data can only move along a line:

$$
y(z) = a + b\,z, \qquad b = \frac{{\eta}}{{\eta^\top\eta}}.
$$

The fit to $y(z)$ is linear in $z$ until some residual crosses a kink of the loss, here
$\pm\delta = \pm{HUBER.delta:g}$. That is a breakpoint. The residuals $r(z)$ can therefore be traced
exactly, from one breakpoint to the next, with no grid. Writing $\mathcal O(y)$ for the rows with
$\lvert r_i\rvert \ge \xi = {RULE.xi:g}$,

$$
\mathcal Z = \{{z : \mathcal O(y(z)) = \mathcal O(y_\text{{observed}})\}}.
$$

It is a union of intervals. Here one more lies far to the left of the picture.
""",
    ),
    "5a": Text(
        "Cut",
        "Cut the normal curve to 𝒵, and the p-value is honest again.",
        "By noise alone, z would follow the dashed normal curve. But we make this test only when "
        "z lands in 𝒵, so the fair comparison is with those values alone. Cut away the rest, and "
        "rescale what is left to an area of 1. This is called **conditioning** on the selection. "
        "The tail beyond z, doubled, is the **selective** p-value.",
        "Raise z until the selective p-value is below 0.05.",
        r"""
If the row's true shift is $\mu$, then given the flagged rows and the remainder $a$, the statistic
is normal with mean $\mu$ and standard error $s$, truncated to $\mathcal Z$. Its distribution
function is

$$
F_\mu(z) = \frac{P(Z \le z \text{ and } Z \in \mathcal Z)}{P(Z \in \mathcal Z)},
\qquad Z \sim N(\mu, s^2).
$$

A continuous variable put into its own distribution function is uniform. So when $\mu = 0$,

$$
p_\text{selective} = 2 \min\{F_0(z),\ 1 - F_0(z)\}
$$

is uniform for every $a$ and every flagged set, and therefore over all data sets too. The
histogram checks this: each of its data sets has a region of its own.
""",
    ),
    "5b": Text(
        "Interval",
        "Turn the test round for an interval, which can be very long.",
        "We can test any true shift, not only 0. Those that are not rejected form the 95% "
        "**selective interval**. Now let z sit just inside an end of 𝒵, with a wide gap beyond "
        "it. A true shift far out in that gap would push z against this very end, so the test "
        "cannot rule it out. The interval is long because the data say little.",
        "Slide z to the far left, just inside 𝒵.",
        r"""
$F_\mu(z)$ falls as $\mu$ rises, so the shifts that are not rejected form an interval:

$$
\{\mu : \alpha/2 \le F_\mu(z) \le 1 - \alpha/2\}, \qquad \alpha = 0.05.
$$

It holds the true shift in 95% of the data sets that flag these rows. The naive interval,
$z \pm 1.96\,s$, makes no such promise.

If $z$ lies a short distance $d$ inside an end of $\mathcal Z$ with nothing beyond it, the limit on
that side is about $s^2 \ln(2/\alpha) / d$ away, which grows without bound as $d$ shrinks. Another
piece of $\mathcal Z$ beyond the gap stops it near the middle of the gap. That is why the interval
stays short at the two inner ends here.
""",
    ),
    "6": Text(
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
    ),
    "7a": Text(
        "Noise",
        "The guarantee needs the true noise level.",
        "So far we knew the **noise level** σ, the typical distance of an ordinary row from the "
        "line. It is tempting to estimate it from the unflagged rows. But those were kept for "
        "lying close to the fit, so σ comes out too small and the flagged rows look wilder than "
        "they are. Leaving out only wild rows does far better, though it is not exact.",
        "Take σ from the unflagged rows, then from all but wild rows.",
        rf"""
The region $\mathcal Z$ does not depend on $\sigma$, but the standard error
$s = \sigma\lVert\eta\rVert$ does, and far tails are very sensitive to it. The theory takes $\sigma$
as fixed before the data are seen.

Each of {FEW_SETS} sets of pure noise has its {FLAGGED_ROWS} largest residuals flagged and tested.

- **Unflagged rows:** $\hat\sigma^2$ is the mean squared residual of least squares on the other
  {MODEL.n - FLAGGED_ROWS} rows.
- **All but wild rows:** least squares on the rows within five robust standard deviations of the
  LAD fit, with the usual correction for degrees of freedom. It does not depend on what is
  flagged. The Analyze page uses it when $\sigma$ is not given, and calls the p-values approximate.
""",
    ),
    "7b": Text(
        "Leverage",
        "A row far out in x can capture even a robust fit.",
        "LAD and Huber limit how hard a row can pull, but not how long its lever is. A row with "
        "an unusual predictor value is a **leverage point**. Far enough out, it swings the line "
        "round to itself. Its residual is then small, so it is never flagged and never tested, "
        "while sound rows are flagged in its place.",
        "Drag the row to the right until it loses its flag.",
        r"""
At the fit, the rows' pulls balance:

$$
\sum_i \rho'(r_i)\, x_i = 0.
$$

A robust loss bounds $\rho'$, but the pull is multiplied by $x_i$, which has no bound. Once one
row's distance from the others in $x$ rivals the sum of their distances from their own centre,
they can no longer balance it.

A selective p-value speaks only of rows that were flagged, and takes the unflagged rows to follow
the model. The Analyze page looks for such rows with a trimmed fit, and warns of them. Its example
"Star cluster CYG OB1" is a real case.
""",
    ),
    "7c": Text(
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
    ),
}

"""What the paper says of its experiments, each claim checked case by case against a run."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean

from ..method.rules import Threshold, TopK
from ..simulation.rates import Rate, Summary
from ..simulation.scenario import Method
from .experiments import FALSE_POSITIVES, LASSO, TRUE_POSITIVES, Figure, scenarios
from .real_data import AGREEMENT, ALPHA, SELECTIVE, PaperTable
from .shipped import PaperRun

# A claim "mostly holds" from this share of its cases.
MOSTLY = 0.8


@dataclass(frozen=True)
class Claim:
    """`cases` says for each setting or table entry whether it bears the statement out."""

    statement: str
    cases: Sequence[bool]
    evidence: str

    @property
    def verdict(self) -> str:
        if all(self.cases):
            return "holds"
        if sum(self.cases) >= MOSTLY * len(self.cases):
            return "mostly holds"
        return "holds in part" if any(self.cases) else "does not hold"

    @property
    def score(self) -> str:
        return f"{sum(self.cases)} of {len(self.cases)}"


def figure_claims(figure: Figure, run: PaperRun) -> list[Claim]:
    check = {FALSE_POSITIVES: _false_positives, TRUE_POSITIVES: _true_positives, LASSO: _lasso}
    return list(check[figure](cells_of(figure, run)))


def cells_of(figure: Figure, run: PaperRun) -> list[Summary]:
    return [run.summaries[scenario] for scenario in scenarios(figure)]


def pooled(cells: Sequence[Summary], method: Method) -> Rate:
    return Rate(sum(cell.rejections[method] for cell in cells), sum(cell.tested for cell in cells))


def _range(cells: Sequence[Summary], method: Method) -> str:
    values = [cell.rates[method].value for cell in cells]
    return f"{min(values):.1%} to {max(values):.1%}"


def _lead(cell: Summary, method: Method, rival: Method) -> float:
    return cell.rates[method].value - cell.rates[rival].value


def _false_positives(cells: Sequence[Summary]) -> Iterator[Claim]:
    def bars(method: Method) -> list[tuple[float, float]]:
        """Intervals that hold all at once 95% of the time, since every cell must pass."""
        return [cell.rates[method].interval(1 - 0.05 / len(cells)) for cell in cells]

    overall = pooled(cells, "selective")
    yield Claim(
        "PLH-SI's false positive rate is close to 5% in every setting.",
        [low <= ALPHA <= high for low, high in bars("selective")],
        f"It is {_range(cells, 'selective')}, and {overall.value:.2%} over all "
        f"{overall.trials:,} trials.",
    )
    lowest = [cell for cell in cells if cell.cell.scenario.rule == Threshold(0.8)]
    rest = [cell for cell in cells if cell not in lowest]
    yield Claim(
        "The naive test's rate is clearly above 5%.",
        [low > ALPHA for low, _ in bars("naive")],
        f"It is {_range(lowest, 'naive')} at ξ = 0.8, and {_range(rest, 'naive')} elsewhere.",
    )
    yield Claim(
        "Bonferroni's rate does not exceed 5%, beyond chance.",
        [low <= ALPHA for low, _ in bars("bonferroni")],
        f"It is {_range(cells, 'bonferroni')}.",
    )
    single = [cell for cell in cells if cell.cell.scenario.rule == TopK(1)]
    others = [cell for cell in cells if cell not in single]
    yield Claim(
        "Bonferroni is too conservative: its rate is clearly below 5%.",
        [high < ALPHA for _, high in bars("bonferroni")],
        f"It is {_range(single, 'bonferroni')} at K = 1, and {_range(others, 'bonferroni')} "
        "elsewhere.",
    )


def _true_positives(cells: Sequence[Summary]) -> Iterator[Claim]:
    single = [cell for cell in cells if cell.cell.scenario.rule == TopK(1)]
    others = [cell for cell in cells if cell not in single]
    leads = [_lead(cell, "selective", "bonferroni") for cell in others]
    yield Claim(
        "Except at K = 1, PLH-SI has more power than Bonferroni.",
        [lead > 0 for lead in leads],
        f"Its lead is {_points(leads)}.",
    )
    leads = [_lead(cell, "bonferroni", "selective") for cell in single]
    yield Claim(
        "At K = 1, Bonferroni has slightly more power.",
        [lead > 0 for lead in leads],
        f"Its lead is {_points(leads)}.",
    )
    yield _decline(cells, "As K rises from 1 to 3", TopK(1), TopK(3))
    yield _decline(cells, "As ξ falls from 2 to 1", Threshold(2), Threshold(1))


def _decline(
    cells: Sequence[Summary], change: str, start: Threshold | TopK, end: Threshold | TopK
) -> Claim:
    def power(loss: str, rule: Threshold | TopK, method: Method) -> float:
        return fmean(
            cell.rates[method].value
            for cell in cells
            if cell.cell.scenario.rule == rule and cell.cell.scenario.estimator.title == loss
        )

    cases, findings = [], []
    for loss in "LAD", "Huber":
        ours = power(loss, start, "selective"), power(loss, end, "selective")
        theirs = power(loss, start, "bonferroni"), power(loss, end, "bonferroni")
        cases.append(0 < ours[0] - ours[1] < theirs[0] - theirs[1])
        findings.append(
            f"with {loss}, PLH-SI goes from {ours[0]:.0%} to {ours[1]:.0%} and Bonferroni from "
            f"{theirs[0]:.0%} to {theirs[1]:.0%}"
        )
    statement = f"{change}, both lose power, and PLH-SI loses less."
    return Claim(statement, cases, f"Averaged over the shifts: {'; '.join(findings)}.")


def _lasso(cells: Sequence[Summary]) -> Iterator[Claim]:
    leads = [_lead(cell, "selective", "signs") for cell in cells]
    yield Claim(
        "HL-SI, which also conditions on signs, has less power than PLH-SI.",
        [lead > 0 for lead in leads],
        f"PLH-SI's lead is {_points(leads)}.",
    )


def _points(leads: Sequence[float]) -> str:
    low, mean, high = (100 * f(leads) for f in (min, fmean, max))
    return f"{low:.1f} to {high:.1f} points, {mean:.1f} on average".replace("-", "−")


def table_claims(tables: Sequence[PaperTable]) -> list[Claim]:
    selective = [entry for table in tables for entry in table.column(*SELECTIVE)]
    classical = [entry for table in tables for entry in table.column("naive", "bonferroni")]
    placed = [(t.entries, entry) for t in tables for entry in t.column(*SELECTIVE)]
    above = [entry.ours > others[entry.row, "bonferroni"].ours for others, entry in placed]
    below = [entry.ours < others[entry.row, "naive"].ours for others, entry in placed]
    extra = [table.significant("naive") - set(table.setup.accepted) for table in tables]
    missed = [set(table.setup.accepted) - table.significant("bonferroni") for table in tables]
    return [
        Claim(
            "The naive and Bonferroni p-values are as printed.",
            [entry.agrees for entry in classical],
            f"The largest gap is {max(abs(entry.ratio - 1) for entry in classical):.1%}.",
        ),
        Claim(
            f"The selective p-values are as printed, to within {AGREEMENT:.0%}.",
            [entry.agrees for entry in selective],
            f"The verdict at 0.05 is the same in {sum(e.same_verdict for e in selective)} cases.",
        ),
        Claim(
            "PLH-SI confirms the accepted outliers and no other row.",
            [t.significant(rule) == set(t.setup.accepted) for t in tables for rule in SELECTIVE],
            "Counted for each table and rule, without Holm's adjustment.",
        ),
        Claim(
            "The naive test also accuses ordinary rows.",
            [bool(rows) for rows in extra],
            f"Table by table, it adds rows {_listed(extra)}.",
        ),
        Claim(
            "Bonferroni misses accepted outliers.",
            [bool(rows) for rows in missed],
            f"Table by table, it misses rows {_listed(missed)}.",
        ),
        Claim(
            "The selective p-value lies between the naive and the Bonferroni one.",
            [not (high or low) for high, low in zip(above, below, strict=True)],
            f"Above Bonferroni's: {sum(above)}. Below the naive one: {sum(below)}.",
        ),
    ]


def _listed(groups: Sequence[set[int]]) -> str:
    return "; ".join(", ".join(map(str, sorted(rows))) or "none" for rows in groups)

"""The reproduction of the paper in words."""

import math
from collections.abc import Sequence

from ..analysis.sensitivity import setting_of, swept_option
from ..common.formatting import by_count, format_number, format_p
from ..simulation import Summary
from ..simulation.display.wording import SETTINGS, percent, span
from ..simulation.scenario import Method
from .claims import Claim, cells_of, pooled
from .experiments import FALSE_POSITIVES, LASSO, TRUE_POSITIVES, Figure, Panel
from .real_data import AGREEMENT, SELECTIVE, PaperTable
from .shipped import PaperRun

CITATION = (
    "Tsukurimichi, Inatsu, Duy and Takeuchi, “Conditional Selective Inference for Robust "
    "Regression and Outlier Detection using Piecewise-Linear Homotopy Continuation”."
)

SETUPS = {
    FALSE_POSITIVES: "The data hold no outlier, and one flagged row is tested at random. Unless it "
    "is on the axis, there are 20 rows and 5 predictors, with δ = 1 and ξ = 1 or K = 1.",
    TRUE_POSITIVES: "One of 20 rows is shifted, and tested whenever it is flagged; there are 5 "
    "predictors, and δ = 1. Each letter is one panel of the paper. The naive test is left "
    "out, as it is not valid.",
    LASSO: "Unless it is on the axis, 10 of 50 rows are shifted by 2σ, and δ = ξ = 3. The paper "
    "gives neither the number of predictors nor which row is tested: we use 5, and a random one of "
    "the shifted rows that are flagged.",
}


def tables_headline(tables: Sequence[PaperTable]) -> str:
    entries = [entry for table in tables for entry in table.column(*SELECTIVE)]
    changed = sum(not entry.same_verdict for entry in entries)
    verb = by_count(max(changed, 1), "changes", "change")  # "none" takes the singular too
    return (
        f"{sum(entry.agrees for entry in entries)} of the paper's {len(entries)} selective "
        f"p-values are within {AGREEMENT:.0%} of ours, and {changed or 'none'} of its verdicts "
        f"{verb}."
    )


def differences(tables: Sequence[PaperTable]) -> list[str]:
    """Paragraphs on the printed values that are not ours."""
    odd = [(t, e) for t in tables for e in t.column(*SELECTIVE) if not e.agrees]
    if not odd:
        return []
    ratios = [entry.ratio for _, entry in odd]
    places = " and ".join(dict.fromkeys(table.setup.name for table, _ in odd))
    return [
        f"{len(odd)} values, marked †, differ by more than {AGREEMENT:.0%}. All are in the "
        f"{places.lower()} and far out in the tail, at {p_text(max(e.ours for _, e in odd))} or "
        f"below. Ours are {min(ratios):.1f} to {max(ratios):.1f} times the printed ones.",
        "We do not know the cause. Ours match a separate computation, which checked the path "
        "against fits from scratch and took the probabilities in 80-digit arithmetic. Nothing "
        "here is tuned toward the printed values.",
    ]


def table_settings(table: PaperTable) -> str:
    setup = table.setup
    return (
        f"{setup.estimator} with an intercept; σ = {format_number(table.sigma, 5)}, from least "
        f"squares without the accepted outliers, rows {', '.join(map(str, setup.accepted))}."
    )


def p_text(p: float, *, plain: bool = False) -> str:
    return format_p(math.log(p), plain=plain)


def figure_headline(figure: Figure, run: PaperRun) -> str:
    cells = cells_of(figure, run)
    if figure == FALSE_POSITIVES:
        return (
            f"Over {len(cells)} settings, the selective test's false positive rate is "
            f"{percent(pooled(cells, 'selective'))}; the naive test's is {span(cells, 'naive')}."
        )
    rival: Method = "signs" if figure == LASSO else "bonferroni"
    ahead = sum(cell.rejections["selective"] > cell.rejections[rival] for cell in cells)
    return (
        f"The selective test finds more real outliers than "
        f"{'HL-SI' if figure == LASSO else 'Bonferroni'} in {ahead} of {len(cells)} settings."
    )


def claims_headline(claims: Sequence[Claim]) -> str:
    whole = sum(claim.verdict == "holds" for claim in claims)
    return f"{whole} of the paper's {len(claims)} claims hold in every case that we ran."


def provenance(figure: Figure, run: PaperRun) -> str:
    cells = cells_of(figure, run)
    untestable = sum(sum(cell.untestable.values()) for cell in cells)
    return (
        f"Each point is {run.trials:,} trials, with its 95% error bar. Beside these, "
        f"{sum(cell.skipped for cell in cells):,} data sets had no row to test and "
        f"{untestable:,} were untestable."
    )


def panel_detail(panel: Panel) -> str:
    """What sets a panel apart from the others in its row."""
    rule = panel.base.rule
    if panel in TRUE_POSITIVES.panels:
        return f"{swept_option(rule).symbol} = {setting_of(rule):g}"
    name = SETTINGS[panel.sweep.setting].removesuffix(", in σ")
    return f"by {name[0].lower()}{name[1:]}"


def panel_name(panel: Panel) -> str:
    return panel.title if panel in LASSO.panels else f"{panel.title}, {panel_detail(panel)}"


def rerun_headline(
    live: Sequence[Summary], shipped: Sequence[Summary], methods: Sequence[Method]
) -> str:
    pairs = [(a, b) for a, b in zip(live, shipped, strict=True) if a.tested]
    if not pairs:
        return "Rerun any panel here, and compare it with the shipped one."
    if all(a.tested == b.tested and a.rates == b.rates for a, b in zip(live, shipped, strict=True)):
        return "The rerun gives exactly the shipped counts."
    bars = [(a.rates[m].interval(), b.rates[m].interval()) for a, b in pairs for m in methods]
    overlap = sum(a[0] <= b[1] and b[0] <= a[1] for a, b in bars)
    return f"{overlap} of the rerun's {len(bars)} error bars overlap the shipped ones."

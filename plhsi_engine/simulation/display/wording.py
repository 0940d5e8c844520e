"""Simulations in words, the same on the page and on the command line."""

from collections import Counter
from collections.abc import Sequence

from ...common.formatting import MISSING, counted, format_number
from .. import Rate, Scenario, Summary
from ..scenario import HEAVY_DF, Cell, Method, NoiseShape, SigmaSource, as_flags
from ..sweeps import Setting, Sweep

# The confidence at which a rate is called too high; strict, as a sweep has many rates.
CLEARLY = 0.999

METHODS: dict[Method, str] = {
    "naive": "Naive",
    "bonferroni": "Bonferroni",
    "selective": "Selective (PLH-SI)",
    "signs": "Signs too (HL-SI)",
    "scan": "Scan",
    "firm": "Scan, firm",
    "studentised": "Studentised Bonferroni",
    "esd": "Generalised ESD",
    "tukey": "Tukey's fences",
}

SETTINGS: dict[Setting, str] = {
    "n": "Rows (n)",
    "p": "Predictors (p)",
    "threshold": "Threshold (ξ), in σ",
    "top-k": "Rows flagged (K)",
    "delta": "Huber's band (δ), in σ",
    "lambda": "Band and threshold (δ = ξ), in σ",
    "shift": "Outlier's shift (u), in σ",
    "shifted-rows": "Shifted rows",
}

SIGMAS: dict[SigmaSource, str] = {
    "known": "known",
    "estimated": "estimated robustly",
    "unflagged": "estimated from the unflagged rows",
}

SCAN_SIGMAS: dict[SigmaSource, str] = {"estimated": "not given", "known": "given to the scan only"}

NOISES: dict[NoiseShape, str] = {
    "normal": "normal",
    "heavy-tailed": f"heavy-tailed (Student's t, {HEAVY_DF} df)",
}


def percent(rate: Rate) -> str:
    return f"{rate.value:.1%}" if rate.trials else MISSING


def percent_interval(rate: Rate) -> str:
    low, high = rate.interval()
    return f"{low:.1%} to {high:.1%}" if rate.trials else MISSING


def level(share: float) -> str:
    return f"{100 * share:g}%"


def describe(scenario: Scenario, sweep: Sweep | None = None) -> str:
    """The settings, with a swept one as its range."""
    settings = as_flags(scenario.settings())
    values = {name: f"{v:,g}" for name, v in settings.items() if isinstance(v, int | float)}
    if sweep:
        values |= dict.fromkeys(
            sweep.moves, _from_to(f"{sweep.values[0]:,g}", f"{sweep.values[-1]:,g}")
        )

    def several(name: str, noun: str) -> str:
        return f"{values[name]} {noun}{'s' * (values[name] != '1')}"

    loss = f"Huber (δ = {values['delta']})" if "delta" in values else "LAD"
    if scenario.rule.stepwise:
        rule, sigma = "the scan", SCAN_SIGMAS[scenario.sigma]
    else:
        rule = f"top K = {values['top-k']}" if "top-k" in values else f"ξ = {values['threshold']}"
        sigma = SIGMAS[scenario.sigma]
    outliers = f"{several('shifted-rows', 'row')} shifted by {values['shift']}σ"
    return (
        f"{loss}, {'threshold ' * ('threshold' in values)}{rule}; {several('n', 'row')}, "
        f"{several('p', 'predictor')}, {'no outliers' if values['shift'] == '0' else outliers}; "
        f"{NOISES[scenario.noise]} noise, σ {sigma}"
    )


def accounting(summaries: Sequence[Summary]) -> str:
    """What became of the data sets drawn, for cells that all have a shift or all have none."""
    if not any(summary.draws for summary in summaries):
        return "No data set is drawn yet."
    if summaries[0].cell.scenario.rule.stepwise:
        return _tables_drawn(summaries)
    untestable = sum((Counter(summary.untestable) for summary in summaries), Counter[str]())
    causes = ", ".join(f"{cause}: {count:,}" for cause, count in untestable.items())
    wanted = "shifted row" if summaries[0].cell.scenario.shift else "row"
    return (
        f"{counted(sum(s.draws for s in summaries), 'data set')} drawn: "
        f"{sum(s.tested for s in summaries):,} tested, "
        f"{sum(s.skipped for s in summaries):,} with no {wanted} flagged, "
        f"{untestable.total():,} untestable" + (f" ({causes})." if causes else ".")
    )


def _tables_drawn(summaries: Sequence[Summary]) -> str:
    text = f"{counted(sum(s.tested for s in summaries), 'table')}, each judged by all the tests."
    if all(summary.cell.scenario.shift for summary in summaries):
        false = _span([summary.false_verdicts["scan"] for summary in summaries if summary.tested])
        text += f" The scan also confirms an unshifted row in {false} of them."
    return text


def headline(nulls: Sequence[Summary], shifted: Sequence[Summary]) -> list[str]:
    """A sentence on false positives and one on true ones, for those that have trials."""
    nulls, shifted = [s for s in nulls if s.tested], [s for s in shifted if s.tested]
    if any(summary.cell.scenario.rule.stepwise for summary in [*nulls, *shifted]):
        return _scan_headline(nulls, shifted)
    sentences = []
    if nulls:
        sentences.append(
            f"False alarms on pure noise: {span(nulls, 'selective')} for the selective test, "
            f"{span(nulls, 'naive')} for the naive one."
        )
    if shifted:
        lasso = all("signs" in summary.rejections for summary in shifted)
        sentences.append(
            f"Of the real outliers that are flagged, the selective test finds "
            f"{span(shifted, 'selective')}{',' if lasso else ' and'} Bonferroni "
            f"{span(shifted, 'bonferroni')}"
            + (f" and HL-SI {span(shifted, 'signs')}." if lasso else ".")
        )
    return sentences


def _scan_headline(nulls: Sequence[Summary], shifted: Sequence[Summary]) -> list[str]:
    sentences = []
    if nulls:
        sentences += [
            f"The scan gives a false verdict in {span(nulls, 'scan')} of the tables of pure noise, "
            f"and a firm one in {span(nulls, 'firm')}."
        ]
    if shifted:
        sentences += [
            f"Of all shifted rows, the scan finds {span(shifted, 'scan')}, its firm verdicts "
            f"{span(shifted, 'firm')} and the generalised ESD test {span(shifted, 'esd')}."
        ]
    return sentences


def about_intervals(summaries: Sequence[Summary]) -> str:
    def lengths(method: Method) -> str:
        medians = sorted(summary.median_length[method] for summary in summaries)
        return _from_to(*(f"{format_number(length, 3)}σ" for length in (medians[0], medians[-1])))

    if not (summaries := [summary for summary in summaries if summary.tested]):
        return ""
    return f"Median length: selective {lengths('selective')}, naive {lengths('naive')}."


def command(cell: Cell, sweep: Sweep | None) -> str:
    """The command line that gives the same numbers. Flags at their defaults are left out."""
    usual = as_flags(Cell(Scenario()).settings())
    words = ["plhsi simulate"]
    for flag, value in as_flags(cell.settings()).items():
        if value != usual.get(flag) and not (sweep and flag in sweep.moves):
            words += [f"--{flag}", *([] if value is True else [str(value).removesuffix(".0")])]
    if sweep and sweep.setting == "top-k":  # The sweep needs its rule to be chosen.
        words += ["--top-k", "1"]
    if sweep:
        words += ["--sweep", sweep.setting, *(str(v).removesuffix(".0") for v in sweep.values)]
    return " ".join(words)


def broken_promises(nulls: Sequence[Summary]) -> list[str]:
    """Why a test that should be valid has clearly too many false positives, where one has."""
    scenario = nulls[0].cell.scenario
    faults = ["σ is estimated from the same data"] * (scenario.sigma != "known")
    faults += ["the noise is heavy-tailed"] * (scenario.noise != "normal")

    def exceeds(method: Method) -> bool:
        return any(s.rates[method].interval(CLEARLY)[0] > scenario.alpha for s in nulls)

    aim = level(scenario.alpha)
    if scenario.rule.stepwise:
        if not exceeds("scan"):
            return []
        why = (
            "Its level for a whole table is approximate."
            if scenario.noise == "normal"
            else "It assumes normal noise; its firm verdicts are meant for heavy tails."
        )
        return [f"The scan exceeds {aim} by more than chance. {why}"]
    if faults and exceeds("selective"):
        return [
            f"The selective test exceeds {aim} by more than chance. It assumes normal noise with "
            f"a known σ, and here {' and '.join(faults)}."
        ]
    if not faults and exceeds("bonferroni"):
        return [
            f"Bonferroni exceeds {aim} here. It bounds the false alarms among all data sets, and "
            "these rates count only those with a flagged row."
        ]
    return []


def span(summaries: Sequence[Summary], method: Method) -> str:
    """One method's lowest and highest rate."""
    return _span([summary.rates[method] for summary in summaries])


def _span(rates: Sequence[Rate]) -> str:
    rates = sorted(rates, key=lambda rate: rate.value)
    return _from_to(percent(rates[0]), percent(rates[-1]))


def _from_to(low: str, high: str) -> str:
    return low if low == high else f"{low} to {high}"

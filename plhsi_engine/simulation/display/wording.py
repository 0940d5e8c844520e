"""Simulations in words, the same on the page and on the command line."""

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import ClassVar

from ...common.formatting import MISSING, counted, format_number
from .. import Rate, Scenario, Summary
from ..counting import Counting, Method
from ..plan import Series
from ..row_trials import ByRow
from ..scenario import HEAVY_DF, Cell, NoiseShape, SigmaSource, as_flags
from ..sweeps import Setting, Sweep
from ..table_trials import ByTable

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
        """A setting that counts something, with its noun."""
        return f"1 {noun}" if values[name] == "1" else f"{values[name]} {noun}s"

    account = account_of(scenario)
    loss = f"Huber (δ = {values['delta']})" if "delta" in values else "LAD"
    outliers = f"{several('shifted-rows', 'row')} shifted by {values['shift']}σ"
    return (
        f"{loss}, {account.rule(values)}; {several('n', 'row')}, "
        f"{several('p', 'predictor')}, {'no outliers' if values['shift'] == '0' else outliers}; "
        f"{NOISES[scenario.noise]} noise, σ {account.sigmas[scenario.sigma]}"
    )


def accounting(summaries: Sequence[Summary]) -> str:
    """What became of the data sets drawn, for cells that all have a shift or all have none."""
    if not any(summary.draws for summary in summaries):
        return "No data set is drawn yet."
    return account_of(summaries[0].cell.scenario).drawn(summaries)


def headline(nulls: Sequence[Summary], shifted: Sequence[Summary]) -> list[str]:
    """A sentence on false positives and one on true ones, for those that have trials."""
    nulls, shifted = [s for s in nulls if s.tested], [s for s in shifted if s.tested]
    if not (tried := [*nulls, *shifted]):
        return []
    return account_of(tried[0].cell.scenario).headline(nulls, shifted)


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


def commands_as_run(series: Series, summaries: Sequence[Summary]) -> list[str]:
    """The command lines that repeat a series as far as it got. `summaries` follow its cells."""
    counts = [summary.trials_run for summary in summaries]
    if len(set(counts)) == 1:
        return [command(replace(series.base, trials=counts[0]), series.sweep)] if counts[0] else []
    pairs = zip(series.cells, counts, strict=True)
    return [command(replace(cell, trials=count), None) for cell, count in pairs if count]


def broken_promises(nulls: Sequence[Summary]) -> list[str]:
    """Why a test that should be valid has clearly too many false positives, where one has."""
    return account_of(nulls[0].cell.scenario).broken_promises(nulls)


def span(summaries: Sequence[Summary], method: Method) -> str:
    """One method's lowest and highest rate."""
    return _span([summary.rates[method] for summary in summaries])


def _span(rates: Sequence[Rate]) -> str:
    rates = sorted(rates, key=lambda rate: rate.value)
    return _from_to(percent(rates[0]), percent(rates[-1]))


def _from_to(low: str, high: str) -> str:
    return low if low == high else f"{low} to {high}"


class Account(ABC):
    """The words about a simulation that depend on how its trials are counted."""

    # What each source of σ is called.
    sigmas: ClassVar[dict[SigmaSource, str]]

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.aim = scenario, level(scenario.alpha)
        self.at_alpha = f"at α = {self.aim}"

    def exceeds(self, nulls: Sequence[Summary], method: Method) -> bool:
        """Whether a test has clearly more false positives than α in any of these cells."""
        return any(s.rates[method].interval(CLEARLY)[0] > self.scenario.alpha for s in nulls)

    @abstractmethod
    def rule(self, values: Mapping[str, str]) -> str:
        """The rule, given each numeric setting as text under the name of its flag."""

    @abstractmethod
    def levels(self) -> str:
        """The levels of the tests, and of any intervals."""

    @abstractmethod
    def drawn(self, summaries: Sequence[Summary]) -> str:
        """What became of the data sets drawn."""

    @abstractmethod
    def headline(self, nulls: Sequence[Summary], shifted: Sequence[Summary]) -> list[str]:
        """A sentence on the cells without a shift and one on those with it, if there are any."""

    @abstractmethod
    def broken_promises(self, nulls: Sequence[Summary]) -> list[str]:
        """A sentence on a valid test that exceeds α, if one does."""

    @abstractmethod
    def counts(self, summary: Summary) -> dict[str, int]:
        """A table's columns that count the data sets."""

    @abstractmethod
    def beside_the_rate(self, summary: Summary, method: Method) -> dict[str, str]:
        """A table's columns that follow one test's rate."""


class RowAccount(Account):
    """For trials that each test one row."""

    sigmas = SIGMAS

    def rule(self, values: Mapping[str, str]) -> str:
        if "top-k" in values:
            return f"top K = {values['top-k']}"
        return f"threshold ξ = {values['threshold']}"

    def levels(self) -> str:
        confidence = level(1 - self.scenario.alpha)
        return f"{self.scenario.two_sided} tests at {self.aim}, intervals at {confidence}"

    def drawn(self, summaries: Sequence[Summary]) -> str:
        untestable = sum((Counter(summary.untestable) for summary in summaries), Counter[str]())
        causes = ", ".join(f"{cause}: {count:,}" for cause, count in untestable.items())
        wanted = "shifted row" if self.scenario.shift else "row"
        return (
            f"{counted(sum(s.draws for s in summaries), 'data set')} drawn: "
            f"{sum(s.tested for s in summaries):,} tested, "
            f"{sum(s.skipped for s in summaries):,} with no {wanted} flagged, "
            f"{untestable.total():,} untestable" + (f" ({causes})." if causes else ".")
        )

    def headline(self, nulls: Sequence[Summary], shifted: Sequence[Summary]) -> list[str]:
        sentences = []
        if nulls:
            sentences.append(
                f"False alarms on pure noise {self.at_alpha}: selective test "
                f"{span(nulls, 'selective')}, naive test {span(nulls, 'naive')}."
            )
        if shifted:
            lasso = all("signs" in summary.rejections for summary in shifted)
            sentences.append(
                f"Of the real outliers that are flagged, the selective test {self.at_alpha} finds "
                f"{span(shifted, 'selective')}{',' if lasso else ' and'} Bonferroni "
                f"{span(shifted, 'bonferroni')}"
                + (f" and HL-SI {span(shifted, 'signs')}." if lasso else ".")
            )
        return sentences

    def broken_promises(self, nulls: Sequence[Summary]) -> list[str]:
        faults = []
        if self.scenario.sigma != "known":
            faults.append("σ is estimated from the same data")
        if self.scenario.noise != "normal":
            faults.append("the noise is heavy-tailed")
        if faults and self.exceeds(nulls, "selective"):
            return [
                f"The selective test exceeds {self.aim} by more than chance. It assumes normal "
                f"noise with a known σ, and here {' and '.join(faults)}."
            ]
        if not faults and self.exceeds(nulls, "bonferroni"):
            return [
                f"Bonferroni exceeds {self.aim} here. It bounds the false alarms among all data "
                "sets, and these rates count only those with a flagged row."
            ]
        return []

    def counts(self, summary: Summary) -> dict[str, int]:
        untestable = sum(summary.untestable.values())
        return {"Tested": summary.tested, "Skipped": summary.skipped, "Untestable": untestable}

    def beside_the_rate(self, summary: Summary, method: Method) -> dict[str, str]:
        return {
            "Coverage": percent(summary.coverage.get(method, Rate(0, 0))),
            "Median length": format_number(summary.median_length.get(method, math.nan), 3),
        }


class TableAccount(Account):
    """For trials that each judge a whole table."""

    sigmas = SCAN_SIGMAS

    def rule(self, values: Mapping[str, str]) -> str:
        return "the scan"

    def levels(self) -> str:
        return f"tests at {self.aim} for a whole table; Tukey's fences have no level"

    def drawn(self, summaries: Sequence[Summary]) -> str:
        tables = counted(sum(summary.tested for summary in summaries), "table")
        text = f"{tables}, each judged by all the tests."
        if all(summary.cell.scenario.shift for summary in summaries):
            false = _span([s.false_verdicts["scan"] for s in summaries if s.tested])
            text += f" The scan also confirms an unshifted row in {false} of them."
        return text

    def headline(self, nulls: Sequence[Summary], shifted: Sequence[Summary]) -> list[str]:
        sentences = []
        if nulls:
            sentences.append(
                f"The scan {self.at_alpha} gives a false verdict in {span(nulls, 'scan')} of the "
                f"tables of pure noise, and a firm one in {span(nulls, 'firm')}."
            )
        if shifted:
            sentences.append(
                f"Of all shifted rows, the scan {self.at_alpha} finds {span(shifted, 'scan')}, "
                f"its firm verdicts {span(shifted, 'firm')} and the generalised ESD test "
                f"{span(shifted, 'esd')}."
            )
        return sentences

    def broken_promises(self, nulls: Sequence[Summary]) -> list[str]:
        if not self.exceeds(nulls, "scan"):
            return []
        why = (
            "Its level for a whole table is approximate."
            if self.scenario.noise == "normal"
            else "It assumes normal noise; its firm verdicts are meant for heavy tails."
        )
        return [f"The scan exceeds {self.aim} by more than chance. {why}"]

    def counts(self, summary: Summary) -> dict[str, int]:
        return {"Tables": summary.tested}

    def beside_the_rate(self, summary: Summary, method: Method) -> dict[str, str]:
        if not self.scenario.shift:
            return {}
        false = summary.false_verdicts[method]
        name = self.scenario.without_shift().measure.capitalize()
        return {name: percent(false), "Its error bar": percent_interval(false)}


_ACCOUNTS: dict[type[Counting], type[Account]] = {ByRow: RowAccount, ByTable: TableAccount}


def account_of(scenario: Scenario) -> Account:
    """The words that suit the way in which this scenario is counted."""
    return _ACCOUNTS[type(scenario.counting)](scenario)

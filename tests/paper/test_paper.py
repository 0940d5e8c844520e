"""The paper's tables, and the shipped numbers of its figures."""

from dataclasses import replace

import pandas as pd
import pytest

import plhsi_engine as plhsi
from plhsi_engine.paper import experiments
from plhsi_engine.paper.claims import Claim, figure_claims, table_claims
from plhsi_engine.paper.comparison import paper_text, table_html
from plhsi_engine.paper.experiments import FALSE_POSITIVES, FIGURES, LASSO, TRUE_POSITIVES
from plhsi_engine.paper.real_data import SELECTIVE, paper_tables
from plhsi_engine.paper.shipped import SHIPPED, shipped_run
from plhsi_engine.simulation import Scenario, simulate
from tests.support.problems import REFERENCE, ROOT


def test_the_tables_hold_the_exact_and_the_published_values():
    reference = pd.read_csv(REFERENCE / "paper_tables.csv")
    tables = {(t.setup.data, type(t.setup.estimator).__name__.lower()): t for t in paper_tables()}
    assert sum(len(table.column(*SELECTIVE)) for table in tables.values()) == len(reference)
    for case in reference.itertuples():
        entries = tables[case.data, case.estimator].entries
        assert entries[case.row, case.rule].ours == pytest.approx(
            case.exact_selective, rel=1e-5, abs=0
        )
        assert entries[case.row, case.rule].published == case.published_selective
        for column in "naive", "bonferroni":
            entry, published = entries[case.row, column], getattr(case, f"published_{column}")
            assert entry.published == published
            assert entry.ours == pytest.approx(published, rel=0.02, abs=0)


def test_five_values_differ_and_are_marked():
    entries = [(t, e) for t in paper_tables() for e in t.entries.values()]
    odd = [(table.setup.data, entry) for table, entry in entries if not entry.agrees]
    assert len(odd) == 5
    assert all(data == "hills" and entry.ours < 1e-8 for data, entry in odd)
    assert all(entry.same_verdict for _, entry in entries)
    assert [table_html(table).count("†") for table in paper_tables()] == [0, 0, 3, 2]


def test_the_grids_are_the_papers():
    points = [sum(len(panel.scenarios()) for panel in figure.panels) for figure in FIGURES]
    assert points == [4 * 3 * 5, 4 * 3 * 5, 4 * 4]
    assert {s.shift for s in experiments.scenarios(FALSE_POSITIVES)} == {0}
    assert {(s.n, s.p) for s in experiments.scenarios(TRUE_POSITIVES)} == {(20, 5)}
    assert all("signs" in s.methods for s in experiments.scenarios(LASSO))


def test_no_two_cells_share_a_seed():
    seeds = [cell.seed for seed in (0, 1) for cell in experiments.cells(seed=seed).values()]
    assert len(set(seeds)) == len(seeds)


def test_every_cell_ships_with_a_thousand_trials():
    run = shipped_run()
    assert list(run.summaries) == experiments.scenarios(*FIGURES)
    assert {summary.tested for summary in run.summaries.values()} == {1000}
    assert run.to_json() == SHIPPED.read_text()


def test_a_shipped_cell_comes_out_again():
    shipped = shipped_run().summaries[Scenario(n=10, estimator=plhsi.Huber(1), rule=plhsi.TopK(1))]
    cell = shipped.cell
    again = simulate(cell.scenario, trials=cell.trials, seed=cell.seed).summary
    assert again.median_length == pytest.approx(shipped.median_length, rel=5e-4)
    assert replace(again, median_length=shipped.median_length) == shipped


@pytest.mark.parametrize(
    ("held", "verdict"),
    [(5, "holds"), (4, "mostly holds"), (3, "holds in part"), (0, "does not hold")],
)
def test_a_verdict_follows_its_cases(held, verdict):
    assert Claim("", [case < held for case in range(5)], "").verdict == verdict


def test_claims_fail_on_numbers_that_contradict_them():
    def swapped(method):
        summaries = {
            scenario: replace(s, rejections=s.rejections | {"selective": s.rejections[method]})
            for scenario, s in shipped_run().summaries.items()
            if method in s.rejections
        }
        return replace(shipped_run(), summaries=summaries)

    assert figure_claims(FALSE_POSITIVES, shipped_run())[0].verdict == "holds"
    assert figure_claims(FALSE_POSITIVES, swapped("naive"))[0].verdict == "holds in part"
    assert figure_claims(TRUE_POSITIVES, swapped("bonferroni"))[0].verdict == "does not hold"
    assert figure_claims(LASSO, swapped("signs"))[0].verdict == "does not hold"


def all_claims():
    groups = [table_claims(paper_tables()), *(figure_claims(f, shipped_run()) for f in FIGURES)]
    return [claim for claims in groups for claim in claims]


def test_the_terminal_gives_the_claims_as_computed():
    text = paper_text(shipped_run(), paper_tables())
    for c in all_claims():
        assert f"{c.statement} {c.verdict.capitalize()} ({c.score}). {c.evidence}" in text
    assert text.count("differs") == 3


def test_the_manual_sums_up_the_claims_as_computed():
    page = " ".join((ROOT / "docs" / "paper.md").read_text(encoding="utf-8").split())

    def claim(words):
        (found,) = (c for c in all_claims() if words in c.statement)
        return found

    for in_the_manual, in_the_claim in [
        ("keeps its 5% level in every setting", "close to 5% in every setting"),
        ("more power than the Huberized lasso", "has less power than PLH-SI"),
        ("than Bonferroni except at K = 1", "PLH-SI has more power than Bonferroni"),
        ("confirms the accepted outliers and no other row", "confirms the accepted outliers"),
    ]:
        assert in_the_manual in page
        assert claim(in_the_claim).verdict == "holds"
    printed = claim("selective p-values are as printed").cases
    assert f"Of the {len(printed)} printed selective p-values, {sum(printed)} are within" in page

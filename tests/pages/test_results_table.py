"""The results lead with the answer, and the comparison of p-values waits behind a question."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from plhsi_engine.common.formatting import format_p
from plhsi_engine.views import records
from tests.pages.screen import listed, run, start, upload, visit
from tests.support.problems import DATASETS, REFERENCE
from tests.support.studies import study


def test_the_table_leads_with_what_was_recorded_and_expected():
    (table,) = start("hills").dataframe
    shown = ["Row", "Label", "Verdict", "Recorded", "Expected", "p-value"]
    assert list(table.proto.column_order) == shown
    lines, hills = table.value.set_index("Row"), pd.read_csv(DATASETS / "hills.csv")
    X, flagged = sm.add_constant(hills[["distance", "climb"]]), lines.index - 1
    clean = sm.OLS(hills["time"].drop(flagged), X.drop(flagged)).fit()
    assert lines["Recorded"].tolist() == hills["time"][flagged].tolist()
    np.testing.assert_allclose(lines["Expected"], clean.predict(X.loc[flagged]))


@pytest.mark.parametrize("changes", [{}, {"adjust": "none"}, {"adjust": "fdr"}, {"rule": "scan"}])
def test_the_one_pvalue_is_the_verdicts(changes):
    lines = start("stackloss", alpha=0.012, **changes).dataframe[0].value
    small = np.exp(lines["p-value"]) <= 0.012
    assert small.tolist() == lines["Verdict"].str.startswith("confirmed").tolist()


def test_the_comparison_is_open_on_the_papers_examples_and_repeats_its_table():
    shown = listed(start("stackloss"), "compared")
    paper = pd.read_csv(REFERENCE / "paper_tables.csv").query(
        "data == 'stackloss' and estimator == 'lad' and rule == 'threshold'"
    )
    expected = {
        str(line.row): format_p(np.log(line.exact_selective)) for line in paper.itertuples()
    }
    assert dict(zip(shown["Row"], shown["Selective p"], strict=True)) == expected
    assert {"Naive p", "Bonferroni p", "Holm p"} <= set(shown)


def test_on_other_tables_it_is_one_click_away_and_names_stay_text():
    app = start("hills_markup.csv")
    assert listed(app, "compared") is None
    app.session_state["kept"]["compare"] = True
    found = study("hills_markup.csv")
    labels = [found.label(found.result.flagged[k]) for k in found.ranked]
    assert any("<" in label for label in labels)
    assert listed(run(app), "compared")["Label"] == labels


def test_values_far_from_0_keep_the_digits_that_tell_them_apart():
    noise = np.random.default_rng(0).normal(0, 0.01, 30).round(3)
    cells = "\n".join(["mass", "123456.95", *(f"{123456.21 + e:.3f}" for e in noise)])
    state = visit(upload(start(), "mass.csv", cells.encode()))
    found = state.bench.study(state.source, state.settings)
    first = records.as_text(*records.readable_results(found)).iloc[0]
    assert (first["Recorded"], first["Expected"]) == ("123456.95", "123456.21")

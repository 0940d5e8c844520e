"""One quantity in several columns."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

import plhsi_engine as plhsi
from benchmarks import rates
from plhsi_engine.cli import main

TRIPLICATES = pd.DataFrame(
    [
        ["A", 2.41, 2.52, 2.47],
        ["B", 0.83, 9.94, 0.83],
        ["C", 11.2, 10.8, 11.5],
        ["D", 5.1, 5.3, 5.0],
    ],
    columns=["Sample", "Rep1", "Rep2", "Rep3"],
)


def saved(tmp_path, frame):
    frame.to_csv(path := tmp_path / "table.csv", index=False)
    return path


def test_a_cell_is_tested_as_in_the_long_table():
    frame, row, column = rates.grid(np.random.default_rng(3), 9.0)
    others = frame.drop(columns=column)
    model = plhsi.Model(replicates=list(others))
    (test,) = plhsi.analyze(others, frame[column], model=model, rule=plhsi.Scan()).tests
    long = frame.reset_index().melt("index")
    long["cell"] = 1.0 * ((long["index"] == row) & (long["variable"] == column))
    fit = smf.ols("value ~ C(index) + variable + cell", long).fit()
    assert (test.index, test.df) == (row, fit.df_resid)
    expected = fit.params["cell"], fit.bse["cell"], fit.pvalues["cell"]
    assert (test.statistic, test.std_error, test.naive_pvalue) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("with_mean", [False, True])
def test_the_wrong_replicate_is_found_in_its_own_cell(tmp_path, capsys, with_mean):
    frame = TRIPLICATES.copy()
    if with_mean:
        frame["Mean"] = frame.iloc[:, 1:].mean(axis=1).round(2)
    data = plhsi.read(path := saved(tmp_path, frame))
    found = plhsi.proofread(data)
    assert found.to_frame()[["row", "column", "firm"]].to_numpy().tolist() == [[2, "Rep2", True]]
    assert "on line 3, is 9.94 where about 0.83" in str(found)
    result = plhsi.screen(data)
    assert ([test.observed for test in result.tests], result.rule.among) == ([9.94], 3)
    main(["screen", str(path), "--format", "csv"])
    assert "9.94" in capsys.readouterr().out


def test_an_exact_mean_does_not_vouch_for_a_replicate():
    frame, row, column = rates.replicates(np.random.default_rng(2), 30.0, (20, 3), 0.0)
    frame["Mean"] = frame.mean(axis=1).round(3)
    assert [(c.row, c.column) for c in plhsi.proofread(frame).cells] == [(row, column)]


def test_a_far_cell_in_another_column_is_named_and_misleads_no_test(tmp_path):
    result = plhsi.screen(plhsi.read(saved(tmp_path, TRIPLICATES), response="Rep3"))
    assert not len(result.confirmed)
    assert "9.94 in Rep2 of B (row 2) lies far from its row" in str(result.model)


def test_of_two_values_one_is_blamed_and_the_other_named():
    frame = rates.replicates(np.random.default_rng(3), 0.0, (12, 2), 0.0)[0]
    frame.loc[4] = [7.1, 710.0]
    (cell,) = plhsi.proofread(frame).to_frame().itertuples()
    assert (cell.row, cell.column) == (4, "Rep2")
    assert "7.1 in Rep1, may be wrong instead" in cell.hint


def test_rows_that_lack_replicates_are_still_tested():
    frame = rates.replicates(np.random.default_rng(4), 0.0, (15, 3), 0.0)[0]
    frame.loc[2, ["Rep1", "Rep2"]] = np.nan
    frame.loc[5] = [np.nan, 3.0, 3000.0]
    found = plhsi.proofread(frame)
    assert [(cell.row, cell.column) for cell in found.cells] == [(5, "Rep3")]
    assert len(found["Rep3"].observed) == 15


def test_a_grid_is_known_by_its_values_and_other_tables_are_not():
    rng = np.random.default_rng(5)
    frame, row, column = rates.grid(rng, 12.0)
    assert [(c.row, c.column) for c in plhsi.proofread(frame).cells] == [(row, column)]
    unrelated = rng.normal(10, 3, (40, 4))
    drifting = 50 + rng.normal(0, 8, (150, 1)) + rng.normal(size=(150, 6)).cumsum(axis=1)
    for cells in unrelated, drifting:
        frame = pd.DataFrame(cells).add_prefix("week")
        assert not plhsi.screen(frame.iloc[:, 1:], frame["week0"]).model.replicates


def test_far_cells_in_several_rows_raise_no_other_doubt():
    frame = rates.replicates(np.random.default_rng(1), 20.0, (9, 3), 0.0)[0]
    assert not plhsi.proofread(frame).checks["Rep2"].two_groups
    frame.loc[1, "Rep2"] = -0.2
    found = plhsi.proofread(frame)
    assert {(cell.row, cell.column) for cell in found.cells} == {(1, "Rep2"), (6, "Rep2")}
    assert not found.plans["Rep2"].model.doubted

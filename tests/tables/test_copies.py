"""Columns that were computed from the response, and honest predictors that look like them."""

import numpy as np
import pandas as pd
import pytest

from plhsi_engine.tables import Roles, copy_of, suggest_roles
from plhsi_engine.views.annotated import annotated
from tests.support.studies import study_of
from tests.support.typed_tables import DOSE, NAMES, RESPONSE, read_columns, read_text, text_of

Y = RESPONSE


@pytest.mark.parametrize(
    ("values", "relation"),
    [
        (Y, "a copy"),
        ((Y * 2.20462).round(1), "a rescaled copy"),
        ([f"{value:.3g}" for value in Y * 1.37], "a rescaled copy"),
        ((Y * 1.8 + 32).round(), "a rescaled copy"),
        (((Y - Y.mean()) / Y.std()).round(2), "a rescaled copy"),
        (Y / Y.sum(), "a rescaled copy"),
        (200 - Y, "a rescaled copy"),
        (Y.round(), "a rounded copy"),
        (Y.round(-1), "a rounded copy"),
        (np.log10(Y).round(3), "the log"),
        (np.log1p(Y), "the log"),
        (np.sqrt(Y).round(2), "a power"),
        (1 / Y, "a power"),
        (pd.Series(Y).rank(ascending=False), "the rank"),
    ],
)
def test_a_copy_of_the_response_is_no_predictor(values, relation):
    table = read_columns({"dose": DOSE, "other": values, "mass": Y})
    assert copy_of(table, "other", "mass") == relation
    assert suggest_roles(table, "mass").predictors == ("dose",)


@pytest.mark.parametrize(
    ("x", "y"),
    [
        (DOSE, Y),
        (DOSE, (3 * DOSE + np.sin(np.arange(30)) / 2).round(2)),
        (DOSE, (3 * DOSE + 5 * (np.arange(30) == 7)).round(1)),
        (DOSE, (DOSE + 0.1 * (np.arange(30) % 3 - 1)).round(1)),
        (range(1, 31), 3 * np.arange(1, 31)),
        (range(1, 31), np.sort(Y)),
        (range(1, 31), (np.arange(1, 31) + np.sin(np.arange(30)) / 10).round(2)),
        ([1, 2, 5, 10, 20, 50, 100], [0.012, 0.025, 0.062, 0.123, 0.246, 0.615, 1.23]),
    ],
    ids=["noisy", "tight", "exact but one", "a repeat", "exact", "rising", "nominal", "standards"],
)
def test_a_close_predictor_is_no_copy(x, y):
    assert suggest_roles(read_columns({"set": x, "reading": y})).predictors == ("set",)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("percentile", (100 * pd.Series(Y).rank(pct=True)).round()),
        ("whole", Y.round()),
        ("dropped_out", np.arange(30) % 2 * 2),
        ("vitals_complete", np.arange(30) % 3),
    ],
)
def test_a_rank_or_status_in_the_last_column_is_not_the_response(name, values):
    assert suggest_roles(read_columns({"dose": DOSE, "mass": Y, name: values})).response == "mass"


def test_residuals_are_no_predictor_but_residual_sugar_is():
    table = read_columns({".resid": Y - 20 - 1.5 * DOSE, "residual sugar": DOSE - 30, "y": Y})
    assert suggest_roles(table).predictors == ("residual sugar",)


@pytest.mark.parametrize("predictor", ["dose", "residual"])
def test_our_own_export_opens_as_the_table_did(predictor):
    text = text_of({"name": NAMES, predictor: DOSE, "mass": Y})
    for _ in range(1 if predictor == "residual" else 2):
        text = annotated(study_of(text)).to_csv(index=False)
        assert suggest_roles(read_text(text)) == Roles("mass", (predictor,), "name")

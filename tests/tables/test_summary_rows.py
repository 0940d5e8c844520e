"""Rows that sum up others, with a label or none, and rows of data that resemble them."""

import numpy as np
import pytest

from tests.support.typed_tables import DOSE, NAMES, RESPONSE, read_text, text_of, warned

DATA = np.column_stack([DOSE, RESPONSE])
MEAN, SD = DATA.mean(axis=0), DATA.std(axis=0, ddof=1)
COLUMNS = {"name": NAMES, "dose": DOSE, "y": RESPONSE}


def line(label, values, digits=2):
    return [label, *np.round(values, digits)]


@pytest.mark.parametrize(
    "below",
    [
        [line("", MEAN, 8)],
        [line("", MEAN, 1), line("", SD, 1)],
        [line("Mean", MEAN), line("SEM", SD / 30**0.5), line("%RSD", 100 * SD / MEAN, 1)],
        [line("n", [30, 30]), line("Keskiarvo", MEAN), line("Hajonta", SD)],
        [[], line("LOD", [1, 2]), line("x̄", MEAN), line("s", SD), line("Bias", [3, 4])],
        [line("lowest", DATA.min(axis=0)), line("typical", MEAN), line("UCL", MEAN + 3 * SD)],
        [["", "", MEAN[1].round(3)], ["", "", SD[1].round(3)]],
        [["", "Mean", MEAN[1].round(1)], ["", "Std Dev", SD[1].round(1)]],
    ],
)
def test_summaries_below_the_table_are_left_out(below):
    table = read_text(text_of(COLUMNS, below=below))
    assert table.frame["y"].tolist() == RESPONSE.tolist()
    assert not warned(table)
    assert len(read_text(text_of(COLUMNS, below=below), table.notes[-1].fix).frame) >= 30


def test_a_lone_column_with_its_mean_and_sd():
    text = text_of({"y": [*RESPONSE, MEAN[1].round(3), SD[1].round(3)]})
    assert read_text(text).frame["y"].tolist() == RESPONSE.tolist()


def test_a_summary_above_the_rows_is_left_out():
    header, rest = text_of(COLUMNS).split("\n", 1)
    assert len(read_text(f"{header}\nAverage,{MEAN[0]:.1f},{MEAN[1]:.1f}\n{rest}").frame) == 30


@pytest.mark.parametrize("labels", [("Mean", "SD"), ("", ""), ("Group average", "s.d.")])
@pytest.mark.parametrize("size", [3, 10])
def test_the_summaries_of_each_group_are_left_out(labels, size):
    rows = []
    for k in range(0, 30, size):
        group = DATA[k : k + size]
        rows += [[name, *values] for name, values in zip(NAMES[k:], group, strict=False)]
        rows += [line(labels[0], group.mean(axis=0)), line(labels[1], group.std(axis=0, ddof=1))]
    table = read_text(text_of({"name": [], "dose": [], "y": []}, below=rows))
    assert table.frame["y"].tolist() == RESPONSE.tolist()


def test_a_rough_mean_without_a_label_raises_a_warning():
    table = read_text(text_of({"name": NAMES, "y": RESPONSE}, below=[line("", MEAN[1:], 1)]))
    assert len(table.frame) == 31
    assert "possibly a total: line 32" in warned(table)[0].text


def test_rows_of_data_are_never_taken_for_summaries():
    rng = np.random.default_rng(1)
    doubted = 0
    for _ in range(60):
        n, digits = rng.integers(6, 40), rng.integers(0, 3)
        values = rng.normal(rng.choice([0, 5, 1000]), rng.choice([1, 10]), (rng.integers(1, 4), n))
        names = rng.choice(["", "Max", "SD", *NAMES], n)
        table = read_text(
            text_of({"name": names} | dict(zip("uvw", values.round(digits), strict=False)))
        )
        assert len(table.frame) == n
        doubted += any("possibly a total" in note.text for note in table.notes)
    assert doubted <= 2


def differences(rng, n):
    before = rng.normal(70, 10, n).round(1)
    return (before + rng.normal(rng.choice([0, 2]), 0.3, n)).round(1) - before


FEW_VALUES_WITH_MANY_DIGITS = {
    "differences": differences,
    "single precision": lambda rng, n: differences(rng, n) + rng.uniform(-5e-6, 5e-6, n),
    "means of three scores": lambda rng, n: rng.integers(1, 6, (3, n)).mean(axis=0),
}


@pytest.mark.parametrize("kind", FEW_VALUES_WITH_MANY_DIGITS)
def test_many_digits_do_not_make_a_summary_of_a_value_that_repeats(kind):
    rng = np.random.default_rng(2)
    for _ in range(50):
        values = FEW_VALUES_WITH_MANY_DIGITS[kind](rng, rng.integers(8, 40))
        assert read_text(text_of({"gain": values})).totals == ()


def test_the_true_summaries_of_differences_are_left_out_and_counted():
    values = differences(np.random.default_rng(3), 30)
    table = read_text(text_of({"gain": [*values, values.mean(), values.std(ddof=1)]}))
    assert (len(table.frame), table.totals, table.row_count) == (30, (31, 32), 32)


def test_a_row_within_the_data_that_is_their_sum_is_only_doubted():
    table = read_text(text_of({"u": [2, -1, 1, -2, 1, 1], "v": [-2, 1, -1, 2, -1, -1]}))
    assert len(table.frame) == 6
    assert "possibly a total: line 7" in warned(table)[0].text


def test_a_nameless_sum_of_one_column_of_differences_is_left_out():
    values = 5 + differences(np.random.default_rng(3), 30)
    table = read_text(text_of({"name": NAMES, "gain": values}, below=[["", values.sum()]]))
    assert table.totals == (31,)

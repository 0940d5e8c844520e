"""A single sample, as people paste it."""

import numpy as np
import pytest
from scipy import stats

import plhsi_engine as plhsi
from plhsi_engine.cli import main
from plhsi_engine.tables import read_table

VALUES = [10.1, 10.3, 9.9, 10.2, 10.0, 12.9, 10.1, 9.8]
POINTS = [str(value) for value in VALUES]
COMMAS = [cell.replace(".", ",") for cell in POINTS]


@pytest.mark.parametrize(
    "text",
    [
        " ".join(POINTS),
        ",".join(POINTS),
        "\t".join(["Weight", *POINTS]),
        "; ".join(COMMAS),
        " ".join(COMMAS),
        "\n".join(COMMAS),
    ],
)
def test_it_is_read_as_one_column_and_again_by_the_options_used(text):
    table = read_table(text.encode())
    assert table.frame.to_numpy().T.tolist() == [VALUES]
    assert read_table(text.encode(), table.used).frame.equals(table.frame)


@pytest.mark.parametrize(
    "text", ["1,2\n2,9\n3,4\n4,8", "170,65\n182,80\n165,58\n177,91", "a,b\n9,1\n3,9\n4,5"]
)
def test_two_columns_of_whole_numbers_stay_two(text):
    assert read_table(text.encode()).frame.shape[1] == 2


def test_the_other_reading_of_the_commas_is_offered():
    content = "\n".join(COMMAS).encode()
    (fix,) = [note.fix for note in read_table(content).notes if "two" in note.fix_label]
    assert read_table(content, fix).frame.iloc[0].tolist() == [10, 1]


def test_a_number_is_never_lost_in_the_name_of_a_line():
    assert len(read_table(b"Weights: 1.1, 1.3, 1.2, 5.1").frame) == 1


@pytest.mark.parametrize(("counter", "predictors"), [("Rep", []), ("Day", ["Day"])])
def test_a_count_of_repeats_is_no_predictor(tmp_path, counter, predictors):
    lines = [f"{k},{cell}" for k, cell in enumerate(POINTS, 1)]
    (path := tmp_path / "a.csv").write_text("\n".join([f"{counter},Value", *lines]))
    assert plhsi.screen(plhsi.read(path)).predictors == predictors


def test_grubbs_test_stands_beside_the_verdict_on_one_sample_only(tmp_path, capsys):
    (path := tmp_path / "a.txt").write_text(" ".join(POINTS))
    main(["screen", str(path)])
    size = np.abs(stats.zscore(VALUES, ddof=1)).max()
    # Grubbs' table gives 2.127 for 8 values at 5%, two-sided.
    assert f"Grubbs' test agrees on row 6: G = {size:.3f} against 2.127" in capsys.readouterr().out
    main(["screen", "stackloss"])
    assert "Grubbs" not in capsys.readouterr().out

"""An example's name in place of a file, and flags that go unused."""

import json

import pytest

from plhsi_engine.cli import main
from plhsi_engine.datasets import EXAMPLES


@pytest.fixture(autouse=True)
def _elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def say(capsys):
    def output(words, status=0):
        assert main(words.split()) == status
        return "".join(capsys.readouterr())

    return output


@pytest.mark.parametrize("key", EXAMPLES)
def test_an_example_has_its_own_columns(key, say):
    settings = json.loads(say(f"analyze {key} --format json"))["settings"]
    preset = EXAMPLES[key].preset
    assert settings["response"] == preset["response"]
    assert settings["predictors"] == list(preset["predictors"])
    assert settings["label"] == preset.get("label", settings["label"])


@pytest.mark.parametrize(
    "words",
    [
        "analyze hills",
        "screen hills.csv",
        "analyze hills.csv --format csv",
        "analyze hills --format json",
        "screen hills --each time climb",
    ],
)
def test_the_output_says_that_the_example_was_used(words, say):
    assert "so the built-in example" in say(words)


@pytest.mark.parametrize(
    ("flags", "lines"),
    [
        ("--predictors climb", "Response: time\nPredictors: climb\n"),
        ("--response climb", "Response: climb\nPredictors: distance, time\n"),
        ("--each time climb", "Predictors: none\n"),
    ],
)
def test_flags_have_the_last_word(flags, lines, say):
    assert lines in say(f"analyze hills {flags}")


@pytest.mark.parametrize("name", ["hills", "hills.csv"])
def test_a_real_file_wins(name, say, tmp_path):
    (tmp_path / name).write_bytes(EXAMPLES["copper"].content)
    output = say(f"analyze {name}")
    assert "Response: copper_ppm" in output
    assert "built-in" not in output


@pytest.mark.parametrize("name", ["hill.csv", "./hills.csv", "hills.xlsx"])
def test_a_missing_file_lists_the_examples(name, say):
    message = say(f"analyze {name}", status=2)
    assert f"Cannot read {name}" in message
    assert all(key in message for key in EXAMPLES)


def test_an_output_may_take_the_examples_name(say, tmp_path):
    say("analyze hills.csv --cleaned hills.csv")
    assert "Knock Hill" not in (tmp_path / "hills.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("flags", "warned"),
    [
        ("--new-sigma 2", "Add --mean-at"),
        ("--new-sigma 2 --format csv", "Add --mean-at"),
        ("--new-sigma 2 --mean-at distance=5 climb=900", "one noise level, and so"),
        ("--new-sigma 2 --mean-at distance=5 climb=900 --spread fitted", None),
        ("", None),
    ],
)
def test_an_unused_new_sigma_is_warned_of(flags, warned, say):
    output = say(f"analyze hills {flags}")
    assert warned in output if warned else "--new-sigma was not used" not in output

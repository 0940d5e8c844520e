"""What release 968576a added to the command line, to saved analyses and to links.

`screen` may choose better later, so only its keys and its unmistakable verdicts are recorded. A
choice that was saved, or put in a link or a snippet, keeps its numbers.
"""

import io
import json
import re

import pandas as pd
import pytest

from plhsi_engine.cli import main
from tests.released import recorded
from tests.released.recorded import present
from tests.released.visits import follow, saved_file

MASS = "pots.csv --response mass --predictors dose temp"
HEIGHT = "pots.csv --response height --predictors dose temp"
PESTS = "pots.csv --response pests --predictors dose"
DAYS = "'day (days since 1970)'"
MEAN_AT = f"--mean-at temp=20 {DAYS}=19875"

ANALYSES = [
    "hills --scan --second-opinions",
    "copper --scan --alpha 0.01",
    "mammals --scan --log brain_g body_kg",
    "stars --scan --resist-leverage",
    f"{HEIGHT} --scan --sigma 4 --coefficients --two-sided absolute",
    f"{HEIGHT} --threshold 6 --adjust fdr --second-opinions",
    f"{HEIGHT} --top-k 2 --no-intercept --resist-leverage",
    f"{MASS} --scan --log mass",
    f"{MASS} --top-k 2 --log dose",
    f"{MASS} --scan --log se pests",
    f"{MASS} pests --top-k 2 --log mass pests",
    f"{PESTS} --scan --log pests",
    f"{PESTS} --scan --sqrt --mean-at dose=5",
    f"{MASS} --scan --curve dose",
    f"{MASS} --top-k 2 --log dose --curve dose --interaction dose:temp --coefficients",
    f"{MASS} site --top-k 2 --interaction dose:site --coefficients",
    f"{MASS} --scan --spread fitted",
    f"{MASS} --spread fitted --top-k 2 --mean-at dose=5 temp=20 --new-sigma 2",
    f"{HEIGHT} --spread sigma --sigma-column se --top-k 2",
    f"{HEIGHT} --scan --sigma-column se",
    f"{HEIGHT} site --scan --spread-by site --coefficients",
    f"{HEIGHT} day --scan --curve day --coefficients {MEAN_AT} dose=5",
    f"{MASS} day --scan --log mass dose {MEAN_AT} log(dose)=1.6 --contrast log(dose)=1 temp=-1",
    f"{MASS} day --top-k 2 --contrast {DAYS}=365",
    f"{MASS} --scan --log mass dose --by site",
    f"{HEIGHT} --top-k 1 --by site --alpha-each",
    "stackloss --scan --predictors --by air_flow",
    "assays.csv --scan --each a b c",
    "assays.csv --scan --each a b c --log b",
    "pots.csv --top-k 1 --each height mass --predictors dose --log mass dose --alpha-each",
    "hills --scan --leave-out 7 --keep 33 --correct 18=18.65",
    "hills --top-k 2 --log time --correct 18=18.65 7:climb=7000 --foreknown 7 18",
    "sideways.csv --transpose --keep-na region --predictors x region --scan",
]

REOPENED = [
    "screened.json",
    "screened_example.json",
    "screened_counts.json",
    "screened_leverage.json",
    "screened_by.json",
    "screened_decisions.json",
    "open_group.json",
    "logs_and_dates.json",
    "log_with_zeros.json",
    "root_and_spread.json",
    "spread_by.json",
    "spread_sigma.json",
    "each.json",
    "sideways.json",
    "screened.json --alpha 0.001 --coefficients",
    "screened.json --top-k 3",
    "screened.json --log mass",
    "screened.json --response height --predictors dose temp",
    "logs_and_dates.json --curve --scan",
    "spread_by.json --spread constant",
]

# As the Report page wrote them.
LINKS = recorded.load("968576a/handed_out")["links"]
SNIPPETS = recorded.load("968576a/handed_out")["snippets"]


def check(case, found):
    recorded.check("968576a/commands", case, found)


def lasting(answer):
    """The JSON, less the reasons for skipping and the order of `from_data`."""
    answer["settings"]["from_data"].sort()
    if "skipped" in answer:
        answer["skipped"] = sorted(answer["skipped"])
    return answer


def confirmed(answer):
    return [test["row"] for test in answer["tests"] if test["verdict"] == "confirmed"]


@pytest.mark.parametrize("arguments", ANALYSES)
def test_analyze(analyzed, arguments):
    check(arguments, lasting(analyzed(arguments)))


@pytest.mark.parametrize("arguments", REOPENED)
def test_a_saved_analysis_reopens(analyzed, arguments):
    recorded.check("968576a/reopened", arguments, lasting(analyzed(arguments)))


def test_saved_columns_that_each_choose_their_model_reopen(analyzed):
    """This file holds no choice, so only the verdict has to last."""
    assert confirmed(analyzed("screened_each.json")) == [5]


@pytest.mark.parametrize(
    ("arguments", "rows"),
    [
        ("hills --response time --id race --alpha 0.01 --coefficients --second-opinions", {18}),
        ("pots.csv --response mass --leave-out 30 --keep 2 --correct 5:dose=3 --foreknown 5", {11}),
        (f"{PESTS} --by site --alpha-each", {21}),
        ("assays.csv --each a b c", {5}),
    ],
)
def test_screen(screened, arguments, rows):
    answer = screened(arguments)
    assert rows <= set(confirmed(answer))
    keys = {name: present(answer[name]) for name in ("settings", "model") if name in answer}
    check(f"screen {arguments}", present(answer) | keys | {"tests": present(answer["tests"][0])})


def test_screen_saves_what_analyze_repeats(screened, analyzed):
    chosen = screened("pots.csv --response mass --save again.json --report again.html")
    assert analyzed("again.json")["tests"] == chosen["tests"]


@pytest.mark.parametrize("flags", [f"{MASS} --log mass --by site", "assays.csv --each a b"])
def test_csv(output, flags):
    check(f"csv {flags}", pd.read_csv(io.StringIO(output(f"analyze {flags} --scan --format csv"))))


@pytest.mark.parametrize("flags", ["", "--leave-out 7 --keep 33 --correct 18=18.65"])
def test_the_cleaned_and_the_annotated_table(output, flags):
    output(f"analyze hills --scan {flags} --cleaned cleaned.csv --annotated checked.csv")
    check(f"cleaned {flags}", pd.read_csv("cleaned.csv")[["race", "distance", "climb", "time"]])
    check(f"annotated {flags}", present(pd.read_csv("checked.csv")))


def test_simulate_the_scan(output):
    flags = "--scan --sigma-from estimated --shift 8 --trials 4 --workers 1"
    check(flags, json.loads(output(f"simulate {flags} --format json")))


@pytest.mark.parametrize("command", ["", "analyze", "screen", "simulate", "paper"])
def test_the_flags_in_the_help(capsys, command):
    with pytest.raises(SystemExit) as stop:
        main([*command.split(), "--help"])
    assert stop.value.code == 0
    flags = set(re.findall(r"--[a-z][a-z-]*", capsys.readouterr().out.partition("\n\n")[0]))
    if command == "screen":
        flags.discard("--sensitivity")  # It was listed, but always refused.
    check(f"flags of plhsi {command}", present(sorted(flags)))


@pytest.mark.parametrize(
    "command",
    [
        "screen nothing.csv",
        "screen hills --sensitivity",
        "analyze hills --scan --top-k 2",
        "analyze hills --log time --sqrt",
        "analyze hills --curve time",
        "analyze hills --leave-out 7 --keep 7",
        f"analyze {MASS} --by mass --each mass height",
    ],
)
def test_a_refusal_is_one_line_and_status_2(folder, capsys, command):
    assert main(command.split()) == 2
    printed = capsys.readouterr()
    assert (printed.out, len(printed.err.splitlines())) == ("", 1)


@pytest.mark.parametrize("name", LINKS)
def test_a_link(folder, analyzed, name):
    app = follow(LINKS[name], "/model_check" if name == "leverage" else "/data")
    assert not app.error
    (folder / "linked.json").write_bytes(saved_file(app))
    recorded.check("968576a/links", name, lasting(analyzed("linked.json")))


@pytest.mark.parametrize("name", SNIPPETS)
def test_a_snippet(folder, name):
    names = {}
    exec(SNIPPETS[name], names)
    frame = names["result"].to_frame().reset_index()
    columns = ["row", "observed", "expected", "log_pvalue", "adjusted_pvalue", "ci_low", "verdict"]
    recorded.check("968576a/links", f"snippet {name}", frame[columns])

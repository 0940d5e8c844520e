"""Links and Python snippets that the release handed out give the same results.

The data were recorded from commit 4e9a683. Only a corrected wrong result may change them.
"""

from urllib.parse import parse_qs

import pytest

from tests.released import recorded
from tests.released.visits import follow, saved_settings

SETTINGS = """response predictors label logged estimator delta tau rule threshold top_k cutoff noise
sigma without_rows sigma_column alpha adjust two_sided conditioning mean_at new_sigma contrast
selected"""
COLUMNS = ["Row", "Selective p", "Holm p", "Shift"]

# As the Report page wrote them. They hold values that are not in force, such as K under a
# threshold, and those must stay without effect.
WRITTEN = recorded.load("handed_out")["links"]
SNIPPETS = recorded.load("handed_out")["snippets"]

TYPED = [
    "",
    "example=hills&rule=top-k&top_k=3&selected=row+18",
    "example=stackloss&threshold=3&alpha=0.01&utm_source=mail",
    "example=phones&estimator=lad&noise=given&sigma=5&threshold=30",
    "example=hills&threshold=abc&adjust=none",
]


def shown(app):
    tables = [table.value for table in app.dataframe if "Selective p" in table.value]
    return {
        "settings": saved_settings(app),
        "results": [tables[0][COLUMNS].sort_values("Row")] if tables else [],
    }


def test_the_links_name_every_setting():
    names = {name for query in WRITTEN.values() for name in parse_qs(query)}
    assert names == {"example", *SETTINGS.split()}


@pytest.mark.parametrize("name", WRITTEN)
def test_a_written_link(name):
    recorded.check("links", name, shown(follow(WRITTEN[name])))


@pytest.mark.parametrize("query", TYPED)
def test_a_typed_link(query):
    found, then = shown(follow(query)), recorded.load("links")[f"?{query}"]["settings"]
    for name in "label", "delta":
        if then[name] is None:  # Left to the data, so a saved file holds what they chose.
            found["settings"][name] = None
    recorded.check("links", f"?{query}", found)


@pytest.mark.parametrize(
    "route",
    [
        "/data",
        "/truncation_region",
        "/sensitivity",
        "/cleaned_model",
        "/report",
        "/simulate",
        "/paper",
    ],
)
def test_a_route_opens_and_takes_the_link(route):
    app = follow("example=hills&rule=top-k&top_k=3&selected=row+18", route)
    settings = saved_settings(app)
    assert (settings["response"], settings["top_k"], settings["selected"]) == ("time", 3, "row 18")
    assert not app.error


@pytest.mark.parametrize(
    ("asked", "step"),
    [(key, key) for key in ["1", "2", "3", "4", "5a", "5b", "6", "7a", "7b", "7c"]]
    + [("5", "5a"), ("7", "7a"), ("5B", "5b")],
)
def test_a_link_to_the_lesson(asked, step):
    app = follow(f"step={asked}", "/learn")
    assert any(code.value.endswith(f"?step={step}") for code in app.code)


@pytest.mark.parametrize("name", SNIPPETS)
def test_a_snippet(folder, name):
    names = {}
    exec(SNIPPETS[name], names)
    frame = names["result"].to_frame().reset_index()
    recorded.check("links", f"snippet {name}", frame[["row", "log_pvalue", "ci_low", "verdict"]])

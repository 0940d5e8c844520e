"""Studies of the examples and the awkward tables, shared by the tests."""

from plhsi_engine.study import Source, Workbench, open_example
from plhsi_engine.study.flat import from_flat, to_flat
from tests.support.problems import INPUTS

HUBER = {"estimator": "huber", "delta": 1.345, "noise": "given", "sigma": 1.0}
LAD = {"estimator": "lad", "noise": "given"}
SCREENED = {"screening": "pending", "rule": "scan", "estimator": "lad"}

AWKWARD = {
    "even_groups.csv": LAD | {"predictors": ("group",), "threshold": 3.5, "sigma": 2.0},
    "on_the_threshold.csv": LAD | {"threshold": 3.0, "sigma": 1.5},
    "tie_at_k.csv": LAD | {"rule": "top-k", "top_k": 1, "sigma": 1.5},
    "perfect_line.csv": {},
    "lost_category.csv": HUBER | {"predictors": ("x", "site"), "threshold": 1.2},
    "collinear.csv": {"predictors": ("inches", "cm", "batch")},
    "tiny_and_huge_units.csv": HUBER
    | {"response": "y_nano", "predictors": ("unix_time",)}
    | {"delta": 1.345e-9, "threshold": 3e-9, "sigma": 1e-9},
    "slipped_decimal.csv": HUBER | {"threshold": 3.0},
    "hills_markup.csv": {},
    "hills_gaps.csv": {},
}


def inputs(name, **changes):
    """The source and the settings of an example, or of a file among the test inputs."""
    if "." in name:
        source = Source(name, (INPUTS / name).read_bytes())
        settings = from_flat(AWKWARD.get(name, {}))
    else:
        source, settings = open_example(name)
    return source, from_flat(to_flat(settings) | changes)


def study(name, **changes):
    return Workbench().study(*inputs(name, **changes))


def study_of(text, **settings):
    return Workbench().study(Source("table.csv", text.encode()), from_flat(settings))

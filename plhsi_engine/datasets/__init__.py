"""The example data sets, with their stories, credits and starting settings."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..common.validation import one_of

_ROUSSEEUW = "Rousseeuw and Leroy (1987), Robust Regression and Outlier Detection"
_SCREENED = {"screening": "pending", "rule": "scan", "estimator": "lad"}


@dataclass(frozen=True, eq=False)
class Example:
    """`preset` holds settings by their flat names. `lad_top_k` is the paper's K under LAD."""

    key: str
    title: str
    story: str
    credit: str
    preset: dict[str, Any]
    lad_top_k: int | None = None
    in_paper: bool = False

    @property
    def content(self) -> bytes:
        return example(self.key).read_bytes()


_ALL = (
    Example(
        "stackloss",
        "Stack loss",
        "21 days at a plant that oxidises ammonia. Days 1, 3, 4 and 21 are the accepted "
        "outliers. It opens with the paper's settings.",
        "Brownlee (1965), Statistical Theory and Methodology in Science and Engineering",
        {
            "response": "stack_loss",
            "predictors": ("air_flow", "water_temp", "acid_conc"),
            "estimator": "lad",
            "delta": 1.0,
            "threshold": 1.5,
            "top_k": 8,
            "noise": "without",
            "without_rows": (1, 3, 4, 21),
        },
        in_paper=True,
    ),
    Example(
        "hills",
        "Scottish hill races",
        "Record times of 35 races in minutes, with distance in miles and climb in feet. Rows 7, "
        "18 and 33 are the accepted outliers; Knock Hill's 78.65 is probably a slip for 18.65. "
        "It opens with the paper's settings.",
        "Atkinson (1986), Statistical Science 1, 397–402",
        {
            "response": "time",
            "predictors": ("distance", "climb"),
            "label": "race",
            "estimator": "huber",
            "delta": 1.0,
            "threshold": 6.0,
            "top_k": 10,
            "noise": "without",
            "without_rows": (7, 18, 33),
        },
        lad_top_k=9,
        in_paper=True,
    ),
    Example(
        "phones",
        "Belgian phone calls",
        "Millions of calls a year. From 1964 to 1969 minutes were recorded instead, and that "
        "block drags least squares away from the other years.",
        _ROUSSEEUW,
        {"response": "calls", "predictors": ("year",), "label": "year"},
    ),
    Example(
        "forbes",
        "Forbes' boiling points",
        "Air pressure in inches of mercury against the boiling point of water in °F. Row 12 "
        "stands out, most clearly on the log of pressure, which is how it opens.",
        "Forbes' data, from Atkinson (1985) and Weisberg (1980)",
        {"response": "pressure", "predictors": ("boiling_point",), "logged": ("pressure",)},
    ),
    Example(
        "stars",
        "Star cluster CYG OB1",
        "Light against temperature for 47 stars: a case where the plain method fails. Four giants "
        "(rows 11, 20, 30 and 34) lie so far to the left that they pull the fit to themselves, "
        "until it resists leverage points.",
        _ROUSSEEUW,
        {"response": "log_light", "predictors": ("log_temperature",)},
    ),
    Example(
        "mammals",
        "Brains of mammals",
        "Brain and body weights of 62 species. A straight line makes outliers of the large ones.",
        "Allison and Cicchetti (1976), Science 194, 732–734, by way of the R package MASS",
        {"response": "brain_g", "predictors": ("body_kg",), "label": "animal", **_SCREENED},
    ),
    Example(
        "copper",
        "Copper in flour",
        "24 determinations of copper in the same wholemeal flour, in parts per million.",
        "Analytical Methods Committee (1989), The Analyst 114, 1693–1697, by way of MASS",
        {"response": "copper_ppm", "predictors": (), **_SCREENED},
    ),
    Example(
        "ryegrass",
        "Ryegrass roots",
        "Root lengths of ryegrass in cm, at six concentrations of ferulic acid in mM and in six "
        "controls. It is an assay, and the Cleaned model page gives its EC50.",
        "Inderjit, Streibig and Olofsdotter (2002), Physiologia Plantarum 114, 422–428, by way of "
        "the R package drc",
        {"response": "root_cm", "predictors": ("conc_mM",), **_SCREENED},
    ),
    Example(
        "murders",
        "Gun murders by state",
        "Deaths by gun murder in 2010 in the 50 US states and the District of Columbia, with their "
        "populations. They are rates: California has the most deaths, but only for being large.",
        "The FBI's reports, by way of the R package dslabs",
        {"response": "deaths", "predictors": ("population",), "label": "state", **_SCREENED},
    ),
    Example(
        "davis",
        "Weights and heights",
        "Measured and self-reported weights in kg and heights in cm of 200 people who exercise "
        "regularly. In row 12 the measured two were swapped. It opens on every column.",
        "Caroline Davis, by way of Fox and Weisberg's R package carData",
        {"every_column": True, "response": "weight", "predictors": ("repwt",), **_SCREENED},
    ),
    Example(
        "births",
        "Births by the day",
        "Births in the United States on each day of 1978. It is a series: weekends are always "
        "low, so what stands out are the public holidays.",
        "The National Vital Statistics System's natality data, by way of the R package mosaicData",
        {"response": "births", "predictors": ("date",), "label": "date", **_SCREENED},
    ),
)

EXAMPLES = {entry.key: entry for entry in _ALL}


def example(name: str) -> Path:
    """The CSV file of an example, such as stackloss, hills or mammals."""
    one_of("The example", name, list(EXAMPLES))
    return Path(__file__).with_name(f"{name}.csv")

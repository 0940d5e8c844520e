"""The flags of `plhsi analyze`. Most land under the name of a setting or a reading option."""

import argparse
from typing import Any, get_args

from ..method.event import Conditioning
from ..method.inference import TwoSided
from ..method.multiplicity import Adjust
from ..study.settings import ESTIMATORS

_SEPARATORS = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a table or a saved analysis; - is stdin")
    _columns(parser.add_argument_group("columns").add_argument)
    _method(parser.add_argument_group("method"))
    _noise(parser.add_argument_group("noise (estimated by default)"))
    _cleaned(parser.add_argument_group("cleaned model").add_argument)
    _reading(parser.add_argument_group("reading the file (guessed by default)").add_argument)
    add = parser.add_argument_group("output").add_argument
    add("--format", choices=["table", "csv", "json"], default="table")
    add("--sensitivity", action="store_true", help="repeat the tests over a range of XI or K")
    add("--report", metavar="FILE.html", help="write a self-contained report")
    add("--annotated", metavar="FILE", help="write the table with its results, as .xlsx or .csv")
    add("--save", metavar="FILE.json", help="write a saved analysis")


def _columns(add: Any) -> None:
    add("--response", metavar="COL", help="default: the last column of numbers")
    add("--predictors", nargs="*", metavar="COL", help="default: the other columns of numbers")
    add("--id", dest="label", metavar="COL", help="the column that names the rows")
    add("--log", dest="logged", nargs="+", metavar="COL", help="use the natural log of these")


def _method(group: Any) -> None:
    add = group.add_argument
    add("--estimator", choices=list(ESTIMATORS), help="default: huber")
    add("--delta", type=float, metavar="D", help="Huber's band; default: 1.345 sigma")
    add("--tau", type=float, metavar="T", help="the quantile; default: 0.5")
    rule = group.add_mutually_exclusive_group().add_argument
    rule("--threshold", type=float, metavar="XI", help="flag residuals of at least XI (default)")
    rule("--top-k", type=int, metavar="K", help="flag the K largest residuals")
    for flag, measure in ("--cook", "Cook's distance"), ("--dffits", "DFFITS"):
        rule(flag, type=float, nargs="?", const=4.0, metavar="C", help=f"flag by {measure}")
    add("--alpha", type=float, metavar="A", help="the significance level; default: 0.05")
    add("--adjust", choices=get_args(Adjust), help="none tests row by row; default: holm")
    add("--two-sided", choices=get_args(TwoSided), help="default: equal-tailed")
    add("--conditioning", choices=get_args(Conditioning), help="signs is the Huberized lasso")


def _noise(group: Any) -> None:
    add = group.add_mutually_exclusive_group().add_argument
    add("--sigma", type=float, metavar="S", help="the known noise level")
    add(
        "--sigma-without",
        dest="without_rows",
        type=int,
        nargs="*",
        metavar="ROW",
        help="estimate it by least squares without these rows, as the paper does",
    )
    add("--sigma-column", metavar="COL", help="each row's standard error")
    add("--covariance", metavar="FILE", help="a full covariance matrix")


def _cleaned(add: Any) -> None:
    add("--coefficients", action="store_true", help="test its coefficients and groups of them")
    add("--mean-at", nargs="+", type=_pair, metavar="COL=VALUE", help="predict at new values")
    add("--new-sigma", type=float, metavar="S", help="the new row's noise, where the rows' differ")
    add("--contrast", nargs="+", type=_weight, metavar="NAME=WEIGHT", help="test a weighted sum")


def _reading(add: Any) -> None:
    add("--sheet", metavar="NAME")
    add("--header-row", type=int, metavar="LINE", help="from 1; 0 if there is no header")
    add("--encoding", metavar="NAME", help="such as utf-8 or cp1252")
    add(
        "--separator",
        type=lambda text: _SEPARATORS.get(text, text),
        metavar="CHAR",
        help="a character, or tab, comma, semicolon or space",
    )
    add("--decimal", choices=[".", ","], metavar="MARK", help="a point or a comma")
    add("--day-first", action="store_const", const=True, help="01/02 is the first of February")
    add("--month-first", dest="day_first", action="store_const", const=False)
    add("--missing", nargs="+", action="extend", metavar="CODE", help="more codes for missing")
    add(
        "--type",
        dest="column_types",
        nargs="+",
        action="extend",
        type=_pair,
        metavar="COL=KIND",
        help="number, text, date or boolean",
    )
    add("--keep-totals", action="store_const", const=True, help="keep rows that look like totals")


def _pair(text: str) -> tuple[str, str]:
    name, _, value = text.rpartition("=")
    if not name:
        raise argparse.ArgumentTypeError(f"{text!r} must be a name, then =, then a value")
    return name, value


def _weight(text: str) -> tuple[str, float]:
    name, value = _pair(text)
    try:
        return name, float(value)
    except ValueError:
        raise argparse.ArgumentTypeError(f"the weight {value!r} must be a number") from None

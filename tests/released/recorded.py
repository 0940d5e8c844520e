"""Compares what is found now with what each release gave.

The data were recorded from commit 4e9a683, and those in a folder from the commit that it is named
after. Only a corrected wrong result may change them.
They hold facts and no sentences, and whatever a later release adds beside them is allowed.
"""

import json
import math
from collections.abc import Mapping
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "tests" / "data" / "released"

WORDING = ("answer", "warnings", "notes", "reason", "gave_up", "why", "assumes")


@cache
def load(name):
    return json.loads((DATA / f"{name}.json").read_text(encoding="utf-8"))


def check(name, case, found):
    changed = differences(load(name)[case], facts(found), case)
    assert not changed, "\n".join(changed)


def facts(value, key=None):
    """Plain values. A table is kept by column, a status by its cause and wording by its type."""
    if isinstance(value, pd.DataFrame):
        value = value.to_dict("list")
    if isinstance(value, np.ndarray | np.generic | pd.Index | pd.Series):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(name): facts(entry, name) for name, entry in value.items()}
    if isinstance(value, list | tuple):
        if key in ("warnings", "notes"):
            return all(isinstance(entry, str) for entry in value)
        if value and all(isinstance(entry, Mapping) for entry in value):
            names = dict.fromkeys(name for entry in value for name in entry)
            return facts({name: [entry.get(name) for entry in value] for name in names})
        return [facts(entry, key) for entry in value]
    if isinstance(value, str):
        return "text" if key in WORDING else value.partition(":")[0] if key == "status" else value
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def differences(then, now, where):
    if isinstance(then, dict) and isinstance(now, dict):
        gone = [f"{where}.{key} is gone" for key in then if key not in now]
        pairs = [(then[key], now[key], f"{where}.{key}") for key in then if key in now]
        return gone + [line for pair in pairs for line in differences(*pair)]
    if isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        pairs = [(a, now[k], f"{where}[{k}]") for k, a in enumerate(then)]
        return [line for pair in pairs for line in differences(*pair)]
    if type(then) is float and type(now) in (int, float):
        field = where.rpartition(".")[2]
        floor = 0 if "pvalue" in field and "log" not in field else 1e-9
        same = math.isclose(then, now, rel_tol=1e-6, abs_tol=floor)
    else:
        same = then == now and isinstance(then, bool) == isinstance(now, bool)
    return [] if same else [f"{where} was {then!r} and is {now!r}"]


def present(names):
    """Names in a form that lets more be added."""
    return dict.fromkeys(names, True)

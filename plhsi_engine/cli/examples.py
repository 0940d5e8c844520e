"""An example's name in place of a file."""

import os
from typing import Any

from ..datasets import EXAMPLES, Example

CHOICE = f"The built-in examples are {', '.join(EXAMPLES)}."


def named_example(file: str) -> Example | None:
    """The example that `hills` or `hills.csv` stands for, unless there is such a file."""
    if os.path.lexists(file) and not os.path.isdir(file):
        return None
    return EXAMPLES.get(file.removesuffix(".csv"))


def example_roles(example: Example, asked: dict[str, Any]) -> dict[str, Any]:
    """Its own columns. Its predictors are no guide to another response."""
    response = asked.get("response") or example.preset["response"]
    same = response.casefold() == example.preset["response"].casefold() and not asked.get("each")
    roles = ("response", "predictors", "label") if same else ("label",)
    return {role: example.preset[role] for role in roles if role in example.preset}


def about_example(file: str, example: Example) -> str:
    return f'There is no file {file} here, so the built-in example "{example.title}" was used.'

"""Where a figure meets Plotly, which is slow to import and not needed for words or tables."""

from hashlib import sha256
from typing import Any

import plotly.graph_objects as go
from plotly.io.json import to_json_plotly


def revision(content: object) -> str:
    return sha256(to_json_plotly(content).encode()).hexdigest()[:16]


class Finished(go.Figure):  # type: ignore[misc]
    """A figure that is only ever serialised. `go.Figure(finished.to_dict())` gives one to edit.

    Plotly's checking and copying of each property took most of a page's time, so tests do that.
    """

    def __init__(self, spec: dict[str, Any]) -> None:
        super().__init__(layout={"template": {}})
        self._spec = spec

    def to_dict(self) -> dict[str, Any]:
        return self._spec

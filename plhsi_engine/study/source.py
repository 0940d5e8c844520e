"""Where the data come from."""

from dataclasses import dataclass, field

from ..datasets import EXAMPLES, Example
from ..tables import ReadOptions
from .flat import from_flat
from .settings import Settings


@dataclass(frozen=True)
class Source:
    """A file's bytes and how to read them. `covariance` holds the bytes of a file with Σ."""

    name: str
    content: bytes = field(repr=False)
    options: ReadOptions = field(default_factory=ReadOptions)
    covariance: bytes | None = field(default=None, repr=False)
    example: Example | None = None
    remark: str = ""  # What the user must be told of how a saved analysis was opened.


def open_example(key: str) -> tuple[Source, Settings]:
    example = EXAMPLES[key]
    return Source(f"{key}.csv", example.content, example=example), from_flat(example.preset)

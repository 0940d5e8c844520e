"""The command line of a script that prints named Markdown tables."""

import argparse
from collections.abc import Callable, Iterator, Sequence

Row = dict[str, str]


def main(description: str | None, sections: Sequence[Callable[[], Iterator[Row]]]) -> None:
    """Print the chosen sections, or all. Each yields rows, and its docstring is its title."""
    named = {section.__name__: section for section in sections}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("section", nargs="*", help=f"any of {', '.join(named)} (default: all)")
    chosen = parser.parse_args().section or list(named)
    if unknown := [name for name in chosen if name not in named]:
        parser.error(f"there is no section {unknown[0]}; choose from {', '.join(named)}")
    for name in chosen:
        print(f"{named[name].__doc__}\n")
        for k, row in enumerate(named[name]()):
            for cells in [row, ["---"] * len(row), row.values()][2 * (k > 0) :]:
                print(f"| {' | '.join(cells)} |", flush=True)
        print()

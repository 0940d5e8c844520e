"""A saved analysis: one JSON file with the data and the settings.

It also holds every guess as it was made, so that a later release, which may guess otherwise, still
gives the same result. A change of format needs a new version, a migration and a test file.

`data` and `covariance` are the files' bytes, zlib-compressed and in base64. `reading` holds the
user's options for the reader, and `guessed` those that it used.
"""

import base64
import json
import zlib
from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

from ..common.errors import InputError
from ..datasets import EXAMPLES
from ..model.recipe import PLAIN
from ..tables import MAX_FILE_BYTES, ReadOptions
from .every_column import AnyStudy
from .flat import from_flat, to_flat
from .settings import Settings
from .source import Source
from .workbench import Workbench

FORMAT = "plhsi analysis"

# Version 2 adds settings. One that a file lacks takes its default, which is what version 1 did.
# Version 3 adds the record of decisions, which earlier files give as lists.
VERSION = 3


def save(study: AnyStudy) -> bytes:
    """The file's bytes. Of a proofreading, the settings hold each column's plan."""
    source = study.source
    document = {
        "format": FORMAT,
        "version": VERSION,
        "settings": to_flat(study.as_left),
        "name": source.name,
        "example": source.example and source.example.key,
        "reading": asdict(source.options),
        "guessed": asdict(study.table.used),
        "data": _pack(source.content),
        "covariance": source.covariance and _pack(source.covariance),
    }
    return json.dumps(document, indent=1).encode()


def is_saved(content: bytes) -> bool:
    return content.lstrip(b"\xef\xbb\xbf \t\r\n")[:1] == b"{" and f'"{FORMAT}"'.encode() in content


def reopen(content: bytes, bench: Workbench) -> tuple[Source, Settings]:
    source, guessed, settings, version = _parse(content)
    same = False
    with suppress(InputError):
        same = bench.table(source).used == guessed
    source = source if same else replace(source, options=guessed)
    return _from_version_1(source, settings, bench) if version == 1 else (source, settings)


def _from_version_1(
    source: Source, settings: Settings, bench: Workbench
) -> tuple[Source, Settings]:
    """Its reader took some headers wrongly, so names and row numbers can have been corrected."""
    try:
        table = bench.table(source)
    except InputError:  # The types that it guessed name those columns too.
        source = replace(source, options=replace(source.options, column_types=()))
        table = bench.table(source)
    named = [settings.response, settings.label, *(settings.predictors or ()), *settings.model.log]
    if lost := [name for name in named if name and name not in table.kinds]:
        remark = (
            f"This analysis was saved when the file's header was misread, as {lost[0]!r}. "
            "It is now read rightly, so the columns were guessed again. Check them."
        )
        columns: dict[str, Any] = dict.fromkeys(["predictors", "label", "selected"])
        columns["response"] = None if settings.response in lost else settings.response
        return replace(source, remark=remark), settings.rescaled().reshaped(**columns, model=PLAIN)
    if settings.without_rows and table.lines[0] > (table.used.header_row or 0) + 1:
        remark = (
            "Extra header lines no longer count as rows, as they did when this analysis was saved. "
            "Check the rows that are named as outliers for the noise level."
        )
        return replace(source, remark=remark), settings
    return source, settings


def _parse(content: bytes) -> tuple[Source, ReadOptions, Settings, int]:
    try:
        document = json.loads(content)
        if document["version"] > VERSION:
            raise InputError(
                f"This analysis was saved by a newer plhsi (format {document['version']}). "
                "Upgrade plhsi to open it."
            )
        data, example = _unpack(document["data"]), EXAMPLES.get(document["example"])
        source = Source(
            str(document["name"]),
            data,
            ReadOptions(**document["reading"]),
            _unpack(document["covariance"]) if document["covariance"] else None,
            example if example and example.content == data else None,
        )
        # Before there was a choice, NA was missing in every column.
        guessed = {"keep_na": ()} | document["guessed"]
        return source, ReadOptions(**guessed), from_flat(document["settings"]), document["version"]
    except InputError:
        raise
    except (
        ValueError,
        KeyError,
        TypeError,
        RecursionError,
        AttributeError,
        OverflowError,
        zlib.error,
    ):
        raise InputError(
            "This saved analysis is damaged or cut short. Save it again, or open its table."
        ) from None


def _pack(content: bytes) -> str:
    return base64.b64encode(zlib.compress(content)).decode()


def _unpack(text: Any) -> bytes:
    unpacker = zlib.decompressobj()
    content = unpacker.decompress(base64.b64decode(text, validate=True), MAX_FILE_BYTES + 1)
    if not unpacker.eof:
        raise ValueError("the data are cut short, or too large")
    return content

"""Apache Parquet files."""

from ..read_options import ReadOptions
from .base import Contents, Format
from .typed_files import read_isolated


def _recognizes(content: bytes) -> bool:
    """Text can start with PAR1 too, as the name of its first column."""
    return content.startswith((b"PAR1", b"PARE")) and (
        content[4:5] == b"\x15" or (content.endswith(content[:4]) and b"\0" in content[-8:])
    )


def _read(content: bytes, options: ReadOptions) -> Contents:
    return read_isolated("parquet_parser", "Parquet file", content, ".parquet", options)


PARQUET = Format("Parquet", _recognizes, _read)

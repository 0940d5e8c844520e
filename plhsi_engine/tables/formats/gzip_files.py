"""One file, compressed by gzip."""

import gzip
import io
import zlib

from ...common.errors import InputError
from ..read_options import ReadOptions
from .base import Format, Packed
from .signatures import read_unpacked


def _unpack(content: bytes, options: ReadOptions) -> Packed:
    try:
        with gzip.open(io.BytesIO(content)) as stream:
            return Packed(read_unpacked(stream))
    except (OSError, EOFError, zlib.error):
        raise InputError(
            "The gzip file is damaged or cut short. Download or compress it again."
        ) from None


GZIP = Format("gzip", lambda content: content.startswith(b"\x1f\x8b"), _unpack)

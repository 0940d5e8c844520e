"""Bytes to text."""

import codecs
import io
import re
from dataclasses import replace

import charset_normalizer

from ...common.errors import InputError
from ..notes import Note, quote
from ..read_options import ReadOptions
from .baltic import is_baltic
from .signatures import check_text

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_LATIN_PAGES = ["cp1252", "cp1250", "cp1254", "mac_roman", "cp850"]
_OTHER_PAGES = [
    *("cp1251", "cp932", "gb18030", "cp949", "big5", "euc_jp", "koi8_r", "cp866"),
    *("cp1253", "cp1255", "cp1256", "cp1257", "cp874"),
]
_SAMPLE = 65_536
_FOREIGN_WORD = re.compile(r"[A-Za-z]{0,30}[^\x00-\x7f][^\x00-\x40_|\[\]]{0,30}")
_LATIN_WORD = re.compile(r"[A-Za-zÀ-ÖØ-öø-žµ]+")
_USUAL_SIGNS = re.compile(r"[\xa0€£°’‘“”–—…±×·«»®™]|(?<=m)[²³]$|^[„¥§©‰½¼¾º]$|(?<=^[Nn])º")
_GARBLED = re.compile(
    r"[a-z][À-ÞŠŽŒŸ]|[ß-ÿ][À-Þ]|[A-Z][À-ÞŠŽŒŸ][a-z]"  # a capital inside a word
    r"|[^\x00-\x7f]{4}|^[^\x00-\x7f]{3}$"  # nothing but accents
    r"|[ðþđţ][ýa-z]*ý|ý[a-z]*[ðþđţý]"  # Turkish ğ, ş and ı, misread
)
# Fixed-width exports fill the end of a cell with zero bytes. Anywhere else they mean damage.
_PADDING = re.compile(r'(?<!\0)\0++(?=[,;\t|"\n])')
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u202a\u202c\u2060"


def decode(content: bytes, options: ReadOptions) -> tuple[str, str, list[Note]]:
    """The text with plain line ends, its encoding, and notes on a guess."""
    encoding = options.encoding or _unicode_encoding(content)
    notes: list[Note] = []
    if encoding is None:
        check_text(_PADDING.sub("", tidy(content[:_SAMPLE].decode("latin-1"))))
        encoding, notes = _guess_code_page(content, options)
    try:
        text = content.decode(encoding)
        if not text.isascii():
            text.encode()  # some codecs let lone surrogates through
    except ValueError:
        if not _is_mostly_utf8(content) or codecs.lookup(encoding).name != "utf-8":
            raise InputError(
                f"The file is damaged, or its encoding is not {encoding}. "
                "Choose another encoding, or save the file as UTF-8."
            ) from None
        text = content.decode(errors="replace")
        notes = [Note("Some bytes are not valid UTF-8 and are shown as \ufffd.", warning=True)]
    text = tidy(text)
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        remark = f"Zero bytes were left out, first on line {line}. Check that it is not damaged."
        notes.append(Note(remark, warning=True))
        text = _PADDING.sub("", text)
    check_text(text)
    return text, encoding, notes


def tidy(text: str) -> str:
    for character in _INVISIBLE:
        text = text.replace(character, "")
    if "\r" in text:
        text = _plain_line_ends(text)
    return text.rstrip("\0\x1a")  # padding, and the end-of-file mark of DOS


def _plain_line_ends(text: str) -> str:
    decoder = io.IncrementalNewlineDecoder(None, translate=True)
    plain = decoder.decode(text, final=True)
    if decoder.newlines == "\r\n" or "\r\r\n" not in text:
        return plain
    return decoder.decode(text.replace("\r\r\n", "\n"), final=True)


def _unicode_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    # In UTF-16, every digit and separator has a zero byte on the same side.
    sample = content[:_SAMPLE]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 8 + 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    is_utf8 = content.isascii() or _decodes(content, "utf-8") or _is_mostly_utf8(content)
    return "utf-8" if is_utf8 else None


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _is_mostly_utf8(content: bytes) -> bool:
    text = content.decode(errors="replace")
    foreign = len(text) - len(text.encode("ascii", "ignore"))
    return foreign > 3 * text.count("\ufffd")


def _guess_code_page(content: bytes, options: ReadOptions) -> tuple[str, list[Note]]:
    """A table has too few words for statistics alone, so Latin pages are tried by eye first."""
    first = re.search(rb"[\x80-\xff]", content)
    start = content.rfind(b"\n", 0, first.start() if first else 0) + 1
    lines = content[start : start + _SAMPLE].splitlines()
    sample = b"\n".join([line for line in lines if not line.isascii()][:100])
    pages = [page for page in _LATIN_PAGES if _reads_as_latin(sample.decode(page, "replace"))]
    if is_baltic(sample) and _reads_as_latin(sample.decode("cp1257", "replace")):
        # Czech and Slovene share č with the Baltic page.
        is_shared = sample.decode("cp1257", "replace") == sample.decode("cp1250", "replace")
        pages.insert(0, "cp1250" if is_shared else "cp1257")
    elif pages[:1] != ["cp1252"]:
        matches = charset_normalizer.from_bytes(sample, cp_isolation=_OTHER_PAGES)
        pages += [match.encoding for match in matches]
    usable = (page for page in [*pages, *_LATIN_PAGES] if _decodes(content, page))
    best = next(usable)  # the last Latin pages decode any bytes
    example = _example(sample, best)
    doubtful = best != "cp1252" or best not in pages
    note = Note(f"The file does not name its encoding. Read as {best}, it has {example}.", doubtful)
    other = next((page for page in usable if _example(sample, page) != example), None)
    if other and (doubtful or other in pages[1:2]):
        label = f"Read as {other}: {_example(sample, other)}"
        note = replace(note, fix=replace(options, encoding=other), fix_label=label)
    return best, [note]


def _example(sample: bytes, page: str) -> str:
    word = _FOREIGN_WORD.search(sample.decode(page, "replace"))
    return quote(word.group() if word else "")


def _reads_as_latin(text: str) -> bool:
    """Whether everything outside ASCII is a usual sign or part of a believable word."""
    words = _FOREIGN_WORD.findall(text)
    pieces = [piece for word in words for piece in _USUAL_SIGNS.sub(" ", word).split()]
    return all(
        piece.isascii() or (_LATIN_WORD.fullmatch(piece) and not _GARBLED.search(piece))
        for piece in pieces
    )

"""Writes files all or nothing: each is finished beside its place, and then all are moved in."""

import errno
import os
import secrets
import shutil
import stat
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path

from ..common.errors import InputError

_REMEDIES = {
    errno.ENOENT: "Make its folder first, or choose another path.",
    errno.EISDIR: "Add a file name.",
    errno.ENOSPC: "Make room, or choose another disk.",
}


def check_writable(name: str) -> None:
    """Refuses now what `write_files` would refuse after the work."""
    if not name:
        raise InputError("An output's name is empty. Give a file name.")
    with _refusing(name), ExitStack() as drafts:
        if place := _place(name):
            _draft(place, b"", drafts)


def write_files(contents: Mapping[str, bytes]) -> None:
    with ExitStack() as drafts:
        moves = {}
        for name, content in contents.items():
            with _refusing(name):
                if place := _place(name):
                    moves[name] = _draft(place, content, drafts), place
        for name in (name for name in contents if name not in moves):
            with _refusing(name):
                Path(name).write_bytes(contents[name])
        for name, (draft, place) in moves.items():
            with _refusing(name):
                draft.replace(place)


def _place(name: str) -> Path | None:
    """The file behind any symbolic links. None for a device or a pipe, which is not replaced."""
    try:
        mode = os.stat(name).st_mode
    except FileNotFoundError:
        mode = stat.S_IFDIR if os.path.basename(name) in ("", ".", "..") else stat.S_IFREG
    else:
        if not os.access(name, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
    if stat.S_ISDIR(mode):
        raise OSError(errno.EISDIR, "It is a folder")
    return Path(name).resolve() if stat.S_ISREG(mode) else None


def _draft(place: Path, content: bytes, drafts: ExitStack) -> Path:
    draft = place.with_name(f".plhsi-{secrets.token_hex(8)}")
    drafts.callback(_discard, draft)
    with draft.open("xb") as file:
        if place.exists():
            shutil.copymode(place, draft)
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    return draft


def _discard(draft: Path) -> None:
    if os.path.lexists(draft):
        draft.unlink()


@contextmanager
def _refusing(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        remedy = _REMEDIES.get(error.errno or 0, "Choose another path.")
        raise InputError(f"Cannot write {name}: {error.strerror}. {remedy}") from None

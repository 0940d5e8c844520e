"""Writes files all or nothing: each is finished beside its place, and then all are moved in."""

import ctypes
import errno
import os
import re
import secrets
import shutil
import stat
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path, PureWindowsPath

from ..common.errors import InputError

_REMEDIES = {
    errno.ENOENT: "Make its folder first, or choose another path.",
    errno.EISDIR: "Add a file name.",
    errno.ENOSPC: "Make room, or choose another disk.",
    errno.EBUSY: "Close it there, or choose another name.",
}

_WINDOWS = sys.platform == "win32"
_DELETE_ACCESS, _OPEN_EXISTING, _SHARING_VIOLATION = 0x10000, 3, 32
_LONGEST_NAME, _LONGEST_PATH = 255, 259
_FORBIDDEN = re.compile(r'[<>:"|?*\x00-\x1f]')
_DEVICE_WITH_ENDING = re.compile(r"(CON|PRN|AUX|NUL|COM[1-9]|LPT[1-9]) *\.", re.IGNORECASE)
_PAUSES = 0.05, 0.2, 0.75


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
                _move(draft, place)


def _place(name: str) -> Path | None:
    """The file behind any symbolic links. None for a device or a pipe, which is not replaced."""
    if _WINDOWS:
        _check_windows_name(name)
    try:
        mode = os.stat(name).st_mode
    except FileNotFoundError:
        mode = stat.S_IFDIR if os.path.basename(name) in ("", ".", "..") else stat.S_IFREG
    else:
        if not os.access(name, os.W_OK):
            raise OSError(errno.EACCES, "It is read-only")
        if _WINDOWS and stat.S_ISREG(mode):
            _check_closed(name)
    if stat.S_ISDIR(mode):
        raise OSError(errno.EISDIR, "It is a folder")
    return Path(name).resolve() if stat.S_ISREG(mode) else None


def _check_windows_name(name: str) -> None:
    """Text after a colon would name a hidden stream, and con.csv the console."""
    path = PureWindowsPath(name)
    if found := _FORBIDDEN.search(str(path).removeprefix(path.drive)):
        raise OSError(errno.EINVAL, f"Windows allows no {found[0]!r} in a name")
    if found := _DEVICE_WITH_ENDING.match(path.name):
        raise OSError(errno.EINVAL, f"Windows keeps the name {found[1]} for a device")
    if len(path.name) > _LONGEST_NAME:
        raise OSError(errno.ENAMETOOLONG, "The name is too long")


def _check_closed(name: str) -> None:
    """Windows replaces no file that is open. An indexer lets go of one in a moment."""
    for pause in 0, *_PAUSES:
        time.sleep(pause)
        if not _is_open(name):
            return
    raise OSError(errno.EBUSY, "It is open in another program, such as Excel")


def _is_open(name: str) -> bool:
    """Asks for the file with no sharing, which `open` cannot do."""
    if sys.platform == "win32":
        kernel = ctypes.WinDLL("kernel32", use_last_error=True)
        handle = kernel.CreateFileW(name, _DELETE_ACCESS, 0, None, _OPEN_EXISTING, 0, None)
        if handle == -1:
            return ctypes.get_last_error() == _SHARING_VIOLATION
        kernel.CloseHandle(handle)
    return False


def _move(draft: Path, place: Path) -> None:
    # A virus scanner may hold a new file for a moment.
    for pause in _PAUSES if _WINDOWS else ():
        try:
            return os.replace(draft, place)
        except PermissionError:
            time.sleep(pause)
    return os.replace(draft, place)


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
        # Windows says of a path that is too long that it does not exist.
        if _WINDOWS and error.errno == errno.ENOENT and len(error.filename or "") > _LONGEST_PATH:
            remedy = "Choose a shorter path, in a folder that exists."
        raise InputError(f"Cannot write {name}: {error.strerror}. {remedy}") from None

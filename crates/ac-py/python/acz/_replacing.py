"""Writing a file so that a failure leaves the old one as it was."""

import contextlib
import os
import shutil
import stat
from collections.abc import Iterator
from typing import IO, Any


@contextlib.contextmanager
def replacing(path: Any) -> Iterator[IO[bytes]]:
    """An unbuffered file that takes the place of `path` unless the block raises.

    What cannot be replaced is written in place: a pipe, a device, a file in a read-only folder.
    So is an empty file, which has nothing to lose and may be open as a temporary one.
    """
    target = os.path.realpath(os.fsdecode(path))
    draft = _draft_for(path, target)
    if draft is None:
        with open(path, "wb", 0) as file:
            yield file
        return
    try:
        with draft:
            yield draft
            if os.path.exists(target):
                # A power cut must not take both versions.
                os.fsync(draft.fileno())
        try:
            os.replace(draft.name, target)
        except OSError:
            # A mounted file, or another user's in a sticky folder, can only be overwritten.
            shutil.copyfile(draft.name, target)
    finally:
        with contextlib.suppress(OSError):
            os.unlink(draft.name)


def _draft_for(path: Any, target: str) -> IO[bytes] | None:
    """A new file beside `target`. With None, opening `path` works or gives the error to show."""
    try:
        old = os.stat(path)
    except FileNotFoundError:
        old = None
    # A link such as /dev/fd/3 may lead to a file that has no name.
    if old and not (stat.S_ISREG(old.st_mode) and old.st_size and os.access(target, os.W_OK)):
        return None
    if not os.path.basename(path):
        return None
    name = os.path.join(os.path.dirname(target), f".acz-{os.urandom(8).hex()}.tmp")
    # Nobody else may open it before it has the old file's rights.
    mode = 0o600 if old else 0o666
    try:
        draft = open(name, "xb", 0, opener=lambda name, flags: os.open(name, flags, mode))  # noqa: SIM115
    except (FileNotFoundError, PermissionError):
        return None
    if old:
        _inherit(name, old)
    return draft


def _inherit(name: str, old: os.stat_result) -> None:
    """Gives a file the group, owner and permissions of another, as far as that is allowed."""
    if hasattr(os, "chown"):
        with contextlib.suppress(OSError):
            os.chown(name, -1, old.st_gid)
            os.chown(name, old.st_uid, -1)
    with contextlib.suppress(OSError):
        os.chmod(name, stat.S_IMODE(old.st_mode))

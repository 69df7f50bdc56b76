"""Which of the processes that share an open file may go on with its frame."""

import contextlib
import mmap
import os
import time
from pathlib import Path

# Time for a parent that leaves a daemon behind to exit.
_PATIENCE = 1.0


class Custody:
    """A fork copies the unfinished frame, and only one of the copies can be written to the file."""

    def __init__(self) -> None:
        self.is_inherited = False
        self._holder = os.getpid()
        # The number of times that any process has written, in memory that all of them share.
        self._shared_turns: memoryview | None = None
        self._own_turns, self._patience = 0, _PATIENCE

    def share(self) -> None:
        """Prepares for a fork."""
        if self._shared_turns is None:
            self._shared_turns = memoryview(mmap.mmap(-1, 8)).cast("q")
            self._own_turns = 0

    def take_over(self, is_shared: bool = True) -> None:
        """Makes an inherited frame this process's own."""
        self.is_inherited, self._holder = False, os.getpid()
        if not is_shared:
            self._shared_turns = None

    def is_outdated(self) -> bool:
        """Whether another process has written since the fork."""
        return self._shared_turns is not None and self._shared_turns[0] != self._own_turns

    def take_turn(self) -> None:
        """Notes that this process is about to write, and raises if it may not."""
        if self.is_outdated():
            raise OSError("another process has written to this file since a fork")
        if self._shared_turns is not None:
            self._shared_turns[0] = self._own_turns = self._own_turns + 1

    def mark_finished(self) -> None:
        if self._shared_turns is not None:
            self._shared_turns[0] = self._own_turns = -1

    def is_finished_elsewhere(self) -> bool:
        return self._shared_turns is not None and self._shared_turns[0] == -1 != self._own_turns

    def is_orphaned(self, is_patient: bool) -> bool:
        """Whether the process that held the frame has ended without going on with it."""
        deadline = time.monotonic()
        if is_patient:
            deadline, self._patience = deadline + self._patience, 0.0
        while not self.is_outdated() and _is_alive(self._holder):
            if time.monotonic() >= deadline:
                return False
            time.sleep(0.01)
        return not self.is_outdated()


def _is_alive(process: int) -> bool:
    try:
        os.kill(process, 0)
    except OSError as error:
        return not isinstance(error, ProcessLookupError)
    # One that has ended takes signals until somebody waits for it.
    with contextlib.suppress(OSError):
        return not Path(f"/proc/{process}/stat").read_bytes().rpartition(b") ")[2].startswith(b"Z")
    return True

"""Files that give and take few bytes at a time, and stall."""

import io
import itertools

STALLS = [TimeoutError, BlockingIOError, KeyboardInterrupt, InterruptedError, None]


def retried(call, *arguments):
    for _ in range(100_000):
        try:
            return call(*arguments)
        except (TimeoutError, BlockingIOError, KeyboardInterrupt, InterruptedError):
            pass
    raise AssertionError("the stall never clears")


class Stalling(io.RawIOBase):
    """Goes round its plan: so many bytes at most, an exception to raise, or None to return."""

    def __init__(self, plan, data=b"", can_seek=False):
        self.plan, self.inner, self.can_seek = itertools.cycle(plan), io.BytesIO(data), can_seek
        self.stalls = 0

    def readable(self):
        return True

    def writable(self):
        return True

    def seekable(self):
        return self.can_seek

    def seek(self, offset, whence=0):
        return self.inner.seek(offset, whence)

    def readinto(self, buffer):
        return self._step(self.inner.readinto, buffer)

    def write(self, data):
        return self._step(self.inner.write, data)

    def _step(self, move, buffer):
        step = next(self.plan)
        if isinstance(step, int):
            return move(memoryview(buffer)[:step])
        self.stalls += 1
        if step is not None:
            raise step
        return None

"""Text files over the binary ones."""

import contextlib
import io
import re
import sys
from typing import IO, Any

from . import _native
from ._reading import Reading
from ._writing import Writing

# No usual encoding takes more for a character, a CRLF that is read as one included.
_MOST_BYTES = 8
_BREAK = re.compile("[\r\n]")
_read, _readline = io.TextIOWrapper.read, io.TextIOWrapper.readline


class TextWriting(io.TextIOWrapper):
    """Starts with a byte-order mark where the built-in `open` does."""

    def __init__(
        self,
        stream: Writing,
        continues_text: bool,
        encoding: str | None,
        errors: str | None,
        newline: str | None,
    ) -> None:
        # The wrapper writes the mark only to a file that can seek, and tells it that it is at 0.
        vars(stream).update(seekable=lambda: True, tell=lambda: int(continues_text))
        try:
            # Text held back up here is lost if the garbage collector closes the stream first.
            super().__init__(stream, encoding, errors, newline, write_through=True)
        finally:
            del vars(stream)["seekable"], vars(stream)["tell"]

    def tell(self) -> int:
        return self.seek(0, io.SEEK_CUR)

    def seek(self, cookie: int, whence: int = io.SEEK_SET) -> int:
        """Raises, as the wrapper would have if it knew that the stream cannot seek."""
        self.seekable()  # For a closed file, the error is another.
        raise io.UnsupportedOperation("the file is not open for seeking")


class _Feed(Reading):
    """Hands over half of what it has, so that the wrapper has little when this has run out."""

    # How many characters the wrapper can be asked for, with no risk of a read that fails.
    safe = 0

    def read1(self, size: int | None = -1) -> bytes:
        with self._lock:
            half = self._ready() // 2 + 1 if size else 1
            data = super().read1(half if size is None or size < 0 else min(size, half))
            # The wrapper holds back a CR or part of a character, and looks one ahead.
            self.safe = self._reader.ready() // _MOST_BYTES - 3
            return data


class TextReading(io.TextIOWrapper):
    """A read that raises has taken nothing, so it can be made again.

    The wrapper drops the text that it has gathered if its buffer raises. So it is asked only for
    as much as the bytes in hand are sure to hold, or for one character, and the text is gathered
    here.
    """

    def __init__(
        self,
        file: IO[bytes],
        owns_file: bool,
        decompressor: _native.Decompressor,
        encoding: str | None,
        errors: str | None,
        newline: str | None,
    ) -> None:
        feed = _Feed(file, owns_file, decompressor)
        super().__init__(feed, encoding, errors, newline)
        self._feed, self._newline = feed, newline
        self._put_back("")

    def reconfigure(self, **options: Any) -> None:
        super().reconfigure(**options)
        self._newline = options.get("newline", self._newline)

    def read(self, size: int | None = -1) -> str:
        if size is not None and size >= 0:
            return self._gather(size, is_line=False)
        self._feed.safe = 0
        text = super().read()
        text = self._kept[self._start :] + text
        self._put_back("")
        return text

    def readline(self, size: int = -1) -> str:  # type: ignore[override]
        return self._gather(size, is_line=True) if size >= 0 else next(self, "")

    def __next__(self) -> str:  # type: ignore[override]
        if (safe := self._feed.safe) > 1 and not self._kept:
            if 0 < len(line := _readline(self, safe)) < safe:
                return line
            self._put_back(line)
        if line := self._gather(sys.maxsize, is_line=True):
            return line
        raise StopIteration

    def readlines(self, hint: int | None = -1) -> list[str]:  # type: ignore[override]
        if hint is None or hint <= 0:
            ending = "\r\n?|\n" if self._newline == "" else self._newline or "\n"
            return re.findall(f".*?(?:{ending})|.+", self.read(), re.DOTALL)
        lines, room = [], hint
        try:
            for line in self:
                lines.append(line)
                if (room := room - len(line)) < 0:
                    break
        except BaseException:
            self._put_back("".join(lines) + self._kept[self._start :])
            raise
        return lines

    def tell(self) -> int:
        if not self._kept:
            return super().tell()
        if self._cookie is None:
            raise OSError("the position is not known until the read that failed is made again")
        return self._cookie

    def seek(self, cookie: int, whence: int = io.SEEK_SET) -> int:
        position = super().seek(cookie, whence)
        self._feed.safe = 0
        self._put_back("")
        return position

    def _put_back(self, text: str, cookie: int | None = None) -> None:
        self._kept, self._start, self._cookie = text, 0, cookie

    def _gather(self, size: int, is_line: bool) -> str:
        if not size:
            return super().read(0)
        pieces, last = [], ""
        try:
            while size:
                # The wrapper does not look back for the first half of a CRLF.
                is_split = is_line and last.endswith("\r") and self._newline in ("", "\r\n")
                if is_split and self._newline == "":
                    pieces.append(self._line_feed())
                    break
                piece = self._piece(1 if is_split else size, is_line)
                pieces.append(piece)
                size, last = size - len(piece), last[-1:] + piece[-2:]
                if not piece or (is_line and last.endswith(self._newline or "\n")):
                    break
        except BaseException:
            self._put_back("".join(pieces) + self._kept[self._start :])
            raise
        return "".join(pieces)

    def _piece(self, size: int, is_line: bool) -> str:
        """Up to `size` characters, of one line at most if `is_line`. It is empty at the end."""
        if not self._kept:
            safe = max(1, min(size, self._feed.safe))
            # Even for one character, `readline` looks past a CR.
            return _readline(self, safe) if is_line and safe > 1 else _read(self, safe)
        end = min(len(self._kept), self._start + size)
        if is_line and (found := _BREAK.search(self._kept, self._start, end)):
            end = found.end()
        piece, self._start = self._kept[self._start : end], end
        if end == len(self._kept):
            self._put_back("")
        return piece

    def _line_feed(self) -> str:
        """Takes the next character if it is a line feed."""
        if not self._kept:
            cookie = None
            with contextlib.suppress(OSError):
                cookie = super().tell()
            self._put_back(_read(self, 1), cookie)
        return self._piece(1, is_line=False) if self._kept.startswith("\n", self._start) else ""

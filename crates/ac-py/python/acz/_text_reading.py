"""A text file that decompresses."""

import contextlib
import io
import re
import sys
from collections.abc import Callable
from typing import IO, Any

from . import _native
from ._reading import Reading

# No usual encoding takes more for a character, a CRLF that is read as one included.
_MOST_BYTES = 8
_BREAK = re.compile("[\r\n]")
_read, _readline = io.TextIOWrapper.read, io.TextIOWrapper.readline


class _Feed(Reading):
    """Hands over half of what it has, so that the wrapper has little when this has run out."""

    # How many characters the wrapper can be asked for, with no risk of a read that fails.
    _safe = 0
    _is_waiting = False

    def read1(self, size: int | None = -1) -> bytes:
        with self._lock:
            self._is_waiting = True
            half = self._ready() // 2 + 1 if size else 1
            self._is_waiting = False
            data = super().read1(half if size is None or size < 0 else min(size, half))
            # The wrapper holds back a CR or part of a character, and looks one ahead.
            self._safe = self._reader.ready() // _MOST_BYTES - 3
            return data


class TextReading(io.TextIOWrapper):
    """A read that raises has taken nothing, so it can be made again.

    The wrapper drops the text that it has gathered if its buffer raises. So it is asked only for
    as much as the bytes in hand are sure to hold, or for one character, and the text is gathered
    here. Ctrl-C can still fall inside the wrapper, and then later reads raise until a `seek`.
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
        self._feed, self._newline, self._has_lost_text = feed, newline, False
        self._put_back("")

    def reconfigure(self, **options: Any) -> None:
        super().reconfigure(**options)
        self._newline = options.get("newline", self._newline)

    def read(self, size: int | None = -1) -> str:
        if size is None or size < 0:
            return self._read_all()
        if 1 < size <= self._feed._safe and not self._kept:
            return self._ask(_read, size)
        return self._gather(size, is_line=False)

    def readline(self, size: int = -1) -> str:  # type: ignore[override]
        if size >= 0:
            return self._gather(size, is_line=True)
        if (safe := self._feed._safe) > 1 and not self._kept:
            try:
                if len(line := _readline(self, safe)) < safe:
                    return line
            except BaseException as error:
                self._note_loss(error)
                raise
            self._put_back(line)
        return self._gather(sys.maxsize, is_line=True)

    def __next__(self) -> str:  # type: ignore[override]
        if line := self.readline():
            return line
        raise StopIteration

    def readlines(self, hint: int | None = -1) -> list[str]:  # type: ignore[override]
        ending = "\r\n?|\n" if self._newline == "" else self._newline or "\n"
        lines: list[str] = []
        try:
            if hint is None or hint <= 0:
                lines.append(self.read())
                return re.findall(f".*?(?:{ending})|.+", lines[0], re.DOTALL)
            for line in self:
                lines.append(line)
                if (hint := hint - len(line)) < 0:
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
        self._feed._safe, self._has_lost_text = 0, False
        self._put_back("")
        return position

    def _ask(self, method: Callable[[io.TextIOWrapper, int], str], size: int) -> str:
        self._check_whole()
        try:
            return method(self, size)
        except BaseException as error:
            if size > 1 or not self._feed._is_waiting:
                self._note_loss(error)
            raise

    def _note_loss(self, error: BaseException) -> None:
        # Bad text, bad data and a closed file speak for themselves.
        if not isinstance(error, ValueError):
            self._feed._safe, self._has_lost_text = 0, True

    def _check_whole(self) -> None:
        if self._has_lost_text:
            raise OSError("text was lost when a read was interrupted: seek, or open the file again")

    def _read_all(self) -> str:
        self._check_whole()
        self._feed._safe, reader, texts = 0, self._feed._reader, [self._kept[self._start :]]
        data = self._feed.read()
        try:
            reader.unread(data)
            # No Python runs between reading the text and storing it, so Ctrl-C cannot drop it.
            texts.extend(map(_read, [self]))
        except BaseException:
            if len(texts) == 1 and not reader.ready():
                reader.unread(data)
            self._put_back("".join(texts))
            raise
        self._put_back("")
        return "".join(texts)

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
            safe = max(1, min(size, self._feed._safe))
            # Even for one character, `readline` looks past a CR.
            return self._ask(_readline if is_line and safe > 1 else _read, safe)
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
            self._put_back(self._ask(_read, 1), cookie)
        return self._piece(1, is_line=False) if self._kept.startswith("\n", self._start) else ""

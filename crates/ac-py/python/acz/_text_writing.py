"""A text file that compresses."""

import codecs
import io
import os
from typing import Any

from ._writing import STALLS, Writing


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
        self._stream, self._newline = stream, newline
        self._is_plain = self._changes_nothing()

    def write(self, text: str) -> int:
        stream = self._stream
        if self._is_plain and stream._is_calm and stream._writer.stage_text(text):
            return len(text)
        # Encoding changes the encoder's state, so a stall has to show first and a mark go alone.
        if stream._writer.is_behind():
            stream.write(b"")
        if not stream._writer.position() and isinstance(text, str):
            super().write("")
        start = stream._writer.position()
        try:
            return super().write(text)
        except STALLS:
            # It is the flush after a line that has stalled, and the next call takes that up.
            if not self.line_buffering or stream._writer.position() == start:
                raise
            return len(text)

    def reconfigure(self, **options: Any) -> None:
        super().reconfigure(**options)
        self._newline = options.get("newline", self._newline)
        self._is_plain = self._changes_nothing()

    def detach(self) -> Any:
        self._is_plain = False
        return super().detach()

    def tell(self) -> int:
        return self.seek(0, io.SEEK_CUR)

    def seek(self, cookie: int, whence: int = io.SEEK_SET) -> int:
        """Raises, as the wrapper would have if it knew that the stream cannot seek."""
        self.seekable()  # For a closed file, the error is another.
        raise io.UnsupportedOperation("the file is not open for seeking")

    def _changes_nothing(self) -> bool:
        """Whether text goes to the stream at once, as its UTF-8."""
        keeps_lines = (os.linesep if self._newline is None else self._newline) in ("", "\n")
        is_direct = self.write_through and not self.line_buffering
        return keeps_lines and is_direct and codecs.lookup(self.encoding).name == "utf-8"

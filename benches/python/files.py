"""The files of acz beside those of gzip, in small writes and reads, on one thread."""

import gzip
import io
from collections.abc import Callable
from functools import partial
from typing import Any

import acz
import numpy as np
from timing import Mode, race

SECONDS = 2.0
LINES = [b"sample %012d\n" % number for number in range(100_000)]


def by_lines(name: str, opener: Callable[..., Any], is_text: bool) -> Mode:
    lines: list[Any] = [line.decode() for line in LINES] if is_text else LINES
    kind = "t" if is_text else "b"

    def write() -> bytes:
        sink = io.BytesIO()
        with opener(sink, "w" + kind) as file:
            for line in lines:
                file.write(line)
        return sink.getvalue()

    def read(code: bytes) -> list[Any]:
        with opener(io.BytesIO(code), "r" + kind) as file:
            return list(file)

    return Mode(name, kind, write, read, lambda found: np.array(found, "S20"))


def main() -> None:
    print(f"{len(LINES):,} lines of 20 bytes, one call each. The speed of acz over that of gzip.\n")
    print("| mode | gzip's level | writing speed | reading speed |")
    print("|---|--:|--:|--:|")
    for is_text in (False, True):
        ours = by_lines("acz", acz.open, is_text)
        peers = [
            by_lines(str(level), partial(gzip.open, compresslevel=level), is_text)
            for level in (1, 9)
        ]
        race([ours, *peers], np.array(LINES), SECONDS)
        for peer in peers:
            writing = peer.encode_seconds / ours.encode_seconds
            reading = peer.decode_seconds / ours.decode_seconds
            kind = "text" if is_text else "binary"
            print(f"| {kind} | {peer.coder} | {writing:.2f} | {reading:.2f} |")


if __name__ == "__main__":
    main()

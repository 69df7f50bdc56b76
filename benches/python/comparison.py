"""A row of the table: acz beside the fastest mode of a peer."""

from collections.abc import Callable
from typing import Any

import acz
from timing import Array, Mode, race

SECONDS = 1.0


def heading() -> None:
    print("\n| symbols | peer | size | encode, ns each | speed | decode, ns each | speed |")
    print("|---|---|--:|--:|--:|--:|--:|")


def ours(model: Callable[[], acz.Model], symbols: Array, name: str = "", **options: Any) -> Mode:
    """One call for all the symbols. The model is built on the clock."""

    def encode() -> bytes:
        encoder = acz.Encoder(**options)
        encoder.encode(model(), symbols)
        return encoder.finish()

    def decode(code: bytes) -> Any:
        return acz.Decoder(code, **options).decode(model(), symbols.shape)

    return Mode(name or "acz", "Encoder", encode, decode)


def compare(name: str, symbols: Array, own: Mode, peers: list[Mode]) -> None:
    """Prints a row for each peer, in whichever of its modes is the fastest each way."""
    race([own, *peers], symbols, SECONDS)
    for coder in dict.fromkeys(peer.coder for peer in peers):
        modes = [peer for peer in peers if peer.coder == coder]
        cells = [name, coder, f"{own.size / min(mode.size for mode in modes):.4f}"]
        for mine, theirs in [
            (own.encode_seconds, min(mode.encode_seconds for mode in modes)),
            (own.decode_seconds, min(mode.decode_seconds for mode in modes)),
        ]:
            each = mine * 1e9 / symbols.size
            cells += [f"{each:,.{int(each < 100)}f}", f"{theirs / mine:.2f}"]
        print("|", " | ".join(cells), "|", flush=True)

"""Encodes under a network in float32, all at once, and decodes under it in float64, step by step.

The two give slightly different logits, as two devices would. A tolerance makes up for that.
"""

import acz
import numpy as np
from numpy.typing import NDArray

SEQUENCES, LENGTH, VOCABULARY, CONTEXT, WIDTH = 16, 256, 512, 4, 32
random = np.random.default_rng(1)
EMBEDDING = random.normal(0, 1, (VOCABULARY, WIDTH))
HIDDEN = random.normal(0, 0.1, (CONTEXT * WIDTH, 128))
OUTPUT = random.normal(0, 0.4, (128, VOCABULARY))


def predict(contexts: NDArray[np.int32], dtype: type[np.floating]) -> NDArray[np.floating]:
    """The logits of the token that follows each context, which lies along the last axis."""
    embedded = EMBEDDING.astype(dtype)[contexts].reshape(*contexts.shape[:-1], -1)
    return np.tanh(embedded @ HIDDEN.astype(dtype)) @ OUTPUT.astype(dtype)


def encode(logits: NDArray[np.floating], tolerance: float | None) -> list[bytes]:
    encoder = acz.BatchEncoder(SEQUENCES, tolerance=tolerance)
    encoder.encode(acz.Categorical(logits=logits), tokens)
    return encoder.finish()


def decodes_correctly(codes: list[bytes], tolerance: float | None) -> bool:
    decoder = acz.BatchDecoder(codes, tolerance=tolerance)
    decoded = np.zeros((SEQUENCES, CONTEXT + LENGTH), np.int32)
    try:
        for step in range(LENGTH):
            logits = predict(decoded[:, step : step + CONTEXT], np.float64)
            decoded[:, step + CONTEXT] = decoder.decode(acz.Categorical(logits=logits))
        decoder.finish()
    except acz.DecodeError:
        return False
    # A decoder that has gone astray need not notice.
    return np.array_equal(decoded[:, CONTEXT:], tokens)


# The network writes its own text, after a context of zeros. Gumbel noise makes argmax a sample.
padded = np.zeros((SEQUENCES, CONTEXT + LENGTH), np.int32)
contexts = np.lib.stride_tricks.sliding_window_view(padded[:, :-1], CONTEXT, axis=1)
for step in range(LENGTH):
    noise = random.gumbel(size=(SEQUENCES, VOCABULARY))
    padded[:, step + CONTEXT] = (predict(contexts[:, step], np.float64) + noise).argmax(axis=1)
tokens = padded[:, CONTEXT:]

batch_logits = predict(contexts, np.float32)
drift = float(np.abs(batch_logits - predict(contexts, np.float64)).max())
# Other text may drift further than this sample did, so leave a margin.
tolerance = 4 * drift
print(f"The logits drift by up to {drift:.1e}, so the tolerance is {tolerance:.1e}.")

plain, tolerant = encode(batch_logits, None), encode(batch_logits, tolerance)
assert not decodes_correctly(plain, None)
assert decodes_correctly(tolerant, tolerance)
without, within = (8 * sum(map(len, codes)) / tokens.size for codes in (plain, tolerant))
print(f"Without it: {without:.3f} bits a token, and decoding fails.")
print(f"With it: {within:.3f} bits a token, or {within - without:.3f} more, and decoding succeeds.")

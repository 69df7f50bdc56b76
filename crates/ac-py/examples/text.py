"""Autoregressive decoding: each token's distribution depends on the tokens decoded before it."""

import acz
import numpy as np
from numpy.typing import NDArray

END = 256
TEXT = (
    b"the rain in the plain stays in the plain, and the train in the rain stays in the rain. " * 4
)


def predict(tokens: list[int]) -> NDArray[np.float32]:
    """Stands in for a language model: what followed a longer match gets a higher logit."""
    logits = np.zeros(END + 1, np.float32)
    for position, token in enumerate(tokens):
        length = 0
        while length < min(position, 4) and tokens[position - 1 - length] == tokens[-1 - length]:
            length += 1
        logits[token] = max(logits[token], 3 + 2 * length)
    return logits


# Both sides go token by token, so that a real network would give them the same floats, and checks
# guard against the rest. To encode all positions at once, see tolerance.py.
encoder = acz.Encoder(check_every=128)
for position, token in enumerate([*TEXT, END]):
    encoder.encode(acz.Categorical(logits=predict(list(TEXT[:position]))), token)
code = encoder.finish()

decoder = acz.Decoder(code, check_every=128)
tokens: list[int] = []
while (token := decoder.decode(acz.Categorical(logits=predict(tokens)))) != END:
    tokens.append(token)
decoder.finish()
assert bytes(tokens) == TEXT
print(f"{8 * len(code) / len(TEXT):.2f} bits a character")

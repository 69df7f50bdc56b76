"""Codes a latent as learned image codecs do: coarse scales first, then the latent under them."""

import acz
import numpy as np
from numpy.typing import NDArray

CHANNELS, SIDE, CELL = 16, 64, 8
# A table of scales has the same floats on every machine, which np.exp does not promise.
SCALES = np.array([0.15, 0.25, 0.5, 1, 2, 4, 8, 16, 32])


def latent_model(levels: NDArray[np.integer]) -> acz.Model:
    """Stands in for the hyper-decoder: one scale for each cell, broadcast over its values."""
    scales = SCALES[levels][:, :, None, :, None]
    return acz.Gaussian(0, scales, support=(-100, 100), escape=True)


cells = SIDE // CELL
shape = (CHANNELS, cells, CELL, cells, CELL)
random = np.random.default_rng(1)
spread = random.lognormal(0, 1.2, (CHANNELS, cells, 1, cells, 1))
latent = np.rint(random.normal(0, spread, shape))
levels = np.searchsorted(np.sqrt(SCALES[1:] * SCALES[:-1]), latent.std(axis=(2, 4)))

encoder = acz.Encoder(report=True)
encoder.encode(acz.Adaptive(len(SCALES)), levels)
encoder.encode(latent_model(levels), latent)
code = encoder.finish()

decoder = acz.Decoder(code)
decoded_levels = decoder.decode(acz.Adaptive(len(SCALES)), (CHANNELS, cells, cells))
assert np.array_equal(decoder.decode(latent_model(decoded_levels), shape), latent)
print(f"{8 * len(code) / latent.size:.3f} bits a value; {encoder.report()}")

"""Arithmetic coding with a distribution per symbol, and the .acz file format.

>>> import acz
>>> model = acz.Gaussian(mean=[0.0, 2.5, -1.0], scale=1.5, support=(-50, 50))
>>> encoder = acz.Encoder()
>>> encoder.encode(model, [1, 2, -3])
>>> acz.Decoder(encoder.finish()).decode(model).tolist()
[1, 2, -3]

The same floats give the same bytes on every platform. Your network must still give the same
floats to the encoder and the decoder: `check_every` tells you when it has not.
"""

from ._adaptive import Adaptive, AdaptiveBit
from ._coders import Decoder, Encoder, Report
from ._files import compress, decompress, decompress_frame, open
from ._lanes import LaneDecoder, LaneEncoder
from ._models import (
    Bernoulli,
    Binomial,
    Cauchy,
    CustomCdf,
    Gaussian,
    Laplace,
    Logistic,
    Model,
    Tables,
)
from ._native import VERSION as __version__
from ._native import DecodeError, DriftError
from ._rows import Categorical, Mixture

__all__ = [
    "Adaptive",
    "AdaptiveBit",
    "Bernoulli",
    "Binomial",
    "Categorical",
    "Cauchy",
    "CustomCdf",
    "DecodeError",
    "Decoder",
    "DriftError",
    "Encoder",
    "Gaussian",
    "LaneDecoder",
    "LaneEncoder",
    "Laplace",
    "Logistic",
    "Mixture",
    "Model",
    "Report",
    "Tables",
    "__version__",
    "compress",
    "decompress",
    "decompress_frame",
    "open",
]

# Pickles name a class by its module, so that has to be the one that will not move.
for _name in __all__:
    if callable(globals()[_name]):
        globals()[_name].__module__ = __name__

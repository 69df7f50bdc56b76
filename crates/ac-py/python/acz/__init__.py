"""Arithmetic coding with a distribution per symbol, and the .acz file format.

>>> import acz
>>> model = acz.Gaussian(mean=[0.0, 2.5, -1.0], scale=1.5, support=(-50, 50))
>>> encoder = acz.Encoder()
>>> encoder.encode(model, [1, 2, -3])
>>> acz.Decoder(encoder.finish()).decode(model).tolist()
[1, 2, -3]

The same floats give the same bytes on every platform. If your network gives the decoder other
floats than the encoder, `tolerance` decodes all the same, and `check_every` tells you when not.
"""

from ._adaptive import Adaptive, AdaptiveBit
from ._batches import BatchDecoder, BatchEncoder
from ._checkpoints import Checkpoint
from ._coders import Decoder, Encoder, Report
from ._files import compress, decompress, decompress_frame, open
from ._lanes import LaneDecoder, LaneEncoder
from ._models import Bernoulli, Binomial, Cauchy, CustomCdf, Gaussian, Laplace, Logistic, Model
from ._native import VERSION as __version__
from ._native import DecodeError, DriftError
from ._rows import Categorical, Cdf, Mixture
from ._saving import load, save
from ._tables import Tables

__all__ = [
    "Adaptive",
    "AdaptiveBit",
    "BatchDecoder",
    "BatchEncoder",
    "Bernoulli",
    "Binomial",
    "Categorical",
    "Cauchy",
    "Cdf",
    "Checkpoint",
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
    "load",
    "open",
    "save",
]

# Pickles name a class by its module, so that has to be the one that will not move.
for _name in __all__:
    if callable(globals()[_name]):
        globals()[_name].__module__ = __name__

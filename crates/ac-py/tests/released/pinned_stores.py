"""The Zarr stores and codecs that are pinned. Add cases, and change none."""

import numpy as np
from pinned_models import integers

# In chunks that do not divide it.
ARRAY = (np.arange(1500).reshape(30, 50) // 40 + integers(18, 0, 4, 30, 50)).astype("<f4")
CHUNKS = (16, 50)

# The arguments of a codec: none, and all. Both are given in full in what is stored.
OPTIONS = {"default": {}, "custom": {"level": 7, "model": "adaptive", "stride": 4}}
DEFAULTS = {"level": 3, "model": None, "stride": None}
FORMATS = (2, 3)

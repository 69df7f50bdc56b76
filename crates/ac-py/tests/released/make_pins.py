"""Writes the Python pins into a new folder. `cargo xtask pin` runs it on the released package."""

import json
import pickle
import sys
from pathlib import Path

import acz
import zarr
from acz.numcodecs import Acz
from acz.zarr import AczCodec
from pinned_models import CODES, MODELS, SEAL, VALUES
from pinned_stores import ARRAY, CHUNKS, FORMATS, OPTIONS


def write(path, data):
    path.parent.mkdir(exist_ok=True)
    with path.open("xb") as file:
        file.write(data)


def make_codes(folder):
    for name, (model, keywords) in CODES.items():
        make, symbols = MODELS[model]
        encoder = acz.Encoder(**keywords)
        encoder.encode(make(), symbols)
        encoder.encode_bits(SEAL, 64)
        write(folder / "codes" / name, encoder.finish())


def make_pickles(folder):
    for name, (make, _) in MODELS.items():
        write(folder / "models" / name, pickle.dumps(make(), 4))
    for name, value in VALUES.items():
        write(folder / "values" / name, pickle.dumps(value, 4))


def make_stores(folder):
    for name, options in OPTIONS.items():
        codecs = {2: Acz(**options), 3: AczCodec(**options)}
        write(folder / "configurations" / name, json.dumps(codecs[2].get_config()).encode())
        for number in FORMATS:
            write(folder / "codecs" / f"{name}-{number}", pickle.dumps(codecs[number], 4))
            zarr.create_array(
                folder / "stores" / f"{name}-{number}",
                data=ARRAY,
                chunks=CHUNKS,
                zarr_format=number,
                compressors=codecs[number],
            )


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir()
    make_codes(folder)
    make_pickles(folder)
    make_stores(folder)

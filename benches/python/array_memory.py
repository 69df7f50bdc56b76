"""The peak memory of `acz.save` and `acz.load`, each in a process of its own. It needs Linux."""

import subprocess
import sys
import tempfile
from pathlib import Path

import acz
import numpy as np
from timing import Array

SLAB = (500, 500)
SLAB_BYTES = 4 * SLAB[0] * SLAB[1]
# The axes of what is saved, in terms of an array in C order.
ORDERS = {"C order": (0, 1, 2), "Fortran order": (2, 1, 0), "not contiguous": (1, 0, 2)}


def print_memory(size: int) -> None:
    if sys.platform != "linux":
        print("The peak of memory is read from /proc, which only Linux has.")
        return
    count = max(2, size // SLAB_BYTES)
    print(f"The peak RSS beside an array of {count * SLAB_BYTES:,} bytes, Python's own included.\n")
    print("| array | save, MiB | load, MiB |\n|---|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for order in ORDERS:
            command = [sys.executable, __file__, str(Path(folder, "array")), order, str(count)]
            peaks = [int(subprocess.check_output([*command, task])) for task in ("save", "load")]
            cells = [f"{(peak - count * SLAB_BYTES) / 2**20:.0f}" for peak in peaks]
            print("|", " | ".join([order, *cells]), "|", flush=True)


def _first_slab() -> Array:
    return np.random.default_rng(1).normal(size=SLAB).cumsum(axis=1).astype(np.float32)


def _run(path: str, order: str, count: int, task: str) -> None:
    first = _first_slab()
    if task == "save":
        array = first + np.arange(count, dtype=np.float32)[:, None, None]
        acz.save(path, array.transpose(ORDERS[order]))
    else:
        array = acz.load(path).transpose(np.argsort(ORDERS[order]))
        if not all(np.array_equal(array[index], first + index) for index in range(count)):
            raise SystemExit(f"the array ({order}) loaded as other data")
    # Unlike `getrusage`, this does not start from the parent's peak.
    status = Path("/proc/self/status").read_text()
    print(1024 * int(status.split("VmHWM:")[1].split()[0]))


if __name__ == "__main__":
    _run(sys.argv[1], sys.argv[2], int(sys.argv[3]), sys.argv[4])

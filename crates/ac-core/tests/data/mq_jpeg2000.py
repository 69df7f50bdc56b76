"""Writes mq_jpeg2000.json: MQ codes made by OpenJPEG, with the decisions that they stand for.

Needs Pillow. An image of one row and one resolution is a single code block with no wavelet, and
its samples have neighbours only to the left and right, so few of the contexts of T.800 come up.
"""

import io
import json
import random
from pathlib import Path

from PIL import Image, features


def code_block(row):
    """The bytes of the one code block, from behind the header of the one packet."""
    file = io.BytesIO()
    image = Image.frombytes("L", (len(row), 1), bytes(row))
    image.save(file, "JPEG2000", no_jp2=True, num_resolutions=1)
    stream = file.getvalue()
    packet = stream[stream.index(b"\xff\x93") + 2 : -2]
    taken, bits = 0, []

    def read(count):
        nonlocal taken
        value = 0
        for _ in range(count):
            if not bits:
                width = 7 if taken and packet[taken - 1] == 0xFF else 8
                bits.extend(packet[taken] >> place & 1 for place in range(width))
                taken += 1
            value = 2 * value + bits.pop()
        return value

    assert read(2) == 3, "the packet includes the block"
    while not read(1):  # Empty bit planes.
        pass
    passes = 1
    for width in (1, 1, 2, 5, 7):
        more = read(width)
        passes += more
        if more < (1 << width) - 1:
            break
    width = 3
    while read(1):
        width += 1
    length = read(width + passes.bit_length() - 1)
    assert length == len(packet) - taken - (packet[taken - 1] == 0xFF)
    return packet[-length:]


def decisions(row):
    """The context and bit of each decision, in the three passes over each bit plane."""
    values = [sample - 128 for sample in row]
    signs = [0] * (len(row) + 1)  # Of the significant samples. The last stands for both borders.
    refined, coded = set(), []

    def neighbours(at):
        return abs(signs[at - 1]) + abs(signs[at + 1])

    def code_significance(at, bit):
        coded.append(([0, 5, 8][neighbours(at)], bit))
        if bit:
            around = signs[at - 1] + signs[at + 1]
            signs[at] = -1 if values[at] < 0 else 1
            coded.append((12 if around else 9, (values[at] < 0) ^ (around < 0)))

    for plane in reversed(range(max(map(abs, values)).bit_length())):
        bits = [abs(value) >> plane & 1 for value in values]
        earlier = [at for at in range(len(row)) if signs[at]]
        left_over = []
        for at in range(len(row)):
            if at in earlier:
                continue
            if neighbours(at):
                code_significance(at, bits[at])
            else:
                left_over.append(at)
        for at in earlier:
            coded.append((16 if at in refined else 15 if neighbours(at) else 14, bits[at]))
            refined.add(at)
        for at in left_over:
            code_significance(at, bits[at])
    return coded


def vector(row):
    coded = decisions(row)
    return {
        "contexts": "".join("0123456789abcdefg"[context] for context, _ in coded),
        "decisions": "".join(str(int(bit)) for _, bit in coded),
        "code_hex": code_block(row).hex(),
    }


random.seed(1)
rows = [[random.randrange(256) for _ in range(1 + index // 2)] for index in range(32)]
source = (
    f"OpenJPEG {features.version('jpg_2000')}, by mq_jpeg2000.py. Contexts are digits in base 17;"
    " context 0 starts in state 4, the others in state 0."
)
text = json.dumps({"source": source, "vectors": [vector(row) for row in rows]}, indent=0)
Path(__file__).with_suffix(".json").write_text(text + "\n")

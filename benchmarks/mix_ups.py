# SPDX-License-Identifier: GPL-3.0-or-later
"""Counts the frames that the combiner invents, or reports at another frame's time.

Four nodes take turns, and no frame is ever repeated: a node's frames differ in a counter and in
their last four bytes, as LoRaWAN's do.
"""

import argparse
from collections import Counter
from typing import Any

import numpy as np
from gnuradio import chirphop

RATE_HZ = 250e3
BW_HZ = 125e3
CARRIER_HZ = 868.1e6
LENGTH = 32
NODES = 4
BATCH = 400
PATHS = 16  # of Clarke's model


def fading(count: int, doppler_hz: float, random: np.random.Generator) -> Any:
    coarse = np.linspace(0, count, 256)
    rates = doppler_hz / RATE_HZ * np.cos(2 * np.pi * random.random(PATHS))
    turns = np.outer(coarse, rates) + random.random(PATHS)
    gains = np.exp(2j * np.pi * turns).sum(axis=1) / np.sqrt(PATHS)
    return np.interp(np.arange(count), coarse, gains)


def run_batch(options: argparse.Namespace, random: np.random.Generator) -> Counter[str]:
    bases = [random.bytes(LENGTH) for _ in range(NODES)]
    sent = [base[:6] + bytes([turn]) + base[7:-4] + random.bytes(4)
            for turn in range(BATCH // NODES) for base in bases]
    frames = [chirphop.encode(payload, RATE_HZ, sf=options.sf) for payload in sent]
    length = len(frames[0])
    lead = 20 << options.sf
    slot = length + 2 * lead
    amplitude = np.sqrt(2 * 10 ** (options.snr / 10) * BW_HZ / RATE_HZ)
    carriers = [amplitude * np.exp(2j * np.pi * hz / RATE_HZ * np.arange(length))
                for hz in random.uniform(-300, 300, NODES)]
    air = random.standard_normal(2 * slot * BATCH, np.float32).view(np.complex64)
    for index, frame in enumerate(frames):
        gain = fading(length, options.doppler, random) if options.doppler else 1
        air[index * slot + lead:][:length] += frame * carriers[index % NODES] * gain

    counts = Counter(sent=BATCH)
    for got in chirphop.decode(air, RATE_HZ, sf=options.sf, center_hz=CARRIER_HZ, threads=1):
        kind = "combined" if "copies" in got else "alone"
        if got["payload"] not in sent:
            kind += ", invented"
        elif got["payload"] != sent[(got["sample"] + length // 2) // slot]:
            kind += ", mixed up"
        counts[kind] += 1
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sf", type=int, default=7)
    parser.add_argument("--snr", type=float, default=-13, help="in dB")
    parser.add_argument("--doppler", type=float, default=0, help="of Rayleigh fading, in Hz")
    parser.add_argument("--frames", type=int, default=100_000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    random = np.random.default_rng(options.seed)
    counts: Counter[str] = Counter()
    for _ in range(0, options.frames, BATCH):
        counts += run_batch(options, random)
    print(dict(counts))


if __name__ == "__main__":
    main()

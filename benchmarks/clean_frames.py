# SPDX-License-Identifier: GPL-3.0-or-later
"""Sends frames that are alone on the air, and counts those that are lost, repeated or invented.

Everything about a frame is drawn at random: its format, its bytes, its crystal, its timing and its
SNR, and with them the receiver's sample rate. The exit status is 1 if any count is not zero.
"""

import argparse
import functools
import multiprocessing
import sys
from collections import Counter
from dataclasses import dataclass, field
from typing import Any, Callable, Sequence, TypeVar

import numpy as np
from gnuradio import chirphop
from numpy.typing import NDArray

CARRIER_HZ = 868.1e6
MAX_CRYSTAL_PPM = 20
MAX_SNR_DB = 70
# The frames that one receiver gets, one after another.
BATCH_FRAMES = 10
LORA_WIDTHS_HZ = [125e3 / part for part in (16, 12, 8, 6, 4, 3, 2, 1, 0.5, 0.25)]
SX128X_WIDTHS_HZ = [203125.0, 406250.0, 812500.0, 1625000.0]
CODING_RATES = ["4/5", "4/6", "4/7", "4/8"]
# Seconds of the noise are drawn once, and every batch takes it from another place.
NOISE_SAMPLES = 1 << 21

Choice = TypeVar("Choice")
Settings = dict[str, Any]
Random = np.random.Generator
Samples = NDArray[np.complex64]


@dataclass
class Link:
    """What a batch's frames have in common."""

    modem: str
    rate_hz: float
    bw_hz: float  # in which the SNR is measured
    symbol_s: float  # the gaps between frames are counted in these
    max_cfo_hz: float
    receiver: Settings
    draw_frame: Callable[[], tuple[bytes, Settings]]
    min_snr_db: float = 0


@dataclass
class Tally:
    frames: int = 0
    faults: Counter[str] = field(default_factory=Counter)
    reports: list[str] = field(default_factory=list)

    def add(self, other: "Tally") -> None:
        self.frames += other.frames
        self.faults += other.faults
        self.reports += other.reports


def one_of(random: Random, choices: Sequence[Choice]) -> Choice:
    return choices[random.integers(len(choices))]


def draw_length(random: Random, longest: int) -> int:
    """Each octave of lengths is equally likely."""
    return int((longest + 2) ** random.random()) - 1


def draw_payload(random: Random, length: int) -> bytes:
    """Zeros and repeated bytes give runs of equal symbols, which resemble a preamble."""
    kind = random.random()
    return (bytes(length) if kind < 0.05 else random.bytes(1) * length if kind < 0.1
            else random.bytes(length))


def draw_rate(random: Random, bw_hz: float) -> float:
    return bw_hz * one_of(random, [2, 4, random.uniform(1.25, 2), random.uniform(2, 8)])


def lora_link(random: Random, spc: bool = False) -> Link:
    # A frame lasts twice as long at the next SF, so this gives SF7 to SF12 the same airtime.
    shares = np.minimum(1, 0.5 ** np.arange(-2, 6))
    sf = int(random.choice(np.arange(5, 13), p=shares / shares.sum()))
    bw_hz = one_of(random, [125e3, one_of(random, LORA_WIDTHS_HZ + SX128X_WIDTHS_HZ)])
    common: Settings = {"bw_hz": bw_hz, "invert_iq": random.random() < 0.25}
    if spc:
        sf = max(sf, 7)
        common["spc"] = one_of(random, ["sum", "xor"])
    longest = 200 if spc else 255

    def draw_coding() -> Settings:
        return {"cr": one_of(random, CODING_RATES), "crc": spc or random.random() < 0.8}

    length = max(1, draw_length(random, longest))
    is_implicit = random.random() < 0.2 and not spc
    implicit: Settings = {"implicit_header": True, **draw_coding()} if is_implicit else {}
    receiver: Settings = {**common, **implicit, "sf": sorted({sf, *range(7, 13)})}
    if implicit:
        receiver["length"] = length

    def draw_frame() -> tuple[bytes, Settings]:
        payload = draw_payload(random, length if implicit else draw_length(random, longest))
        return payload, {
            **common, **(implicit or draw_coding()), "sf": sf,
            "preamble": one_of(random, [8, 8, 8, 16, 32, int(random.integers(6, 130))]),
            "sync_word": one_of(random, [0x12, 0x34, 0x2B, int(random.integers(256))]),
            "ideal_chirp": random.random() < 0.2}

    return Link("lora", draw_rate(random, bw_hz), bw_hz, 2 ** sf / bw_hz, bw_hz / 5, receiver,
                draw_frame)


def sfusion_link(random: Random) -> Link:
    sf = int(random.integers(7, 10))

    def draw_frame() -> tuple[bytes, Settings]:
        fusion = int(random.integers(1, 4))
        return draw_payload(random, draw_length(random, 80 >> fusion)), {
            "sf": sf, "fusion": fusion, "cr": one_of(random, CODING_RATES),
            "delimiter": one_of(random, ["down", "chip"]), "sync_word": int(random.integers(256)),
            "ideal_chirp": random.random() < 0.2}

    return Link("sfusion", draw_rate(random, 125e3), 125e3, 2 ** sf / 125e3, 25e3, {"sf": sf},
                draw_frame)


def lr_fhss_link(random: Random) -> Link:
    def draw_frame() -> tuple[bytes, Settings]:
        return draw_payload(random, max(1, draw_length(random, 50))), {
            "cr": one_of(random, ["1/3", "1/2", "2/3", "5/6"]),
            "headers": int(random.integers(1, 5)), "hop_sequence_id": int(random.integers(384)),
            "device_offset": int(random.integers(-4, 4))}

    return Link("lr-fhss", 137e3 * random.uniform(1.4, 4), 137e3, 1 / 488, 25e3, {}, draw_frame,
                min_snr_db=-10)


def fsk_link(random: Random) -> Link:
    common = {"bit_rate": one_of(random, [4800, 19200, 50000, 100000])}

    def draw_frame() -> tuple[bytes, Settings]:
        return draw_payload(random, draw_length(random, 255)), {
            **common, "bt": one_of(random, [0, 0.5, 1]), "preamble": int(random.integers(3, 12))}

    bw_hz = 2.5 * common["bit_rate"]
    return Link("fsk", bw_hz * random.uniform(2, 8), bw_hz, 8 / common["bit_rate"], bw_hz / 5,
                common, draw_frame, min_snr_db=12)


LINKS: dict[str, Callable[[Random], Link]] = {
    "lora": lora_link, "spc": functools.partial(lora_link, spc=True), "sfusion": sfusion_link,
    "lr-fhss": lr_fhss_link, "fsk": fsk_link}


@functools.cache
def noise_pool() -> Samples:
    values = np.random.default_rng(0).standard_normal(2 * NOISE_SAMPLES, np.float32)
    return (values * np.float32(0.5 ** 0.5)).view(np.complex64)


def noise(random: Random, count: int) -> Samples:
    """Of unit power."""
    places = (random.integers(NOISE_SAMPLES) + np.arange(count)) % NOISE_SAMPLES
    return noise_pool().take(places)


def arriving(link: Link, random: Random, payload: bytes, settings: Settings,
             snr_db: float) -> Samples:
    """A frame after a gap, from a transmitter whose crystal sets both its carrier and its clock."""
    error = min(1e-6 * MAX_CRYSTAL_PPM, link.max_cfo_hz / CARRIER_HZ) * random.uniform(-1, 1)
    frame = chirphop.encode(payload, link.rate_hz / (1 + error), link.modem, **settings)
    turns = (random.random() + error * CARRIER_HZ / link.rate_hz * np.arange(len(frame))) % 1
    radians = (2 * np.pi * turns).astype(np.float32)
    amplitude = (10 ** (snr_db / 10) * link.bw_hz / link.rate_hz) ** 0.5
    gap = int(random.uniform(4, 40) * link.symbol_s * link.rate_hz)
    carrier = np.cos(radians) + 1j * np.sin(radians)
    samples: Samples = np.pad(amplitude * frame * carrier, (gap, 0))
    return samples


def searching(link: Link) -> Settings:
    """The search is told only a width that it would leave out, and a headerless frame's shape."""
    told = {key: value for key, value in link.receiver.items() if key not in ("sf", "invert_iq")}
    if link.bw_hz in LORA_WIDTHS_HZ:
        del told["bw_hz"]
    return {**told, "plan": "auto"}


def run_batch(options: argparse.Namespace, batch: int) -> Tally:
    random = np.random.default_rng([options.seed, batch])
    link = LINKS[options.modem](random)
    count = min(BATCH_FRAMES, options.frames - batch * BATCH_FRAMES)
    sent = [(*link.draw_frame(), random.uniform(link.min_snr_db, MAX_SNR_DB)) for _ in range(count)]
    tail = np.zeros(int(4 * link.symbol_s * link.rate_hz), np.complex64)
    signal = np.concatenate([*(arriving(link, random, *each) for each in sent), tail])
    receiver = searching(link) if options.search else link.receiver
    frames = chirphop.decode(signal + noise(random, len(signal)), link.rate_hz, link.modem,
                             center_hz=CARRIER_HZ, threads=1,
                             interference_removal=options.interference_removal, **receiver)

    tally = Tally(count)
    wanted = Counter(payload for payload, _, _ in sent)
    received = Counter(frame.payload for frame in frames)
    faults = [("lost", each) for each in (wanted - received).elements()]
    faults += [("repeated" if each in wanted else "invented", each)
               for each in (received - wanted).elements()]
    for fault, payload in faults:
        tally.faults[fault] += 1
        frame = next((f"{settings} at {snr_db:.1f} dB" for own, settings, snr_db in sent
                      if own == payload), receiver)
        tally.reports.append(f"batch {batch}, {link.rate_hz:.0f} S/s: {fault} {len(payload)} bytes "
                             f"{payload[:4].hex()}, {frame}")
    return tally


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--modem", choices=LINKS, default="lora")
    parser.add_argument("--frames", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--search", action="store_true", help="receive as --plan auto does")
    parser.add_argument("--no-interference-removal", dest="interference_removal",
                        action="store_false")
    parser.add_argument("--processes", type=int, help="by default one for each core")
    options = parser.parse_args()

    tally = Tally()
    with multiprocessing.Pool(options.processes) as pool:
        batches = range(-(-options.frames // BATCH_FRAMES))
        for batch in pool.imap(functools.partial(run_batch, options), batches):
            tally.add(batch)
            for report in batch.reports:
                print(report, flush=True)
    print(f"{tally.frames} frames:", ", ".join(f"{tally.faults[fault]} {fault}"
                                               for fault in ("lost", "repeated", "invented")))
    sys.exit(bool(tally.faults))


if __name__ == "__main__":
    main()

# SPDX-License-Identifier: GPL-3.0-or-later
"""Lets stations share one channel of simulated air, and prints what is delivered.

Two first exchange payloads in turn. Then five are busy, with and without listening first. Every
station hears all the others at the same SNR, and hears only itself while it sends. Our receiver
separates most collisions, so the share of frames that met no other is printed too: a stock
transceiver needs that.
"""

import argparse
import itertools
from typing import Any

import numpy as np
from gnuradio import chirphop

RATE_HZ, STEP = 250e3, 1250
STEP_S = STEP / RATE_HZ
MAX_CFO_HZ, PAYLOAD_BYTES = 8e3, 32
NOISE_SAMPLES = 1 << 21


class Air:
    def __init__(self, count: int, snr_db: float, **settings: Any) -> None:
        self.random = np.random.default_rng(1)
        self.stations = [chirphop.Transceiver(rate_hz=RATE_HZ, seed=seed, amplitude=1, **settings)
                         for seed in range(count)]
        self.offsets = self.random.uniform(-1, 1, (count, 1)) * MAX_CFO_HZ / RATE_HZ
        noise = self.random.normal(0, 10 ** (-snr_db / 20), (NOISE_SAMPLES, 2)) @ [1, 1j]
        self.noise = noise.astype(np.complex64)
        self.steps = 0
        self.heard: list[list[bytes]] = [[] for _ in self.stations]

    def step(self) -> None:
        sent = np.array([station.transmit(STEP) for station in self.stations])
        if sent.any():
            sent *= np.exp(2j * np.pi * self.offsets * (self.steps * STEP + np.arange(STEP)))
        self.steps += 1
        for station, own, heard in zip(self.stations, sent, self.heard):
            noise = self.noise[self.random.integers(NOISE_SAMPLES - STEP):][:STEP]
            signal = np.where(own == 0, sent.sum(0), own)
            heard += [each.payload for each in station.receive(signal + noise)]


def exchange(count: int, sf: int) -> None:
    air = Air(2, 10, sf=sf)
    sent: list[list[bytes]] = [[], []]
    for turn in range(2 * count):
        sent[turn % 2].append(air.random.bytes(PAYLOAD_BYTES))
        air.stations[turn % 2].send(sent[turn % 2][-1])
        for _ in range(round(10 / STEP_S)):
            air.step()
            if air.heard[1 - turn % 2][-1:] == sent[turn % 2][-1:]:
                break
    for _ in range(round(1 / STEP_S)):
        air.step()
    lost = sum(len(set(own) - set(other)) for own, other in zip(sent, air.heard[::-1]))
    echoes = sum(len(set(own) & set(heard)) for own, heard in zip(sent, air.heard))
    lags_ms = [1e3 * (result.rx_time_s - result.look_s)
               for station in air.stations for result in station.results()]
    print(f"two stations: {2 * count} payloads, {lost} lost, {echoes} heard by their sender, "
          f"{np.median(lags_ms):.0f} ms from the last look to the first sample", flush=True)


def contend(sf: int, snr_db: float, listens: bool, load: float, seconds: float) -> None:
    air = Air(5, snr_db, sf=sf, listen_first=listens)
    airtime_s = len(chirphop.encode(bytes(PAYLOAD_BYTES), RATE_HZ, sf=sf)) / RATE_HZ
    offered = 0
    starts_s = []
    for step in range(round((seconds + 5) / STEP_S)):
        for station in air.stations if step * STEP_S < seconds else []:
            if air.random.random() < load / 5 * STEP_S / airtime_s:
                offered += 1
                station.send(air.random.bytes(PAYLOAD_BYTES))
        air.step()
        starts_s += [each.rx_time_s for one in air.stations for each in one.results() if each.sent]
    is_apart = np.diff([-np.inf, *sorted(starts_s), np.inf]) > airtime_s
    alone = np.sum(is_apart[:-1] & is_apart[1:]) / offered
    print(f"five stations at {snr_db:g} dB, {'listening first' if listens else 'not listening'}: "
          f"{sum(map(len, air.heard)) / (4 * offered):.1%} of {offered} delivered, "
          f"{alone:.1%} alone on the air", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--payloads", type=int, default=1000, help="that each of the two sends")
    parser.add_argument("--load", type=float, default=0.3, help="the five's airtime, as a share")
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--sf", type=int, default=7)
    options = parser.parse_args()
    if options.payloads:
        exchange(options.payloads, options.sf)
    for snr_db, listens in itertools.product((10 - 2.5 * options.sf, 20), (False, True)):
        contend(options.sf, snr_db, listens, options.load, options.seconds)


if __name__ == "__main__":
    main()

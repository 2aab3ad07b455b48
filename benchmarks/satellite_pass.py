# SPDX-License-Identifier: GPL-3.0-or-later
"""Compares the threshold in a satellite's pass, decoded from its elements, with that at rest.

Skyfield gives the range, and the frames are delayed by it, so this shares neither the geometry nor
a formula for the Doppler shift with the receiver. The space station passes right overhead.
"""

import argparse
import json
import tempfile
from collections.abc import Callable
from datetime import datetime, timezone
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import chirphop
from numpy.typing import NDArray
from skyfield.api import EarthSatellite, load, wgs84

from command import CHIRPHOP, output_of

ELEMENTS = """ISS (ZARYA)
1 25544U 98067A   08264.51782528 -.00002182  00000-0 -11606-4 0  2927
2 25544  51.6416 247.4627 0006703 130.5360 325.0288 15.72125391563537
"""
OVERHEAD = datetime(2008, 9, 20, 20, 0, tzinfo=timezone.utc)
LIGHT_M_S = 299792458
OVERSAMPLING = 8
Reals = NDArray[np.float64]
Samples = NDArray[np.complex64]
fit: Callable[..., Callable[[Any], Reals]] = np.polynomial.Chebyshev.fit


class Pass:
    """Its times are seconds from when the satellite is overhead."""

    def __init__(self) -> None:
        scale = load.timescale()
        name, *lines = ELEMENTS.splitlines()
        satellite = EarthSatellite(*lines, name, scale)
        below = wgs84.subpoint_of(satellite.at(scale.from_datetime(OVERHEAD)))
        latitude, longitude = round(below.latitude.degrees, 2), round(below.longitude.degrees, 2)
        self.location = f"{latitude},{longitude},300"
        seconds = np.linspace(-300, 300, 1201)
        seen = (satellite - wgs84.latlon(latitude, longitude, 300)).at(
            scale.utc(*OVERHEAD.timetuple()[:5], seconds))
        self.delay_s = fit(seconds, seen.distance().m / LIGHT_M_S, 120)

    def shift_hz(self, time_s: Any, carrier_hz: float) -> Reals:
        return -carrier_hz * (self.delay_s(time_s + 0.01) - self.delay_s(time_s - 0.01)) / 0.02

    def heard(self, payload: bytes, start_s: float, rate: float, carrier_hz: float,
              **settings: Any) -> Samples:
        """A frame whose start arrives at this time."""
        sent = chirphop.encode(payload, OVERSAMPLING * rate, **settings)
        time = np.arange(len(sent) // OVERSAMPLING + 100) / rate
        knots = np.linspace(0, time[-1], 8)
        later_s = fit(knots, self.delay_s(start_s + knots) - self.delay_s(start_s), 5)(time)
        samples = np.interp((time - later_s) * OVERSAMPLING * rate, np.arange(len(sent)), sent,
                            right=0)
        return np.array(samples * np.exp(-2j * np.pi * carrier_hz * later_s), np.complex64)


def recordings(orbit: Pass, options: argparse.Namespace) -> tuple[dict[str, Samples], set[str]]:
    """The same frames at rest and in the pass, and their payloads."""
    rate, random = 2 * options.bw, np.random.default_rng(options.seed)
    settings = {"sf": options.sf, "bw_hz": options.bw}
    both = {name: np.zeros(round(options.seconds * rate), np.complex64)
            for name in ("rest", "pass")}
    payloads: set[str] = set()
    first = round(0.2 * rate)
    while True:
        payload = random.bytes(8)
        moving = orbit.heard(payload, first / rate - options.seconds / 2, rate, options.freq,
                             **settings)
        if first + len(moving) > len(both["pass"]):
            return both, payloads
        resting = chirphop.encode(payload, rate, **settings)
        both["pass"][first:][:len(moving)], both["rest"][first:][:len(resting)] = moving, resting
        payloads.add(payload.hex())
        first += round(random.uniform(1.1, 1.2) * len(moving))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sf", type=int, default=12)
    parser.add_argument("--bw", type=float, default=62.5e3)
    parser.add_argument("--freq", type=float, default=868e6)
    parser.add_argument("--snr", type=float, nargs="+", default=[-26.5, -26, -25.5, -25])
    parser.add_argument("--seconds", type=float, default=300, help="around the overhead, up to 600")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    orbit = Pass()
    both, payloads = recordings(orbit, options)
    noise = np.random.default_rng(options.seed).standard_normal(
        2 * len(both["pass"]), np.float32).view(np.complex64)
    with tempfile.TemporaryDirectory() as folder:
        air, elements = Path(folder, "air.cf32"), Path(folder, "iss.tle")
        elements.write_text(ELEMENTS)
        following = [f"--tle={elements}", f"--location={orbit.location}",
                     f"--start-time={OVERHEAD.timestamp() - options.seconds / 2}"]
        for snr_db in options.snr:
            counts = []
            for name, samples in both.items():
                words = following if name == "pass" else []
                (samples + np.float32(10 ** (-snr_db / 20)) * noise).tofile(air)
                lines = output_of(CHIRPHOP, "decode", air, "--json", f"--rate={2 * options.bw}",
                                  f"--center={options.freq}", f"--sf={options.sf}",
                                  f"--bw={options.bw}", *words).splitlines()
                counts.append(len(payloads & {json.loads(line)["payload"] for line in lines}))
            print(f"{snr_db} dB: of {len(payloads)} frames, {counts[0]} at rest and {counts[1]} in",
                  "the pass", flush=True)


if __name__ == "__main__":
    main()

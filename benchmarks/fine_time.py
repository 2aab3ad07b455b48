# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints how far a gateway's fine timestamps scatter in white noise, against the SNR.

The tests' mock radio has a GPSDO, and plays frames with random crystals and starts in real time.
"""

import argparse
import base64
import json
import socket
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from command import CHIRPHOP
from gateway_soak import MOCK_ONLY, PUSH_DATA, answer

RATE_HZ, BW_HZ, FREQ_HZ, CENTER_HZ = 1e6, 125e3, 868.1e6, 868e6
PREAMBLE_CHIRPS = 8
MAX_CRYSTAL_ERROR = 20e-6
NOISE_POWER = 1e-4
# The mock's pulses come when its clock has this fraction of a second. It needs a moment to lock.
PULSE_S, LEAD_S = 0.25, 1.0


def make_scene(sf: int, snr_db: float, count: int) -> tuple[NDArray[np.complex64], list[float]]:
    """The samples, and where each frame's up-chirps end. A payload starts with its number."""
    random = np.random.default_rng(1)
    amplitude = np.sqrt(NOISE_POWER * BW_HZ / RATE_HZ * 10 ** (snr_db / 10))
    parts, ends_s = [np.zeros(round(LEAD_S * RATE_HZ), complex)], []
    for number in range(count):
        speed = 1 + random.uniform(-1, 1) * MAX_CRYSTAL_ERROR
        frame = np.frombuffer(subprocess.run(
            [CHIRPHOP, "encode", f"--sf={sf}", f"--rate={RATE_HZ / speed}", "--output=-",
             "--format=cf32", f"--hex={number:04x}{random.bytes(18).hex()}"],
            check=True, capture_output=True).stdout, np.complex64)
        padded = np.pad(frame / np.abs(frame).max(), (0, len(frame) // 4))
        delay = random.uniform(100, 200)
        turns = np.fft.fftfreq(len(padded), 1.0) * delay
        carrier = (FREQ_HZ * speed - CENTER_HZ) / RATE_HZ * np.arange(len(padded))
        ends_s.append((sum(map(len, parts)) + delay) / RATE_HZ
                      + PREAMBLE_CHIRPS * 2**sf / BW_HZ / speed)
        parts.append(amplitude * np.exp(2j * np.pi * carrier)
                     * np.fft.ifft(np.fft.fft(padded) * np.exp(-2j * np.pi * turns)))
    scene = np.concatenate([*parts, parts[0]])
    noise = random.normal(0, np.sqrt(NOISE_POWER / 2), (len(scene), 2)) @ [1, 1j]
    return (scene + noise).astype(np.complex64), ends_s


def errors_ns(sf: int, snr_db: float, count: int, folder: Path) -> NDArray[np.float64]:
    scene, ends_s = make_scene(sf, snr_db, count)
    scene.tofile(folder / "air.cf32")
    log = folder / f"{snr_db}.log"
    device = (f"uhd:type=soapy,driver=mock,log={log},file={folder / 'air.cf32'},"
              f"center={CENTER_HZ},rate={RATE_HZ},gps=1800000000")
    uplinks: list[dict[str, Any]] = []
    with socket.socket(type=socket.SOCK_DGRAM) as server:
        server.bind(("127.0.0.1", 0))
        server.settimeout(3 * LEAD_S)
        with subprocess.Popen(
                [CHIRPHOP, "gateway", "--device", device, f"--freq={FREQ_HZ}", f"--sf={sf}",
                 f"--center={CENTER_HZ}", "--time-source=gpsdo", "--quiet", "--keepalive=3600",
                 "--stat-interval=3600", f"--server=127.0.0.1:{server.getsockname()[1]}"],
                env=MOCK_ONLY, stderr=subprocess.DEVNULL) as gateway:
            try:
                while len(uplinks) < count:
                    if (datagram := answer(server)[0])[3] == PUSH_DATA:
                        uplinks += json.loads(datagram[12:]).get("rxpk", [])
            except TimeoutError:
                pass  # some frames were lost
            gateway.terminate()
    events = map(json.loads, log.read_text().splitlines())
    start_s = next(each["time"] for each in events if each["event"] == "receive")
    errors_s = [each["ftime"] / 1e9 + PULSE_S - start_s
                - ends_s[int.from_bytes(base64.b64decode(each["data"])[:2], "big")]
                for each in uplinks]
    return 1e9 * ((np.array(errors_s) + 0.5) % 1 - 0.5)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sf", type=int, default=7)
    parser.add_argument("--snr", type=float, nargs="+", default=[-10, 0, 10, 20])
    parser.add_argument("--frames", type=int, default=100)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for snr_db in options.snr:
            errors = errors_ns(options.sf, snr_db, options.frames, Path(folder))
            print(f"{snr_db:g} dB: {len(errors)} frames, mean {errors.mean():.0f} ns, standard "
                  f"deviation {errors.std():.0f} ns, worst {abs(errors).max():.0f} ns", flush=True)


if __name__ == "__main__":
    main()

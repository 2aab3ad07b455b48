# SPDX-License-Identifier: GPL-3.0-or-later
"""Shows what one awkward node costs a node on another channel, in a running EU868 gateway.

The awkward node is strong, and sends long preambles without a pause. The tests' mock radio plays
both nodes in real time. The exit status is 1 if a frame of the bystander is lost.
"""

import argparse
import base64
import json
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from gnuradio import chirphop

from clean_frames import Samples, noise
from command import CHIRPHOP
from gateway_soak import MOCK_ONLY, PUSH_DATA, answer, delays_ms, usage_of

RATE_HZ, CENTER_HZ, BW_HZ = 2e6, 867.8e6, 125e3
AWKWARD_HZ, BYSTANDER_HZ = 868.104e6, 867.497e6
BYSTANDER_SNR_DB, BYSTANDER_PERIOD_S = 15, 0.25
NOISE_AMPLITUDE = 1e-3
# The gateway runs this much longer than the recording, to start and to report late frames.
EXTRA_S = 10


def frame(payload: bytes, freq_hz: float, snr_db: float, preamble: int = 8) -> Samples:
    chirps = chirphop.encode(payload, RATE_HZ, sf=7, sync_word=0x34, preamble=preamble)
    carrier = np.exp(2j * np.pi * (freq_hz - CENTER_HZ) / RATE_HZ * np.arange(len(chirps)))
    samples: Samples = (10 ** (snr_db / 10) * BW_HZ / RATE_HZ) ** 0.5 * chirps * carrier
    return samples


def record(path: Path, options: argparse.Namespace) -> set[bytes]:
    """Returns the bystander's payloads."""
    random = np.random.default_rng(1)
    samples = noise(random, int(options.seconds * RATE_HZ))
    start = 0
    while True:
        awkward = frame(random.bytes(12), AWKWARD_HZ, options.snr, options.preamble)
        if start + len(awkward) > len(samples):
            break
        samples[start:start + len(awkward)] += awkward
        start += len(awkward) + int(random.integers(2000, 6000))
    sent = set()
    for start_s in np.arange(1, options.seconds - 1, BYSTANDER_PERIOD_S):
        sent.add(payload := random.bytes(12))
        bystander = frame(payload, BYSTANDER_HZ, BYSTANDER_SNR_DB)
        samples[int(start_s * RATE_HZ):][:len(bystander)] += bystander
    (NOISE_AMPLITUDE * samples).tofile(path)
    return sent


def listen(server: socket.socket, sent: set[bytes], seconds: float) -> list[tuple[float, int]]:
    """The arrival and the counter of each uplink that the bystander has sent."""
    uplinks: dict[bytes, tuple[float, int]] = {}
    end = time.monotonic() + seconds
    while len(uplinks) < len(sent) and time.monotonic() < end:
        datagram, _ = answer(server)
        for each in json.loads(datagram[12:]).get("rxpk", []) if datagram[3] == PUSH_DATA else []:
            if (payload := base64.b64decode(each["data"])) in sent:
                uplinks[payload] = time.monotonic(), each["tmst"]
    return list(uplinks.values())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--preamble", type=int, default=1000, help="the awkward node's chirps")
    parser.add_argument("--snr", type=float, default=45, help="the awkward node's, in dB")
    parser.add_argument("--seconds", type=float, default=30)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, socket.socket(type=socket.SOCK_DGRAM) as server:
        recording, log = Path(folder) / "air.cf32", Path(folder) / "radio.log"
        sent = record(recording, options)
        server.bind(("127.0.0.1", 0))
        server.settimeout(60)
        device = (f"uhd:type=soapy,driver=mock,log={log},file={recording},"
                  f"center={CENTER_HZ},rate={RATE_HZ}")
        gateway = subprocess.Popen(
            [CHIRPHOP, "gateway", "--device", device, "--plan=EU868", "--quiet", "--status=0",
             f"--server=127.0.0.1:{server.getsockname()[1]}"], env=MOCK_ONLY)
        try:
            uplinks = listen(server, sent, options.seconds + EXTRA_S)
            cpu_s, _ = usage_of(gateway.pid)
        finally:
            gateway.terminate()
            gateway.wait()
        print(f"{len(uplinks)} of {len(sent)} frames, at {cpu_s / options.seconds:.2f} CPU s/s;",
              "median and longest delay:",
              np.percentile(delays_ms(uplinks, log), [50, 100]).round(), "ms")
    sys.exit(len(uplinks) < len(sent))


if __name__ == "__main__":
    main()

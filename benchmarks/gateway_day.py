# SPDX-License-Identifier: GPL-3.0-or-later
"""Feeds the gateway a day of signal as fast as it goes, and checks its memory and its times.

One channel has two frames a second. It comes through the tests' mock radio behind gr-uhd, which
plays only as far as the frames that have been forwarded allow, so that nothing is skipped.
"""

import argparse
import json
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from gnuradio import chirphop

from command import CHIRPHOP
from gateway_soak import MOCK_ONLY, PUSH_DATA, answer, usage_of

RATE = 250e3
PERIOD_S = 0.5
FRAME_S = 0.01
# A modem that is 0.5 s behind begins to shed work, and at 2 s it skips.
LEAD_S = 1.5


def write_loop(path: Path) -> float:
    """Returns the time at which its frame ends."""
    samples = np.random.default_rng(1).normal(0, 0.01, (round(PERIOD_S * RATE), 2)) @ [1, 1j]
    frame = 0.02 * chirphop.encode(b"day", RATE)
    samples[round(FRAME_S * RATE):][:len(frame)] += frame
    samples.astype(np.complex64).tofile(path)
    return FRAME_S + len(frame) / RATE


def feed(folder: Path, hours: float, server: socket.socket) -> None:
    def hold_at(stream_s: float) -> None:
        (folder / "next").write_text(str(stream_s))
        (folder / "next").replace(folder / "hold")

    end_s = write_loop(folder / "loop.cf32")
    hold_at(LEAD_S)
    device = (f"uhd:type=soapy,driver=mock,log={folder}/log,file={folder}/loop.cf32,loop=1,"
              f"hold={folder}/hold")
    gateway = subprocess.Popen(
        [CHIRPHOP, "gateway", "--device", device, f"--rate={RATE}", "--sf=7",
         "--center=868.1M", "--freq=868.1M", "--threads=1", "--quiet", "--status=0",
         f"--server=127.0.0.1:{server.getsockname()[1]}"], env=MOCK_ONLY)
    try:
        counters: list[int] = []
        started = time.monotonic()
        while len(counters) * PERIOD_S < 3600 * hours:
            datagram, _ = answer(server)
            body = json.loads(datagram[12:]) if datagram[3] == PUSH_DATA else {}
            for frame in body.get("rxpk", []):
                counters.append(frame["tmst"])
                hold_at(len(counters) * PERIOD_S + LEAD_S)
                if len(counters) * PERIOD_S % 3600 == 0:
                    print(f"hour {len(counters) * PERIOD_S / 3600:.0f}:",
                          f"{usage_of(gateway.pid)[1]:.1f} MB",
                          f"after {time.monotonic() - started:.0f} s", flush=True)
    finally:
        gateway.terminate()
        gateway.wait()

    stream = json.loads((folder / "log").read_text().splitlines()[1])
    true_us = 1e6 * (stream["time"] + end_s + PERIOD_S * np.arange(len(counters)))
    errors_us = (counters - true_us + 2**31) % 2**32 - 2**31
    print(f"{len(counters)} frames; tmst is off by at most {np.abs(errors_us).max():.1f} us, "
          f"and at the end by {errors_us[-1]:.1f} us")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=float, default=24)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, socket.socket(type=socket.SOCK_DGRAM) as server:
        server.bind(("127.0.0.1", 0))
        server.settimeout(60)
        feed(Path(folder), options.hours, server)


if __name__ == "__main__":
    main()

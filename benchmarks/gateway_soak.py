# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the EU868 gateway for a long time, and prints its delays, drops, CPU time and memory.

The tests' mock radio plays recordings (cf32 at 2 MS/s, centred on 867.8 MHz) in a loop,
behind gr-uhd.
"""

import argparse
import http.client
import itertools
import json
import os
import socket
import subprocess
import tempfile
import threading
import time
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from command import BUILD, CHIRPHOP

PUSH_DATA, PULL_DATA = 0, 2
# SoapySDR then loads the mock driver and no other.
MOCK_ONLY = dict(os.environ, SOAPY_SDR_ROOT=str(BUILD / "tests"),
                 SOAPY_SDR_PLUGIN_PATH=str(BUILD / "tests" / "soapy"))


def usage_of(process: int) -> tuple[float, float]:
    """CPU seconds and resident megabytes."""
    fields = Path(f"/proc/{process}/stat").read_text().rsplit(")", 1)[1].split()
    return ((int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK"),
            int(fields[21]) * os.sysconf("SC_PAGESIZE") / 1e6)


def answer(server: socket.socket) -> bytes:
    """Takes one datagram as a network server does."""
    datagram, sender = server.recvfrom(65536)
    server.sendto(datagram[:3] + (b"\4" if datagram[3] == PULL_DATA else b"\1"), sender)
    return datagram


def serve(server: socket.socket, seconds: float) -> list[tuple[float, int]]:
    """Each LoRa uplink's arrival and counter."""
    uplinks = []
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        datagram = answer(server)
        arrival = time.monotonic()
        if datagram[3] == PUSH_DATA:
            frames = json.loads(datagram[12:]).get("rxpk", [])
            uplinks += [(arrival, each["tmst"]) for each in frames if each["modu"] == "LORA"]
    return uplinks


def delays_ms(uplinks: list[tuple[float, int]], log: Path) -> NDArray[np.float64]:
    """From each frame's end to its arrival. The mock radio's log tells when its clock started."""
    stream = json.loads(log.read_text().splitlines()[1])
    arrivals, counters = np.transpose(uplinks)
    delays_us = (1e6 * (arrivals - stream["monotonic"] + stream["time"]) - counters) % 2**32
    return np.asarray(delays_us / 1e3)


def keep_page_open(port: int) -> None:
    """Asks for what the page asks for, as often. A browser would need the cores."""
    def get(path: str) -> Any:
        page.request("GET", "/api/" + path)
        return json.load(page.getresponse())

    page = http.client.HTTPConnection("127.0.0.1", port)
    row, number = -1, 0
    for turn in itertools.count():
        time.sleep(0.2)
        try:
            row = max([row, *(each["index"] for each in get(f"waterfall?after={row}")["rows"])])
            frames = get(f"frames?after={number}")["frames"]
            number = frames[-1]["number"] if frames else number
            if turn % 5 == 0:
                get("status")
                get("nodes?limit=200")
        except (OSError, http.client.HTTPException):
            page.close()


def soak(recordings: list[Path], minutes: int, log: Path, server: socket.socket) -> None:
    files = ",".join(f"{key}={path.resolve()}" for key, path in zip(("file", "file2"), recordings))
    device = f"uhd:type=soapy,driver=mock,log={log},{files},center=867.8e6,rate=2e6,loop=1"
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    gateway = subprocess.Popen(
        [CHIRPHOP, "gateway", "--device", device, "--plan=EU868", "--quiet",
         f"--inputs={len(recordings)}", "--sync-word=any", "--status=0", f"--web={port}",
         f"--server=127.0.0.1:{server.getsockname()[1]}"], env=MOCK_ONLY)
    threading.Thread(target=keep_page_open, args=(port,), daemon=True).start()
    try:
        uplinks = []
        started = time.monotonic()
        for minute in range(1, minutes + 1):
            uplinks += serve(server, 60)
            radio = Path(f"/proc/{gateway.pid}/task/{gateway.pid}/children").read_text().split()[0]
            seconds = time.monotonic() - started
            print(f"minute {minute}: {len(uplinks)} uplinks;", "; ".join(
                f"{name} {cpu / seconds:.3f} CPU s/s, {megabytes:.0f} MB"
                for name, (cpu, megabytes) in [("gateway", usage_of(gateway.pid)),
                                               ("radio", usage_of(int(radio)))]), flush=True)
    finally:
        gateway.terminate()
        gateway.wait()

    delays = delays_ms(uplinks, log)
    print(f"{np.mean(delays <= 100):.2%} within 100 ms; median, 99th percentile and most:",
          np.percentile(delays, [50, 99, 100]).round(), "ms")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recordings", type=Path, nargs="+", help="one for each antenna")
    parser.add_argument("--minutes", type=int, default=30)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, socket.socket(type=socket.SOCK_DGRAM) as server:
        server.bind(("127.0.0.1", 0))
        server.settimeout(60)
        soak(options.recordings, options.minutes, Path(folder) / "radio.log", server)


if __name__ == "__main__":
    main()

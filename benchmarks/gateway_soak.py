# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the EU868 gateway for a long time, and prints its delays, drops, CPU time and memory.

The tests' mock radio plays recordings (cf32 at 2 MS/s, centred on 867.8 MHz) in a loop,
behind gr-uhd. A node with wake-up preambles is added to them. The server answers some uplinks, the
logs are rotated each minute, and nobody reads standard error.
"""

import argparse
import base64
import collections
import fcntl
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

PUSH_DATA, PULL_DATA, PULL_RESP = 0, 2, 3
RATE_HZ, CENTER_HZ = 2e6, 867.8e6
LISTENING = ["--plan=EU868", "--sync-word=any"]
UPLINKS_FOR_A_DOWNLINK = 20
# SoapySDR then loads the mock driver and no other.
MOCK_ONLY = dict(os.environ, SOAPY_SDR_ROOT=str(BUILD / "tests"),
                 SOAPY_SDR_PLUGIN_PATH=str(BUILD / "tests" / "soapy"))


def usage_of(process: int) -> tuple[float, float]:
    """CPU seconds and resident megabytes."""
    fields = Path(f"/proc/{process}/stat").read_text().rsplit(")", 1)[1].split()
    return ((int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK"),
            int(fields[21]) * os.sysconf("SC_PAGESIZE") / 1e6)


def answer(server: socket.socket) -> tuple[bytes, Any]:
    """Takes one datagram as a network server does, and returns it with its sender."""
    datagram, sender = server.recvfrom(65536)
    if datagram[3] in (PUSH_DATA, PULL_DATA):
        server.sendto(datagram[:3] + (b"\4" if datagram[3] == PULL_DATA else b"\1"), sender)
    return datagram, sender


def serve(server: socket.socket, seconds: float) -> list[tuple[float, int, str]]:
    """Each LoRa uplink's arrival, counter and payload. Some get an answer in RX2."""
    uplinks = []
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        datagram, sender = answer(server)
        arrival = time.monotonic()
        for each in json.loads(datagram[12:]).get("rxpk", []) if datagram[3] == PUSH_DATA else []:
            if each["modu"] == "LORA":
                uplinks.append((arrival, each["tmst"], base64.b64decode(each["data"]).hex()))
            if len(uplinks) % UPLINKS_FOR_A_DOWNLINK == 0:
                txpk = {"tmst": (each["tmst"] + 2_000_000) % 2**32, "freq": 869.525, "ipol": True,
                        "datr": "SF9BW125", "data": each["data"]}
                server.sendto(bytes([2, 0, 0, PULL_RESP]) + json.dumps({"txpk": txpk}).encode(),
                              sender)
    return uplinks


def with_wake_ups(recording: Path, folder: Path) -> Path:
    """A copy with a frame in every ten seconds whose preamble lasts one."""
    frame = np.frombuffer(subprocess.check_output(
        [CHIRPHOP, "encode", "--text=wake up", "--preamble=1000", f"--rate={RATE_HZ}", "--output=-",
         "--format=cf32"], stderr=subprocess.DEVNULL), np.complex64)
    samples = np.fromfile(recording, np.complex64)
    carrier = np.exp(2j * np.pi * (867.1e6 - CENTER_HZ) / RATE_HZ * np.arange(len(frame)))
    burst = 0.3 * np.median(np.abs(samples[:100_000])) * frame * carrier
    for start in range(round(RATE_HZ), len(samples) - len(frame), round(10 * RATE_HZ)):
        samples[start:start + len(frame)] += burst
    samples.tofile(folder / recording.name)
    return folder / recording.name


def lost_uplinks(recordings: list[Path], payloads: list[str], seconds: float) -> int:
    """Against `chirphop decode`, in the loops of the recording that were played whole."""
    more = [word for path in recordings[1:] for word in ("--combine", str(path))]
    lines = subprocess.check_output(
        [CHIRPHOP, "decode", recordings[0], *more, f"--rate={RATE_HZ}", f"--center={CENTER_HZ}",
         *LISTENING, "--modem=lora", "--json"], stderr=subprocess.DEVNULL).splitlines()
    loops = int(seconds * RATE_HZ / (recordings[0].stat().st_size / 8))
    expected = collections.Counter(loops * [json.loads(line)["payload"] for line in lines])
    return (expected - collections.Counter(payloads)).total()


def full_pipe() -> int:
    """Its end for writing, which blocks as a paused terminal does."""
    _, writer = os.pipe()
    os.write(writer, bytes(fcntl.fcntl(writer, fcntl.F_GETPIPE_SZ)))
    return writer


def delays_ms(uplinks: list[tuple[float, int]], log: Path) -> NDArray[np.float64]:
    """From each frame's end to its arrival. The mock radio's log tells when its clock started."""
    stream = next(json.loads(line) for line in log.read_text().splitlines() if "receive" in line)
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
    recordings = [with_wake_ups(path, log.parent) for path in recordings]
    files = ",".join(f"{key}={path.resolve()}" for key, path in zip(("file", "file2"), recordings))
    device = f"uhd:type=soapy,driver=mock,log={log},{files},center=867.8e6,rate=2e6,loop=1"
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    gateway = subprocess.Popen(
        [CHIRPHOP, "gateway", "--device", device, *LISTENING, "--quiet", "--transmit",
         "--show-sent", f"--inputs={len(recordings)}", "--status=1", f"--web={port}",
         "--jsonl=a.jsonl", "--pcap=a.pcap", f"--server=127.0.0.1:{server.getsockname()[1]}"],
        env=MOCK_ONLY, cwd=log.parent, stderr=full_pipe())
    threading.Thread(target=keep_page_open, args=(port,), daemon=True).start()
    try:
        uplinks = []
        started = time.monotonic()
        for minute in range(1, minutes + 1):
            uplinks += serve(server, 60)
            (log.parent / "a.jsonl").rename(log.parent / f"{minute}.jsonl")
            os.truncate(log.parent / "a.pcap", 0)
            radio = Path(f"/proc/{gateway.pid}/task/{gateway.pid}/children").read_text().split()[0]
            seconds = time.monotonic() - started
            print(f"minute {minute}: {len(uplinks)} uplinks;", "; ".join(
                f"{name} {cpu / seconds:.3f} CPU s/s, {megabytes:.0f} MB"
                for name, (cpu, megabytes) in [("gateway", usage_of(gateway.pid)),
                                               ("radio", usage_of(int(radio)))]), flush=True)
    finally:
        gateway.terminate()
        gateway.wait()

    logged = "".join(path.read_text() for path in log.parent.glob("*.jsonl"))
    sent = logged.count('"sent":true')
    lost = lost_uplinks(recordings, [each[2] for each in uplinks], 60 * minutes - 10)
    print(f"{lost} uplinks lost; the logs have {len(logged.splitlines()) - sent}, "
          f"and {sent} downlinks")
    delays = delays_ms([each[:2] for each in uplinks], log)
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

# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures the CPU time and the memory of the gateways that people run, one scene a line.

Each is decoded several times, and the fastest run counts. With --against, another build takes turns
with this one, which is the only fair way to compare on a shared machine. The scenes need the
yardstick in ../shared. CHIRPHOP_KERNELS=avx2 measures a processor with AVX-512 as one without.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from command import CHIRPHOP, ROOT, output_of

YARDSTICK = ROOT.parent / "shared" / "yardstick" / "yardstick"
TRAFFIC = ROOT / "benchmarks" / "traffic.py"


class Recording(NamedTuple):
    """`maker` is the yardstick's scene, or else options of traffic.py."""

    maker: str
    seconds: float
    rate_hz: float
    center_hz: float


class Run(NamedTuple):
    cpu_s: float
    wall_s: float
    megabytes: float
    frames: int


def channels(first_hz: float, count: int) -> str:
    return "--freq " + ",".join(str(round(first_hz + 200e3 * index)) for index in range(count))


def idle_sfusion(sf: int) -> tuple[Recording, str]:
    """With one frame, since `decode` adds a search for hints if there is none."""
    options = f"--modem sfusion --sf {sf}"
    return Recording(f"{options} --rate 250e3 --channels 1 --frames 1", 60, 250e3, 867.8e6), options


GATEWAY = Recording("lora-gateway", 20, 2e6, 867.8e6)
BAND = Recording("lora-band --count 100", 4, 16e6, 908.6e6)
SCENES = {
    "eight": (GATEWAY, channels(867.1e6, 8)),
    "EU868": (GATEWAY, "--plan EU868 --sync-word any"),
    "sixty-four": (BAND, channels(902.3e6, 64) + " --sf 7-10"),
    "one-thread": (BAND, channels(902.3e6, 64) + " --sf 7-10 --threads 1"),
    "US915-all": (BAND, "--plan US915-all --sync-word any"),
    "auto": (Recording("anywhere --count 78", 20, 2e6, 868e6), "--plan auto"),
    **{f"sfusion-{sf}": idle_sfusion(sf) for sf in range(7, 13)},
}


def make(recording: Recording, path: Path) -> None:
    words = [*recording.maker.split(), "--seconds", recording.seconds]
    if recording.maker.startswith("--"):
        output_of(Path(sys.executable), TRAFFIC, *words, "--keep", path.parent)
    else:
        # Only the recording is wanted, so its decoder is one that does nothing.
        output_of(YARDSTICK, *words, "--transceivers", 1, "--keep", path, "--decoder", "true")


def decode(program: Path, words: list[str]) -> Run:
    started = time.monotonic()
    with subprocess.Popen([str(program), "decode", "--json", *words], stdout=subprocess.PIPE,
                          stderr=subprocess.DEVNULL) as decoder:
        frames = sum(1 for _ in decoder.stdout or [])
        _, status, usage = os.wait4(decoder.pid, 0)
    if status != 0:
        sys.exit(f"this failed: {program} decode {' '.join(words)}")
    return Run(usage.ru_utime + usage.ru_stime, time.monotonic() - started,
               usage.ru_maxrss * 1024 / 1e6, frames)


def text_of(run: Run, seconds: float) -> str:
    return (f"CPU {run.cpu_s / seconds:.3f} s/s, wall {run.wall_s / seconds:.3f} s/s, "
            f"{run.megabytes:4.0f} MB, {run.frames:3} frames")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenes", nargs="*", help="of these, or else all: " + ", ".join(SCENES))
    parser.add_argument("--against", type=Path, metavar="CHIRPHOP", help="another build's command")
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    if options.runs < 1 or not set(options.scenes) <= set(SCENES):
        parser.error("give at least one run, and scenes among " + ", ".join(SCENES))
    programs = [CHIRPHOP, *([options.against] if options.against else [])]
    for program in programs:
        output_of(program, "--version")  # says so if it has not been built

    with tempfile.TemporaryDirectory() as folder:
        path, made = Path(folder) / "antenna-1.cf32", None
        for name in options.scenes or SCENES:
            recording, listening = SCENES[name]
            if recording != made:
                make(made := recording, path)
            words = [str(path), f"--rate={recording.rate_hz}", f"--center={recording.center_hz}",
                     *listening.split()]
            turns = [[decode(program, words) for program in programs] for _ in range(options.runs)]
            own, *others = [min(runs) for runs in zip(*turns)]
            print(f"{name:11}", text_of(own, recording.seconds),
                  *(f"| {text_of(other, recording.seconds)} | {other.cpu_s / own.cpu_s:.2f} times"
                    for other in others), flush=True)


if __name__ == "__main__":
    main()

# SPDX-License-Identifier: GPL-3.0-or-later
"""Decodes a cf32 recording of any length: read_in_pieces.py FILE RATE_HZ."""

import sys

import numpy as np
from gnuradio import chirphop


def show(frames: list[chirphop.Frame]) -> None:
    for frame in frames:
        print(f"{frame.time_s:.3f} s, SF{frame.sf}: {frame.payload!r}")


receiver = chirphop.Receiver(rate_hz=float(sys.argv[2]))
with open(sys.argv[1], "rb") as recording:
    while len(samples := np.fromfile(recording, np.complex64, 100_000)):
        show(receiver.push(samples))
show(receiver.finish())

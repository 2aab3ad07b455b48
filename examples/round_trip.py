# SPDX-License-Identifier: GPL-3.0-or-later
"""Sends one frame with each modem through noise, on NumPy arrays."""

import numpy as np
from gnuradio import chirphop

RATE_HZ = 250e3
random = np.random.default_rng(1)

for modem, sf, snr_db in ("lora", 9, -15), ("lr-fhss", None, -20), ("sfusion", 10, -21):
    settings = {"sf": sf} if sf else {}
    signal = np.pad(chirphop.encode("Hello", RATE_HZ, modem, **settings), 20_000)
    # The noise fills twice the signal's bandwidth.
    noise = random.normal(size=(len(signal), 2)) @ [1, 1j] * 10 ** (-snr_db / 20)
    for frame in chirphop.decode(signal + noise, RATE_HZ, modem, **settings):
        print(f"{frame.modem}: {frame.payload!r} at {frame.snr_db} dB")

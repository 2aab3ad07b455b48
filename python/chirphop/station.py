# SPDX-License-Identifier: GPL-3.0-or-later
"""A station that listens before it sends, between two arrays of samples."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _keywords as kw
from . import _native
from ._signatures import for_library, takes
from .arrays import complex_samples
from .frame import Frame, Result


class Transceiver:
    """What the block `transceiver` does, for a simulation or a radio loop of your own.

    Its time is that of the samples. Call transmit() and receive() in turn, with equal counts of a
    few milliseconds each.
    """

    @takes(kw.TRANSCEIVER)
    def __init__(self, **settings: Any) -> None:
        self._station = _native.Transceiver(**for_library(settings))

    def send(self, payload: bytes | str) -> bool:
        """Queues a payload. False means that the queue is full, and it was not taken."""
        data = payload.encode() if isinstance(payload, str) else bytes(payload)
        return bool(self._station.offer(data))

    def transmit(self, count: int) -> NDArray[np.complex64]:
        """The next samples that it sends, which are zeros between frames."""
        samples: NDArray[np.complex64] = self._station.transmit(count)
        return samples

    def receive(self, samples: ArrayLike) -> list[Frame]:
        """Takes the next samples, and gives the other stations' frames that they complete."""
        stream = complex_samples(samples)
        if stream.ndim != 1:
            raise ValueError("a transceiver has one antenna: give one row of samples")
        return [Frame(record) for record in self._station.receive(stream)]

    def results(self) -> list[Result]:
        """What has become of the payloads since the last call.

        Each has payload and sent; and rx_time_s and look_s, or else error and reason.
        """
        return [Result(record) for record in self._station.take_results()]

    def is_busy(self) -> bool:
        """Whether something is on the air in its channel."""
        return bool(self._station.is_busy())

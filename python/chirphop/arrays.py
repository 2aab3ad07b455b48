# SPDX-License-Identifier: GPL-3.0-or-later
"""The modems on NumPy arrays, without a flowgraph."""

from typing import Any, Optional, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from .frame import Frame


class _DefaultModem(str):
    """LoRa, unless the plan is "auto": a search then takes every modem that can search."""


_LORA = _DefaultModem("lora")


class Receiver:
    """Samples in, frames out, a piece at a time. The settings are the receiver block's.

    The default modem is LoRa. With plan="auto", all modems that can do so search the whole band.
    """

    def __init__(self, rate_hz: float, modem: Optional[str] = _LORA, **settings: Any) -> None:
        self._receiver = _native.Receiver(None if modem is _LORA else modem, rate_hz=rate_hz,
                                          **settings)

    def push(self, samples: ArrayLike) -> list[Frame]:
        """The frames that these samples complete. Several inputs are the rows of one array."""
        array = np.asarray(samples)
        if array.size and not np.iscomplexobj(array):
            raise TypeError("the samples must be complex: for interleaved I and Q, "
                            "give samples.astype(np.float32).view(np.complex64)")
        return [Frame(record) for record in self._receiver.push(array)]

    def finish(self) -> list[Frame]:
        """Ends the input, and returns the remaining frames."""
        return [Frame(record) for record in self._receiver.finish()]


def decode(
    samples: ArrayLike, rate_hz: float, modem: Optional[str] = _LORA, **settings: Any
) -> list[Frame]:
    """All the frames in an array of samples."""
    if np.ndim(samples) == 2 and (keyword := _native.antennas_keyword(modem or "lora")):
        settings.setdefault(keyword, np.shape(samples)[0])
    receiver = Receiver(rate_hz, modem, **settings)
    return receiver.push(samples) + receiver.finish()


def encode(
    payload: Union[bytes, bytearray, str], rate_hz: float, modem: str = "lora", **settings: Any
) -> NDArray[np.complex64]:
    """One frame as samples of unit amplitude. Text is sent as UTF-8."""
    data = payload.encode() if isinstance(payload, str) else bytes(iter(payload))
    samples: NDArray[np.complex64] = _native.modulate(modem, data, rate_hz, **settings)
    return samples

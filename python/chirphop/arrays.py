# SPDX-License-Identifier: GPL-3.0-or-later
"""The modems on NumPy arrays, without a flowgraph."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _keywords as kw
from . import _native
from ._signatures import for_library, takes
from .frame import Frame


class _DefaultModem(str):
    """LoRa, unless there is a plan: it then chooses the modems."""


_LORA = _DefaultModem("lora")


def complex_samples(samples: ArrayLike) -> NDArray[Any]:
    array = np.asarray(samples)
    if array.size and not np.iscomplexobj(array):
        raise TypeError("the samples must be complex: for interleaved I and Q, "
                        "give samples.astype(np.float32).view(np.complex64)")
    return array


def _bytes_of(payload: bytes | bytearray | str) -> bytes:
    return payload.encode() if isinstance(payload, str) else bytes(iter(payload))


class Receiver:
    """Samples in, frames out, a piece at a time, for input of any length."""

    @takes(kw.DECODE)
    def __init__(
        self, rate_hz: float, modem: str | Iterable[str] | None = _LORA, **settings: Any
    ) -> None:
        """`modem` is one or more of lora, lr-fhss, sfusion and fsk.

        With a plan, the default is not LoRa alone but all the plan's modems.
        """
        settings.update(rate_hz=rate_hz, modem=None if modem is _LORA else modem)
        self._receiver = _native.Receiver(**for_library(settings))

    def push(self, samples: ArrayLike) -> list[Frame]:
        """The frames that these samples complete. Several inputs are the rows of one array."""
        return [Frame(record) for record in self._receiver.push(complex_samples(samples))]

    def finish(self) -> list[Frame]:
        """Ends the input, and returns the remaining frames."""
        return [Frame(record) for record in self._receiver.finish()]


@takes(kw.DECODE)
def decode(
    samples: ArrayLike, rate_hz: float, modem: str | Iterable[str] | None = _LORA, **settings: Any
) -> list[Frame]:
    """All the frames in an array of samples, which has a row for each antenna.

    `modem` is one or more of lora, lr-fhss, sfusion and fsk. With a plan,
    the default is not LoRa alone but all the plan's modems.
    """
    names = for_library({"modem": modem})["modem"]
    if np.ndim(samples) == 2:
        published = names is _LORA and _native.modem_of_receiver(settings.get("receiver", "own"))
        listed = (published or names).split(",") if isinstance(names, str) else names or []
        keyword = _native.antennas_keyword(listed[0]) if len(listed) == 1 else "antennas"
        settings.setdefault(keyword, np.shape(samples)[0])
    receiver = Receiver(rate_hz, names, **settings)
    return receiver.push(samples) + receiver.finish()


@takes(kw.ENCODE)
def encode(
    payload: bytes | bytearray | str, rate_hz: float, modem: str = "lora", **settings: Any
) -> NDArray[np.complex64]:
    """One frame as samples of unit amplitude. Text is sent as UTF-8.

    `modem` is lora, lr-fhss, sfusion or fsk.
    """
    samples: NDArray[np.complex64] = _native.modulate(modem, _bytes_of(payload), rate_hz,
                                                      **settings)
    return samples


@takes(kw.group("lora frame"))
def lora_symbols(payload: bytes | bytearray | str, **settings: Any) -> list[int]:
    """The data symbols of a LoRa frame, on the transceivers' own time grid."""
    symbols: list[int] = _native.lora_symbols(_bytes_of(payload), **settings)
    return symbols


@takes(kw.group("lr-fhss format"))
def lr_fhss_hops(
    payload: bytes | bytearray | str, **settings: Any
) -> list[tuple[list[int], float]]:
    """The hops of an LR-FHSS frame: for each, its bits and its offset in Hz."""
    hops: list[tuple[list[int], float]] = _native.lr_fhss_hops(_bytes_of(payload), **settings)
    return hops

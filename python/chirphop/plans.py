# SPDX-License-Identifier: GPL-3.0-or-later
"""Channel plans as values, for a running Gateway."""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike
from typing import NamedTuple

from . import _native
from ._signatures import for_library


class Channel(NamedTuple):
    """`modem` is lora, lr-fhss or fsk. Only LoRa has spreading factors, and it needs them."""

    modem: str
    freq_hz: float
    bw_hz: float
    sfs: Sequence[int] = ()


class Plan(NamedTuple):
    """A network's channels, with what a plan file may say besides."""

    channels: Sequence[Channel]
    sync_word: int | None = None
    transmit_hz: tuple[float, float] | None = None  # the lowest and the highest frequency
    protocol: str = ""


def load_plan(*names: str | PathLike[str]) -> Plan:
    """A built-in plan such as "EU868", or a file. Several add up."""
    channels, *rest = _native.load_plan(**for_library({"plan": names}))
    return Plan([Channel(*channel) for channel in channels], *rest)

# SPDX-License-Identifier: GPL-3.0-or-later
"""The frames and the channels in recordings."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from os import PathLike
from typing import Any

from numpy.typing import ArrayLike

from . import _keywords as kw
from . import _native
from ._signatures import for_library, takes
from .arrays import complex_samples
from .frame import Frame, Result

_IN_PYTHON = {"--rate 1M": "rate_hz=1e6", "--rate": "rate_hz", "--center": "center_hz",
              "--format": "format", "--skip": "skip_s", "--start-time": "start_time"}


@contextmanager
def _advising_keywords() -> Iterator[None]:
    """The recordings' errors name the command's options as the fix."""
    try:
        yield
    except ValueError as error:
        advice = re.sub("|".join(_IN_PYTHON), lambda option: _IN_PYTHON[option[0]], str(error))
        raise ValueError(advice) from None


@takes(kw.DECODE_FILE)
def decode_file(
    path: str | PathLike[str] | Iterable[str | PathLike[str]],
    rate_hz: float | None = None,
    modem: str | Iterable[str] | None = None,
    *,
    center_hz: float | None = None,
    format: str | None = None,
    sites: str | PathLike[str] | Iterable[str | PathLike[str]] = (),
    skip_s: float = 0,
    duration_s: float | None = None,
    **settings: Any,
) -> list[Frame]:
    """All the frames in a recording, which is read a piece at a time.

    It reads raw samples, WAV, SigMF and its archives, SDRangel's .sdriq, a
    PortaPack's captures and GNU Radio's File Meta Sink. Several paths are
    antennas on one clock.
    `rate_hz`, `center_hz` and `format` (such as cf32, cs16, cs8 or cu8) come
    from the file's metadata or its name unless they are given. `modem` is one
    or more of lora, lr-fhss, sfusion and fsk; by default LoRa, or the plan's.
    `sites` are other gateways' recordings of the same time, each on its own clock.
    `skip_s` and `duration_s` choose a part of it, and the frames' times still
    count from its start.
    """
    if counted := set(settings).intersection(kw.FIXED):
        raise TypeError(f"give a list with a path for each antenna, instead of {counted.pop()}")
    paths = [path] if isinstance(path, (str, bytes, PathLike)) else list(path)
    if not paths:
        raise ValueError("the list of recordings is empty")
    others = [sites] if isinstance(sites, (str, bytes, PathLike)) else list(sites)
    with _advising_keywords():
        recordings = _native.Recordings(
            [os.fsencode(each) for each in paths], rate_hz=rate_hz, center_hz=center_hz,
            format=format, skip_s=skip_s, duration_s=duration_s,
            start_time=for_library(settings).get("start_time"))
        settings["modem"] = modem
        records = recordings.decode([os.fsencode(each) for each in others], **for_library(settings))
        return [Frame(record) for record in records]


@takes(kw.DECODE_FILE)
def diagnose(
    path: str | PathLike[str],
    rate_hz: float | None = None,
    modem: str | Iterable[str] | None = None,
    *,
    center_hz: float | None = None,
    format: str | None = None,
    **settings: Any,
) -> list[str]:
    """The hints of `chirphop decode` on why no frame decodes; none if one does.

    It takes decode_file's settings. It searches the recording's start, which may
    take several seconds. The hints name the command's options.
    """
    settings.update(rate_hz=rate_hz, modem=modem, center_hz=center_hz, format=format)
    with _advising_keywords():
        hints: list[str] = _native.diagnose(os.fsencode(path), **for_library(settings))
    return hints


@takes(kw.DECODE_FILE)
def inspect(
    path: str | PathLike[str],
    rate_hz: float | None = None,
    modem: str | Iterable[str] | None = None,
    *,
    frame: int | None = None,
    at_s: float | None = None,
    center_hz: float | None = None,
    format: str | None = None,
    **settings: Any,
) -> Result:
    """The report of `chirphop inspect` on one frame, and on each transmitter.

    It takes decode_file's settings. The frame is the one with the number `frame`,
    counted from 1, or the one at the time `at_s`, or else the first good one.
    """
    settings.update(rate_hz=rate_hz, modem=modem, center_hz=center_hz, format=format)
    with _advising_keywords():
        return Result(_native.inspect(os.fsencode(path), frame, at_s, **for_library(settings)))


@takes(kw.SCAN)
def scan(
    source: str | PathLike[str] | ArrayLike,
    rate_hz: float | None = None,
    *,
    center_hz: float | None = None,
    format: str | None = None,
    seconds: float = 20,
    **settings: Any,
) -> list[Result]:
    """The LoRa and LR-FHSS channels in the first `seconds` of a recording or an array.

    Each has modem, freq_hz, carrier_hz, bw_hz, invert_iq, frames, best_snr_db
    and the lists sf and sync_word. A recording is opened as by decode_file;
    an array needs `rate_hz`.
    """
    if not seconds > 0:
        raise ValueError("seconds must be positive")
    if unknown := settings.keys() - {keyword.name for keyword in kw.SCAN}:
        raise TypeError(f"unknown keyword argument {unknown.pop()}: choose from "
                        + " ".join(keyword.name for keyword in kw.SCAN))
    search = for_library({**settings, "plan": "auto"})
    if isinstance(source, (str, bytes, PathLike)):
        with _advising_keywords():
            channels = _native.Recordings([os.fsencode(source)], rate_hz=rate_hz, format=format,
                                          center_hz=center_hz).scan(seconds, **search)
    elif rate_hz is None or format is not None:
        raise TypeError("an array needs rate_hz, and has no format")
    else:
        samples = complex_samples(source)
        if samples.ndim and 0 < seconds * rate_hz < samples.shape[-1]:
            samples = samples[..., :round(seconds * rate_hz)]
        channels = _native.scan(samples, rate_hz=rate_hz, center_hz=center_hz,
                                antennas=len(samples) if samples.ndim == 2 else 1, **search)
    return [Result(channel) for channel in channels]

# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates of the modems over channel models."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _keywords as kw
from . import _native
from ._signatures import takes
from .arrays import _LORA
from .bench import Decoder, Demodulator, Detector, StandIns, Trial, trial_of
from .frame import Result


def _alternatives(name: str, value: Any) -> list[Any] | None:
    """The values to compare, if that is what a keyword has been given."""
    if isinstance(value, str) or not isinstance(value, Iterable) or name == "load":
        return None
    if isinstance(value, np.ndarray) and value.ndim == 0:
        return None
    values = [*(value.tolist() if isinstance(value, np.ndarray) else value)]
    # One value of these two is a list itself.
    if name == "interferer" and all(isinstance(each, str) for each in values):
        return None
    if name == "equal_symbols" and all(isinstance(each, Integral) for each in values):
        return None
    return values


def _modem_for(modem: Any, receivers: Iterable[Any]) -> Any:
    """A paper's receiver brings its modem, also for those that it is compared with."""
    named = (_native.modem_of_receiver(each) for each in receivers if isinstance(each, str))
    return next(filter(None, named), "lora") if modem is _LORA else modem


def _curve(snrs_db: list[float], settings: dict[str, Any]) -> list[Result]:
    functions = {name: settings.pop(name) for name in ("detector", "demodulator", "decoder")}
    if callable(settings.get("receiver")):
        functions["receiver"] = settings.pop("receiver")
    if any(function is not None for function in functions.values()):
        return StandIns(**functions).sweep(_native.Bench(snrs_db, **settings))
    return [Result(row) for row in _native.simulate(snrs_db, **settings)]


def _snrs_db(snr_db: ArrayLike | None) -> list[float]:
    return [] if snr_db is None else [*np.asarray(snr_db, float).ravel().tolist()]


@takes(kw.SIMULATE)
def simulate(
    snr_db: ArrayLike | None = None,
    modem: str | Iterable[str] = _LORA,
    *,
    detector: Detector | Iterable[Detector | None] | None = None,
    demodulator: Demodulator | Iterable[Demodulator | None] | None = None,
    decoder: Decoder | Iterable[Decoder | None] | None = None,
    **settings: Any,
) -> list[Result]:
    """Sends random frames through a channel model and the real receiver.

    `snr_db` is one SNR within the bandwidth, or several; by default seven near
    the modem's limit. Each gives a result with the columns of `chirphop
    simulate --csv`: ser and raw_ber before decoding, ber and per after it, and
    95 % intervals such as per_low to per_high. With `load`, `snr_db` is that of
    the weakest frames, and each load gives offered, received and kbit_s.

    Any keyword may be a list, in which None is the default. Every combination
    is then run, and each result also has those keywords' values.

    Functions of your own can stand in for ours, on the same frames and noise.
    Each takes an array and its keys. A `receiver` turns samples into payloads.
    For LoRa, a `detector` turns samples into pairs of a frame's start_s and
    cfo_hz, a `demodulator` a burst into symbols or their LLRs, and a `decoder`
    those LLRs into a payload.
    """
    snrs_db = _snrs_db(snr_db)
    if snr_db is not None and not snrs_db:
        return []
    settings.update(modem=modem, detector=detector, demodulator=demodulator, decoder=decoder)
    settings = {name: list(value) if isinstance(value, Iterator) else value
                for name, value in settings.items()}
    varied = {name: choices for name, value in settings.items()
              if (choices := _alternatives(name, value)) is not None}
    results = []
    for values in itertools.product(*varied.values()):
        chosen = dict(zip(varied, values))
        own = {**settings, **chosen}
        own["modem"] = _modem_for(own["modem"], [own.get("receiver"), *varied.get("receiver", [])])
        results += [Result({**row, **chosen}) for row in _curve(snrs_db, own)]
    return results


@takes(kw.TRIALS)
def trials(snr_db: float, modem: str = _LORA, **settings: Any) -> Iterator[Trial]:
    """The frames that simulate() sends with the same keywords, one at a time.

    Each has its samples and the truth about them. A Score counts the errors in
    what you make of them.
    """
    bench = _native.Bench([snr_db], modem=_modem_for(modem, [settings.get("receiver")]), **settings)
    return (trial_of(bench.draw(snr_db, frame)) for frame in range(bench.frames))

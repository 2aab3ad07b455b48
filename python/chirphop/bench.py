# SPDX-License-Identifier: GPL-3.0-or-later
"""A simulation's frames and its scoring apart, and the user's code in place of ours."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Optional, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from .frame import Result

Payload = Union[bytes, bytearray, Mapping[str, Any]]
Received = Union[None, Payload, Iterable[Payload]]

# Each takes an array and its keys, which hold none of the truth.
WholeReceiver = Callable[[NDArray[np.complex64], Result], Received]
Detector = Callable[[NDArray[np.complex64], Result], Iterable[tuple[float, float]]]
Demodulator = Callable[[NDArray[np.complex64], Result], Optional[ArrayLike]]
Decoder = Callable[[NDArray[np.float32], Result], Received]


class Trial(Result):
    """One random frame as a receiver gets it, and the truth about it.

    `samples` has a row for each antenna if there are several, and noise of power 1. The other
    keys are rate_hz, center_hz, snr_db, payload, symbols (LoRa's), start_s, duration_s, cfo_hz,
    clock_ppm and drift_hz_s.
    """


def trial_of(drawn: Any) -> Trial:
    rows = drawn.antennas()
    return Trial(drawn.truth(), samples=rows[0] if len(rows) == 1 else np.array(rows))


def _payloads(received: Received) -> list[Payload]:
    if received is None:
        return []
    if isinstance(received, (bytes, bytearray, Mapping)):
        return [received]
    payloads = list(received)
    if not all(isinstance(each, (bytes, bytearray, Mapping)) for each in payloads):
        raise TypeError("a receiver must give bytes, a frame, a list of those, or None")
    return payloads


class Score:
    """Error rates, counted as simulate() counts them."""

    def __init__(self) -> None:
        self._score = _native.Score()

    def add(self, trial: Trial, received: Received) -> None:
        """`received` is a payload or a frame, a list of those, or None.

        A frame whose crc is bad counts only for the bit errors.
        """
        frames = [each if isinstance(each, Mapping) else {"payload": each}
                  for each in _payloads(received)]
        good, bad = ([list(each["payload"]) for each in frames
                      if (each.get("crc") == "bad") == is_bad] for is_bad in (False, True))
        self._score.add_payloads(list(trial.payload), good, bad)

    def result(self) -> Result:
        """frames, ber, per and false, with intervals such as per_low to per_high."""
        return Result(self._score.row())


@dataclass(frozen=True)
class StandIns:
    """The user's functions. Ours do the rest."""

    receiver: WholeReceiver | None = None
    detector: Detector | None = None
    demodulator: Demodulator | None = None
    decoder: Decoder | None = None

    def __post_init__(self) -> None:
        for name, function in vars(self).items():
            if function is not None and not callable(function):
                raise TypeError(f"{name} must be a function, and not {function!r}")
        if self.receiver and (self.detector or self.demodulator or self.decoder):
            raise ValueError("a whole receiver has no stages: give either it or those")

    def sweep(self, bench: Any) -> list[Result]:
        return [self._point(bench, snr_db) for snr_db in bench.snrs_db]

    def _point(self, bench: Any, snr_db: float) -> Result:
        score = Score()
        counted = score._score
        for frame in range(bench.frames):
            drawn = bench.draw(snr_db, frame)
            trial = trial_of(drawn)
            if self.receiver:
                score.add(trial, self.receiver(trial.samples, _input_keys(trial)))
            elif self.decoder:
                score.add(trial, [payload for soft in self._soft_frames(bench, drawn, trial)
                                  for payload in _payloads(self.decoder(
                                      np.array(soft.symbols, np.float32), Result(soft.keys())))])
            else:
                frames = map(bench.stages().decode, self._soft_frames(bench, drawn, trial))
                counted.add_frames(bench, drawn, [each for each in frames if each is not None])
            if counted.lost() == bench.errors:
                break
        return Result(snr_db=snr_db, **score.result())

    def _soft_frames(self, bench: Any, drawn: Any, trial: Trial) -> list[Any]:
        ours = bench.stages()
        if self.detector:
            bursts = [ours.synchronise(drawn, start_s, cfo_hz)
                      for start_s, cfo_hz in self.detector(trial.samples, _input_keys(trial))]
        else:
            bursts = ours.detect(drawn)

        def demodulate(burst: Any) -> Any:
            if not self.demodulator:
                return ours.demodulate(burst)
            symbols = self.demodulator(burst.samples(), Result(burst.keys()))
            return None if symbols is None else burst.with_symbols(np.asarray(symbols))

        soft_frames = [demodulate(burst) for burst in bursts if burst is not None]
        return [soft for soft in soft_frames if soft is not None]


def _input_keys(trial: Trial) -> Result:
    return Result(rate_hz=trial.rate_hz, center_hz=trial.center_hz)

# SPDX-License-Identifier: GPL-3.0-or-later
"""A live gateway in a program of your own."""

from __future__ import annotations

from collections.abc import Iterator
from os import PathLike
from typing import Any

from . import _keywords as kw
from . import _native
from ._signatures import for_library, takes
from .frame import Frame, Result
from .plans import Plan, load_plan

_POLL_S = 0.1  # Ctrl-C and the gateway's end are noticed within this time


class Gateway:
    """All that `chirphop gateway` does: a radio or a replay, its outputs and its servers.

    It tells what happens through the logger gnuradio.chirphop, at the level INFO.
    """

    @takes(kw.GATEWAY)
    def __init__(self, **settings: Any) -> None:
        """Give `device` or `replay`. Neither is opened before frames() or run()."""
        self._gateway = _native.Gateway(**for_library({"quiet": True, **settings}))

    def frames(self) -> Iterator[Frame]:
        """Runs the gateway, and gives its frames as they come.

        It ends with a replay's end or after stop(), and leaving the loop stops
        the gateway. Up to 1000 frames wait for a loop that is slow.
        """
        self._gateway.start()
        try:
            while not self._gateway.has_ended():
                yield from map(Frame, self._gateway.take(_POLL_S))
        finally:
            self._gateway.stop()
            try:
                self._gateway.join()
            finally:
                last = self._gateway.take(0)
        yield from map(Frame, last)

    def run(self) -> None:
        """The same, for a gateway whose frames only go to its outputs and servers."""
        for _ in self.frames():
            pass

    def stop(self) -> None:
        """Ends frames() or run(), and for good. Any thread may call it."""
        self._gateway.stop()

    def send(self, payload: bytes) -> bool:
        """Queues a payload, for a gateway with `transmit`. False means that the queue is full.

        A failure is logged. With `show_sent`, frames() gives it once it has left.
        """
        return bool(self._gateway.send(bytes(payload)))

    def set_plan(self, plan: Plan | str | PathLike[str]) -> None:
        """Changes the channels, also while it runs. Any thread may call it.

        A radio is opened again for them. If the source cannot take them, that
        is logged and the earlier ones stay.
        """
        self._gateway.set_plan(plan if isinstance(plan, Plan) else load_plan(plan))

    def status(self) -> Result | None:
        """What it receives now, and its counts since the channels last changed.

        It has rate_hz, center_hz, freq_hz, frames, bad, dropped, overflows,
        lost_s, servers_up, downlinks, refused, airtime_s and gps_locked. It is None until
        samples come.
        """
        status = self._gateway.status()
        return None if status is None else Result(status)

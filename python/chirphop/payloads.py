# SPDX-License-Identifier: GPL-3.0-or-later
"""What payloads say: LoRaWAN, Meshtastic, MeshCore and LoRa-APRS."""

from os import PathLike
from typing import Any, Optional, Union

from . import _native

KeysFile = Union[str, PathLike[str], None]


class PayloadReader:
    """Reads payloads in the order that they were sent, and so follows joins and counters."""

    def __init__(self, protocol: str = "auto", keys: KeysFile = None) -> None:
        self._reader = _native.PayloadReader(protocol=protocol, keys=keys)

    def read(self, payload: bytes, sync_word: Optional[int] = None) -> Optional[dict[str, Any]]:
        """A frame's `content`.

        With the protocol "auto" it is None unless the payload proves its protocol, or the sync
        word names it.
        """
        content: Optional[dict[str, Any]] = self._reader.read(bytes(memoryview(payload)), sync_word)
        return content


def read_payload(
    payload: bytes, protocol: str = "auto", keys: KeysFile = None
) -> Optional[dict[str, Any]]:
    """What one payload says."""
    return PayloadReader(protocol, keys).read(payload)

# SPDX-License-Identifier: GPL-3.0-or-later
"""A received frame."""

from typing import Any

import pmt


class Frame(dict[str, Any]):
    """The frame record: `frame["snr_db"]` or `frame.snr_db`. The payload is `bytes`."""

    def __getattr__(self, key: str) -> Any:
        try:
            return self[key]
        except KeyError:
            raise AttributeError(f"a frame has no {key!r}, only {', '.join(self)}") from None

    @classmethod
    def from_pdu(cls, pdu: Any) -> "Frame":
        """The frame in a PDU from a receiver block."""
        metadata = pmt.to_python(pmt.car(pdu)) or {}
        return cls(metadata, payload=bytes(pmt.u8vector_elements(pmt.cdr(pdu))))

"""A LoRa modem: GNU Radio blocks, and functions on NumPy arrays. See docs/python.md."""

from ._native import (
    frame_printer,
    lora_decoder,
    lora_demodulator,
    lora_encoder,
    lora_modulator,
    lora_preamble_detector,
    lora_receiver,
    lora_symbols,
    lora_transmitter,
)
from .arrays import Receiver, decode, encode
from .frame import Frame

__all__ = [
    "Frame",
    "Receiver",
    "decode",
    "encode",
    "frame_printer",
    "lora_decoder",
    "lora_demodulator",
    "lora_encoder",
    "lora_modulator",
    "lora_preamble_detector",
    "lora_receiver",
    "lora_symbols",
    "lora_transmitter",
]
